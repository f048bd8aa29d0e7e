using System.Xml.Linq;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Cli.Tests;

public sealed class CoverageTests : IDisposable
{
    private const int A7 = 17;
    private const uint Ecall = 0x73;
    private const uint UserAddress = 0x1_0000;

    /// <summary>Reads a key on lines 1 to 6. Line 8 runs only for an odd one, and the last line never.</summary>
    private static readonly uint[] Parity =
    [
        Lui(T0, Guests.Uart), Lbu(T1, T0, 5), Andi(T1, T1, 1), Beqz(T1, -2), Lbu(T1, T0, 0), Andi(T1, T1, 1),
        Beqz(T1, 2), Jump(-7), Jump(-8), Nop,
    ];

    private static readonly uint[] Exit = [Addi(A0, Zero, 0), Addi(A7, Zero, 93), Ecall];

    private readonly Suite _suite = new();

    private string Report => _suite.PathOf("out/lcov.info");

    public void Dispose() => _suite.Dispose();

    [Fact]
    public void The_report_is_an_lcov_tracefile_and_the_tally_is_still_the_last_line_of_output()
    {
        var program = AddProgram("a", [Jump(2), Nop, .. TinyGuest.Halt(0)]);

        var result = Cli.Run("test", program, "--coverage", Report);

        (result.ExitCode, result.Error).Should().Be((0, "ccc: coverage: 4 of 5 lines ran (80%)\n"));
        result.Output.Should().EndWith("1 passed, 0 failed\n");
        File.ReadAllText(Report).Should().Be($"""
            TN:
            SF:{SourceOf("a")}
            FN:1,main
            FNDA:1,main
            FNF:1
            FNH:1
            DA:1,1
            DA:2,0
            DA:3,1
            DA:4,1
            DA:5,1
            LF:5
            LH:4
            end_of_record

            """);
    }

    [Fact]
    public void A_name_that_ends_in_xml_gets_cobertura()
    {
        var report = _suite.PathOf("coverage.xml");

        Cli.Run("test", AddProgram("a", [Jump(2), Nop, .. TinyGuest.Halt(0)]), "--coverage", report);

        var root = XDocument.Load(report).Element("coverage")!;
        var file = root.Descendants("class").Single();
        ((double)root.Attribute("line-rate")!, (string)file.Attribute("filename")!).Should().Be((0.8, SourceOf("a")));
        file.Element("lines")!.Elements().Select(line => (int)line.Attribute("hits")!).Should().Equal(1, 0, 1, 1, 1);
        file.Descendants("method").Single().Attribute("name")!.Value.Should().Be("main");
    }

    [Theory]
    [InlineData("--engine=interpreter")]
    [InlineData("--engine=jit")]
    [InlineData("--strict")]
    public void Code_that_is_compiled_with_what_runs_but_does_not_run_itself_is_not_counted(string option)
    {
        // The plain run leaves regions that hold both ways of the branch in the library that the process shares.
        uint[] loop = [Addi(T2, Zero, 500), Bnez(T2, 2), Addi(A0, A0, 1), Addi(T2, T2, -1), Bnez(T2, -3)];
        var program = AddProgram("a", [.. loop, .. TinyGuest.Halt(0), Nop]);
        Cli.Run("test", option, program);

        Cli.Run("test", option, program, "--coverage", Report);

        Hits("a").Should().Be("110111110");
    }

    [Theory]
    [InlineData("jit")]
    [InlineData("interpreter")]
    public void Code_that_first_runs_after_its_loop_was_compiled_is_counted(string engine)
    {
        uint[] loop = [Addi(T2, Zero, 500), Addi(T2, T2, -1), Bnez(T2, 2), Addi(A0, A0, 1), Bnez(T2, -3)];
        var program = AddProgram("a", [.. loop, .. TinyGuest.Halt(0)]);
        Cli.Run("test", program, "--engine", engine);

        Cli.Run("test", program, "--engine", engine, "--coverage", Report);

        Hits("a").Should().Be("11111111");
    }

    [Theory]
    [InlineData("1/1", "1111111110")]
    [InlineData("1/2", "1111111100")]
    [InlineData("2/2", "1111111010")]
    public void Tests_add_up_even_when_they_fail_and_each_shard_lists_every_line(string shard, string hits)
    {
        AddProgram("a", Parity);
        var odd = _suite.Write("1.keys", "program a.elf\ntype a\nsleep 1ms\n");
        var even = _suite.Write("2.keys", "program a.elf\ntimeout 1ms\ntype b\nwait never\n");

        Cli.Run("test", odd, even, "--shard", shard, "--coverage", Report).ExitCode.Should().Be(1);

        Hits("a").Should().Be(hits);
    }

    [Theory]
    [InlineData("from boot.keys\ntype b\nsleep 1ms")]
    [InlineData("program a.elf\ntype a\nsleep 1ms\nreboot\ntype b\nsleep 1ms")]
    [InlineData("program a.elf\nharts 2\ntype ab\nsleep 1ms\ntype ab\nsleep 1ms")]
    [InlineData("program a.elf\ntrace\nmax-instructions 200\nkey-wait 1us\ntype ab\nsleep 1ms")]
    public void It_is_measured_after_from_and_reboot_on_several_harts_and_step_by_step(string script)
    {
        AddProgram("a", Parity);
        _suite.Write("boot.keys", "program a.elf\ntype a\nsleep 1ms\n");

        Cli.Run("test", _suite.Write("b.keys", script), "--coverage", Report);

        Hits("a").Should().Be("1111111110");
    }

