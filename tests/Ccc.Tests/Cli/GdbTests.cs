using System.Diagnostics;
using System.IO.Pipes;

namespace Ccc.Cli.Tests;

/// <summary>The real <c>ccc</c> process and Debian's GDB, talking over loopback.</summary>
public sealed class GdbTests : IDisposable
{
    private const string Source = """
        volatile int total;
        volatile double half;

        void add(int amount)
        {
            total += amount;
        }

        int main(void)
        {
            for (int i = 1; i <= 20000; i++)
                add(i);
            half = total / 2.0;
            *(volatile char *)0x10000000 = '!';
            *(volatile char *)0x100000 = total % 100;
            __asm__("wfi");
        }

        __asm__(".globl _start; _start: bnez a0, 1f; auipc sp, 0x80; andi sp, sp, -16");
        __asm__("li t0, 0x2000; csrs mstatus, t0; call main; 1: wfi; j 1b");
        """;

    private readonly TempFolder _folder = new();
    private Process? _ccc;

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData("rv32gc", "ilp32d", "interpreter")]
    [InlineData("rv32gc", "ilp32d", "jit")]
    [InlineData("rv64gc", "lp64d", "interpreter")]
    [InlineData("rv64gc", "lp64d", "jit")]
    public void Gdb_debugs_a_c_program_and_the_run_is_as_long_as_without_it(string isa, string abi, string engine)
    {
        var elf = Compile(isa, abi);
        var port = Start("--engine", engine, "--stats", elf);

        var session = Gdb(
            port, elf, "break add if amount == 3", "continue", "backtrace", "delete", "watch total", "continue",
            "delete", "break 13", "continue", "next", "print half", "print $fa5", "print/x $mstatus & 0x6000",
            "print $priv", "stepi", "continue");

        session.Should().ContainAll(
            "Breakpoint 1, add (amount=3)", "in main () at", "Old value = 3\nNew value = 6", "$1 = 100005000",
            "double = 100005000", "$3 = 0x6000", "$4 = 3", "exited normally");
        _ccc!.StandardOutput.ReadToEnd().Should().Be("!");
        _ccc.StandardError.ReadLine().Should().Be(Cli.Run("--stats", elf).Error.Split('\n')[0]);
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void Gdb_changes_a_variable_and_sees_the_exit_code()
    {
        var elf = Compile("rv32gc", "ilp32d");
        var port = Start(elf);

        Gdb(port, elf, "break 13", "continue", "set var total = 107", "continue").Should().Contain("with code 07");

        Finish().Should().Be(7);
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData("rv32gc", "ilp32d", "1")]
    [InlineData("rv64gc", "lp64d", "2")]
    public void Gdb_goes_back_by_each_of_its_commands_and_the_run_ends_as_it_would(string isa, string abi, string harts)
    {
        var elf = Compile(isa, abi);
        var port = Start("--harts", harts, "--stats", elf);

        var session = Gdb(
            port, elf, "break 15", "continue", "reverse-next", "reverse-next", "print half", "watch total",
            "reverse-continue", "delete", "reverse-finish", "print i", "tbreak add", "reverse-continue", "print amount",
            "reverse-continue", "print total", "continue");

        // The sum of 1 to 20,000 is 200,010,000.
        session.Should().ContainAll(
            "13\t    half = total / 2.0;\n$1 = 0\n", "Old value = 200010000\nNew value = 199990000", "$2 = 20000",
            "$3 = 19999", "No more reverse-execution history", "$4 = 0", "exited normally");
        _ccc!.StandardOutput.ReadToEnd().Should().Be("!");
        _ccc.StandardError.ReadLine().Should().Be(Cli.Run("--harts", harts, "--stats", elf).Error.Split('\n')[0]);
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void A_jump_to_a_breakpoint_stops_there_again_and_harts_are_threads()
    {
        var elf = Compile("rv64gc", "lp64d");
        var port = Start("--harts", "2", elf);

        var session = Gdb(
            port, elf, "break 13", "continue", "jump *$pc", "info threads", "thread 2", "print $mhartid",
            "reverse-stepi", "x/i $pc", "kill");

        session.Split("Thread 1 hit Breakpoint 1, main").Should().HaveCount(3);
        session.Should().ContainAll("(hart 1, machine mode, in wfi)", "$1 = 1\n", "\twfi\n");
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void A_failed_wait_stops_in_gdb_which_goes_back_into_the_script_before()
    {
        var elf = Compile("rv32gc", "ilp32d");
        _folder.Write("first.keys", "program sum.elf\nwait \"!\"\n");
        var port = Start("test", _folder.Write("second.keys", "from first.keys\nwait \"more\"\n"));

        var session = Gdb(port, elf, "continue", "watch half", "reverse-continue", "delete", "continue", "continue");

        session.Should().ContainAll(
            "second.keys:2: waited for \"more\", but the guest halted", "received signal SIGTRAP",
            "Old value = 100005000\nNew value = 0", "No more reverse-execution history", "exited normally");
        Finish().Should().Be(1);
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData("rv32gc", "ilp32d")]
    [InlineData("rv64gc", "lp64d")]
    public void Lldb_unwinds_reads_variables_watches_and_kills(string isa, string abi)
    {
        var lldb = Tool.Require("lldb-19", "lldb-19");
        var elf = Compile(isa, abi);
        var port = Start("--harts", "2", elf);
        string[] commands =
        [
            $"gdb-remote 127.0.0.1:{port}", "b add", "continue", "continue", "bt", "register read a0",
            "breakpoint delete 1", "watchpoint set variable total", "continue", "thread list", "process kill",
        ];

        var result = lldb.Run(["-x", "-b", elf, .. commands.SelectMany(command => new[] { "-o", command })]);

        result.Output.Should().ContainAll("add(amount=2)", "`main at sum.c:12", "new value: 3", "thread #2", "exited");
        (result.ExitCode, Finish()).Should().Be((0, 137));
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void Ctrl_c_reaches_a_guest_that_sleeps_until_a_key_and_kill_ends_it()
    {
        var elf = _folder.Write("sleep.elf", TinyGuest.Elf(TinyGuest.Print("z"), TinyGuest.SleepForEver));
        var port = Start(elf);
        using var gdb = RequireGdb().Start(Arguments(port, elf, ["continue", "x/i $pc - 4", "kill"]));
        _ccc!.StandardOutput.Read().Should().Be('z');

        Tool.Require("sh", "dash").Run("-c", $"kill -INT {gdb.Id}");

        gdb.StandardOutput.ReadToEnd().Should().ContainAll("received signal SIGINT", "wfi", "killed");
        Finish().Should().Be(137);
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void A_script_that_is_killed_leaves_nothing_to_approve()
    {
        var script = _folder.Write("a.keys", "program hello\n");
        var port = Start("test", script);

        Gdb(port, Repository.PathOf("src", "guest", "prebuilt", "hello.elf"), "stepi", "kill");

        (Finish(), File.Exists(Path.ChangeExtension(script, "received.txt"))).Should().Be((137, false));
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void A_script_under_gdb_still_matches_its_golden()
    {
        var script = Repository.PathOf("golden", "demos", "hello.keys");
        var port = Start("test", script);

        var session = Gdb(
            port, Repository.PathOf("src", "guest", "prebuilt", "hello.elf"), "stepi 5", "break *($mtvec & ~3)",
            "continue", "print/x $mcause", "delete", "continue");

        session.Should().ContainAll("Breakpoint 1, ", "$1 = 0x8\n", "exited normally");
        Finish().Should().Be(0);
        _ccc!.StandardOutput.ReadToEnd().Should().EndWith("1 passed, 0 failed\n");
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public async Task On_a_terminal_gdb_is_served_while_no_key_is_pressed()
    {
        RequireGdb();
        using var keyboard = new AnonymousPipeServerStream(PipeDirection.In);
        using var messages = new AnonymousPipeServerStream(PipeDirection.In);
        using var error = new AnonymousPipeClientStream(PipeDirection.Out, messages.ClientSafePipeHandle);
        using var output = new MemoryStream();
        var host = new Host(keyboard, output, error) { InputIsTerminal = true };
        var elf = _folder.Write("pause.elf", TinyGuest.Elf(TinyGuest.Print("z"), TinyGuest.Pause, TinyGuest.Halt(4)));
        var run = Task.Run(() => Program.Run(["--gdb", "0", elf], host));
        var port = (await new StreamReader(messages).ReadLineAsync())!.Split(':')[^1];

        Gdb(port, elf, "stepi 3", "continue").Should().Contain("exited with code 04");

        (await run, (char)output.ToArray()[0]).Should().Be((4, 'z'));
        keyboard.ClientSafePipeHandle.Dispose();
    }

    [Fact]
    public void A_bad_port_or_more_than_one_test_is_wrong_usage()
    {
        var badPort = Cli.Run("--gdb", "65536", "hello");
        var manyTests = Cli.Run("test", "--gdb", "0", Repository.PathOf("golden", "demos"));

        (badPort.ExitCode, manyTests.ExitCode).Should().Be((2, 2));
        badPort.Error.Should().ContainAll("--gdb", "65535");
        manyTests.Error.Should().Contain("--gdb debugs one test");
    }

    public void Dispose()
    {
        _ccc?.Kill();
        _ccc?.WaitForExit();
        _ccc?.Dispose();
        _folder.Dispose();
    }

    private static Tool RequireGdb() => Tool.Require("gdb-multiarch", "gdb-multiarch");

    private static IEnumerable<string> Arguments(string port, string elf, string[] commands) =>
    [
        "-nx", "-batch", "-iex", "set debuginfod enabled off", "-ex", "set remotetimeout 120", elf,
        .. commands.Prepend($"target remote 127.0.0.1:{port}").SelectMany(command => new[] { "-ex", command }),
    ];

    private static string Gdb(string port, string elf, params string[] commands)
    {
        var result = RequireGdb().Run(Arguments(port, elf, commands));
        result.ExitCode.Should().Be(0, result.Error);
        return result.Output + result.Error;
    }

    private string Compile(string isa, string abi)
    {
        var elf = _folder.PathOf("sum.elf");
        Tool.Require("riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf").Run(
            $"-march={isa}", $"-mabi={abi}", "-mcmodel=medany", "-g", "-nostdlib", "-Wl,-Ttext=0x80000000,--no-relax",
            "-o", elf, _folder.Write("sum.c", Source)).ExitCode.Should().Be(0);
        return elf;
    }

    /// <summary>Starts ccc on a free port, and returns the port that it announces.</summary>
    private string Start(params string[] arguments)
    {
        RequireGdb();
        _ccc = new Tool(Path.Combine(AppContext.BaseDirectory, "ccc")).Start([.. arguments, "--gdb", "0"]);
        var announcement = _ccc.StandardError.ReadLine();
        announcement.Should().MatchRegex(@"^ccc: waiting for a debugger on 127\.0\.0\.1:\d+$");
        return announcement!.Split(':')[^1];
    }

    private int Finish()
    {
        _ccc!.WaitForExit(RequireGdb().Timeout).Should().BeTrue();
        return _ccc.ExitCode;
    }
}