    [Fact]
    public void User_programs_at_one_address_are_told_apart_even_by_their_constants_alone()
    {
        uint[] code = [Jump(2), Nop, .. Exit];
        AddProgram("a", code, UserAddress);
        AddProgram("b", [Nop, Nop, .. Exit], UserAddress);
        AddProgram("twin", code, UserAddress, constant: 1);
        AddProgram("idle", [Jump(1), Nop, .. Exit], UserAddress);
        AddProgram("stranger", [Jump(1), Nop, .. Exit], UserAddress, constant: 1);
        var script = _suite.Write("a.keys", """
            put a.elf /bin/a
            put b.elf /bin/b
            put stranger.elf /bin/stranger
            symbols twin.elf
            symbols a.elf
            symbols idle.elf
            $ a; b; stranger; a
            """);

        Cli.Run("test", script, "--coverage", Report, "--symbols", _suite.PathOf("b.elf"));

        (Hits("a"), Hits("b"), Hits("twin"), Hits("idle")).Should().Be(("10111", "11111", "00000", "00000"));
    }

    [Fact]
    public void A_kernel_is_known_where_it_was_not_linked()
    {
        uint[] code = [Jump(2), Nop, .. TinyGuest.Halt(0)];
        AddProgram("a", code, address: 0xC000_0000);
        var stripped = _suite.Write("stripped.elf", TinyGuest.Elf(code));

        Cli.Run("test", stripped, "--coverage", Report, "--symbols", _suite.PathOf("a.elf"));

        Hits("a").Should().Be("10111");
    }

    [Fact]
    public void Files_without_line_numbers_are_named_and_fail_no_test()
    {
        var program = _suite.Write("plain.elf", TinyGuest.Elf(TinyGuest.Halt(0)));

        var result = Cli.Run("test", program, "--coverage", Report, "--symbols", _suite.PathOf("echo.elf"));

        result.ExitCode.Should().Be(0);
        result.Error.Should().Contain("echo.elf: has no line numbers").And.Contain("no program has line numbers");
    }

    [Fact]
    public void Lines_that_are_lost_to_damage_are_not_passed_over_in_silence()
    {
        var program = AddProgram("a", TinyGuest.Halt(0));
        var bytes = File.ReadAllBytes(program);
        bytes[bytes.AsSpan().IndexOf((byte[])[4, 1, 0, 2, 1, 0]) - 7] = 0x7F; // the line table's length
        File.WriteAllBytes(program, bytes);

        Cli.Run("test", program, "--coverage", Report).Error.Should().Contain("a.elf: some lines are not counted");
    }

    [Fact]
    public void A_failure_says_that_symbols_are_of_another_build()
    {
        AddProgram("a", Parity);
        AddProgram("b", [Nop, .. Parity]);
        var script = _suite.Write("a.keys", "program a.elf\nsymbols b.elf\nwait never\n");

        Cli.Run("test", script).Output.Should().Match("*b.elf: its code is not that of *a.elf*");
    }

    [Fact]
    public void The_command_that_repeats_a_failure_keeps_the_symbols()
    {
        var symbols = AddProgram("a", Parity);
        var script = _suite.Write("a.keys", "program a.elf\nwait never\n");

        Cli.Run("test", script, "--symbols", symbols).Output.Should().Match("*reproduce: ccc test --symbols *a.elf* *");
    }

    [Fact]
    public void A_source_that_is_not_on_this_host_is_left_out_and_counted()
    {
        string[] programs = [AddProgram("a", TinyGuest.Halt(0)), AddProgram("b", [Nop, .. TinyGuest.Halt(0)])];
        File.Delete(SourceOf("b"));

        var result = Cli.Run(["test", .. programs, "--coverage", Report]);

        result.Error.Should().Contain("3 of 3 lines ran (100%); left out 1 of 2 source files");
    }

    [Fact]
    public void A_file_of_another_kind_is_not_overwritten()
    {
        var result = Cli.Run("test", AddProgram("a", TinyGuest.Halt(0)), "--coverage", SourceOf("a"));

        (result.ExitCode, result.Output, File.ReadAllText(SourceOf("a"))).Should().Be((1, "", "source"));
        result.Error.Should().Contain("is not an lcov report");
    }

    private string SourceOf(string name) => _suite.PathOf($"{name}.c").Replace('\\', '/');

    private string AddProgram(string name, uint[] code, uint address = 0x8000_0000, uint constant = 0)
    {
        _suite.Write($"{name}.c", "source");
        var program = new LinedProgram(SourceOf(name), code) { Address = address, Constant = constant };
        return _suite.Write($"{name}.elf", program.Build());
    }

    /// <summary>A digit for each line of the source.</summary>
    private string Hits(string name) => string.Concat(File.ReadLines(Report)
        .SkipWhile(line => line != $"SF:{SourceOf(name)}").TakeWhile(line => line != "end_of_record")
        .Where(line => line.StartsWith("DA:", StringComparison.Ordinal)).Select(line => line[^1]));
}
