using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.HostCallRig;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>Numbers and results are those of "Semihosting for AArch32 and AArch64".</summary>
public sealed class SemihostingTests : IDisposable
{
    private const int Read = 0;
    private const int Update = 2;
    private const int Write = 4;
    private const int Append = 8;

    private readonly TempFolder _folder = new();

    public SemihostingTests()
    {
        _folder.Write("shared/old.txt", "old text");
        _folder.Write("shared/sub/inner.txt", "inner");
        _folder.Write("private.txt", "private");
    }

    public static TheoryData<int> Widths => [32, 64];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Widths))]
    public void The_console_is_written_in_each_way(int xlen)
    {
        using var rig = new HostCallRig(xlen);

        rig.Call(0x03, (ulong)rig.Put("ab"));
        rig.Call(0x04, (ulong)rig.Put("cd"));
        rig.WriteFile(rig.Open(":tt", Write), "ef").Should().Be(0);
        rig.WriteFile(rig.Open(":tt", Append), "g").Should().Be(0);

        rig.Output.Should().Be("acdefg");
        rig.Open(":tt", Read).Should().BePositive();
        rig.CallWith(0x09, rig.Open(":tt", Read)).Should().Be(1);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_read_of_the_console_waits_for_a_key(int xlen)
    {
        using var rig = new HostCallRig(xlen);

        rig.Call(0x07, 0);
        (rig.Machine.Pc, rig.Machine.IsWaiting).Should().Be((RamBase + 4, true));
        rig.Machine.Send("kl"u8);
        rig.RunFor(2);

        (rig.Machine.Hart.GetRegister(A0), rig.Machine.IsWaiting).Should().Be(('k', false));
        rig.ReadFile(rig.Open(":tt", Read)).Should().Be("l");
    }

    [Theory]
    [InlineData(32, 0x20, 0x20026, 7, 7)]
    [InlineData(64, 0x20, 0x20026, 0, 0)]
    [InlineData(64, 0x18, 0x20026, 9, 9)]
    [InlineData(64, 0x18, 0x20023, 0, 1)]
    [InlineData(32, 0x18, 0x20026, null, 0)]
    [InlineData(32, 0x18, 0x20023, null, 1)]
    public void Only_an_application_exit_can_succeed(int xlen, int operation, int reason, int? code, int expected)
    {
        using var rig = new HostCallRig(xlen);

        _ = code is null ? rig.Call(operation, (ulong)reason) : rig.CallWith(operation, reason, code.Value);

        (rig.Machine.IsHalted, rig.Machine.ExitCode).Should().Be((true, expected));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void The_features_file_can_be_read_twice_at_once_and_not_written(int xlen)
    {
        using var rig = new HostCallRig(xlen);
        var (one, other) = (rig.Open(":semihosting-features", Read), rig.Open(":semihosting-features", 1));

        rig.CallWith(0x0A, other, 4).Should().Be(0);

        (rig.ReadFile(one), rig.ReadFile(other)).Should().Be(("SHFB\x03", "\x03"));
        (rig.CallWith(0x0C, one), rig.CallWith(0x09, one), rig.CallWith(0x02, one)).Should().Be((5, 0, 0));
        (rig.CallWith(0x02, one), rig.Open(":semihosting-features", Write)).Should().Be((Failed, Failed));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void The_command_line_the_heap_and_the_clocks_are_reported(int xlen)
    {
        using var rig = new HostCallRig(xlen);
        rig.RunFor(Machine.InstructionsPerSecond / 50);

        (rig.Call(0x10, 0), rig.Call(0x11, 0), rig.Call(0x31, 0)).Should().Be((2, 1_767_225_600, 100_000_000));
        rig.Call(0x30, Data).Should().Be(0);
        rig.Machine.Ram.Load(Data, 8).Should().Be(2_000_010);
        rig.CallWith(0x15, (long)Data, 13).Should().Be(Failed, "the NUL has no room");
        rig.CallWith(0x15, (long)Data, 14).Should().Be(0);
        (rig.Text(14), rig.Field(1)).Should().Be(("unit.elf -v 2\0", 13));
        rig.CallWith(0x16, (long)Data);
        Enumerable.Range(0, 4).Select(index => rig.Field(index, Data))
            .Should().Equal(RamBase + 0x1000, RamEnd, RamEnd, RamBase + 0x1000);
        (rig.CallWith(0x08, -1), rig.CallWith(0x08, 0)).Should().Be((1, 0));
    }

    [Theory]
    [InlineData(32, true)]
    [InlineData(64, false)]
    public void Files_are_read_written_renamed_and_removed(int xlen, bool writesThrough)
    {
        using var folder = new HostFolder(_folder.PathOf("shared"), writesThrough);
        using var rig = new HostCallRig(xlen, folder);

        var made = rig.Open("sub/../new.txt", Write);
        (rig.WriteFile(made, "abc"), rig.CallWith(0x0A, made, 1), rig.WriteFile(made, "X")).Should().Be((0, 0, 0));
        rig.WriteFile(rig.Open("new.txt", Append), "d");
        rig.WriteFile(rig.Open("old.txt", Update), "OLD");
        rig.CallWith(0x0F, rig.Put("new.txt"), 7, rig.Put("b", Data + 64), 1).Should().Be(0);
        rig.CallWith(0x0E, rig.Put("sub/inner.txt"), 13).Should().Be(0);

        (rig.ReadFile(rig.Open("b", Read)), rig.CallWith(0x0C, made)).Should().Be(("aXcd", 4));
        rig.ReadFile(rig.Open("./old.txt", Read)).Should().Be("OLD text");
        (rig.Open("sub/inner.txt", Read), rig.Errno).Should().Be((Failed, 2));
        (rig.WriteFile(rig.Open("b", Read), "no"), rig.Errno).Should().Be((2, 9));
        folder.Dispose();
        File.ReadAllText(_folder.PathOf("shared/old.txt")).Should().Be(writesThrough ? "OLD text" : "old text");
        File.Exists(_folder.PathOf("shared/b")).Should().Be(writesThrough);
        File.Exists(_folder.PathOf("shared/sub/inner.txt")).Should().Be(!writesThrough);
    }

    [Fact]
    public void A_clone_has_files_of_its_own_and_keeps_them_open()
    {
        using var rig = new HostCallRig(32, new HostFolder(_folder.PathOf("shared"), writesThrough: false));
        var file = rig.Open("old.txt", Append);
        using var clone = new HostCallRig(rig.Machine.Clone());

        clone.WriteFile(file, "!");

        clone.ReadFile(clone.Open("old.txt", Read)).Should().Be("old text!");
        rig.ReadFile(rig.Open("old.txt", Read)).Should().Be("old text");
    }

    [SkippableTheory]
    [InlineData("../private.txt")]
    [InlineData("sub/../../private.txt")]
    [InlineData("..\\private.txt")]
    [InlineData("ABSOLUTE")]
    [InlineData("link")]
    [InlineData("up/private.txt")]
    public void No_path_leads_out_of_the_folder(string path)
    {
        path = path.Replace("ABSOLUTE", _folder.PathOf("private.txt"));
        if (path is "link" or "up/private.txt")
        {
            Skip.If(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
            File.CreateSymbolicLink(_folder.PathOf("shared/link"), "../private.txt");
            Directory.CreateSymbolicLink(_folder.PathOf("shared/up"), "..");
        }

        using var folder = new HostFolder(_folder.PathOf("shared"), writesThrough: true);
        using var rig = new HostCallRig(64, folder);

        (rig.Open(path, Read), rig.Open(path, Write), rig.Errno).Should().Be((Failed, Failed, 13));
        rig.CallWith(0x0E, rig.Put(path), path.Length).Should().Be(Failed);
        rig.CallWith(0x0F, rig.Put("old.txt", Data + 2048), 7, rig.Put(path), path.Length).Should().Be(Failed);
        File.ReadAllText(_folder.PathOf("private.txt")).Should().Be("private");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Ten_thousand_names_are_kept_in_memory_and_no_more(bool renames)
    {
        const int NoSpace = 28;
        using var folder = new HostFolder(_folder.PathOf("shared"), writesThrough: false);
        using var rig = new HostCallRig(32, folder);
        rig.CallWith(0x02, rig.Open("00000", Write));

        var made = 1 + Enumerable.Range(1, 10_001).TakeWhile(Make).Count();

        (made, rig.Errno).Should().Be((10_000, NoSpace));

        bool Make(int number) => renames
            ? rig.CallWith(0x0F, rig.Put($"{number - 1:D5}"), 5, rig.Put($"{number:D5}", Data + 64), 5) == 0
            : rig.Open($"{number:D5}", Write) is not Failed and var file && rig.CallWith(0x02, file) == 0;
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Wild_arguments_commands_and_unknown_operations_fail(int xlen)
    {
        using var folder = new HostFolder(_folder.PathOf("shared"), writesThrough: false);
        using var rig = new HostCallRig(xlen, folder);
        var file = rig.Open("old.txt", Update);

        (rig.Call(0x05, 0), rig.Errno).Should().Be((Failed, 14));
        (rig.CallWith(0x05, 1, (long)RamEnd - 1, 2), rig.CallWith(0x05, 1, (long)Data, -1)).Should().Be((2, -1));
        (rig.CallWith(0x06, file, (long)Serial, 1), rig.CallWith(0x06, 999, (long)Data, 5)).Should().Be((1, 5));
        (rig.CallWith(0x01, (long)Data, 0, -1), rig.Open("a", 12), rig.Open("sub", Read)).Should().Be((-1, -1, -1));
        (rig.CallWith(0x0A, file, -1), rig.CallWith(0x0A, file, int.MaxValue)).Should().Be((Failed, 0));
        (rig.WriteFile(file, "x"), rig.Errno).Should().Be((1, 27));
        (rig.CallWith(0x12, rig.Put("true"), 4), rig.Errno, rig.Call(0x99, 0)).Should().Be((Failed, 1, Failed));
        rig.Output.Should().BeEmpty();
    }

    [Fact]
    public void A_string_without_end_prints_nothing_and_a_failed_call_takes_its_time()
    {
        using var rig = new HostCallRig(64);
        rig.Machine.Ram.Write(RamEnd - 3, "abc"u8);

        (rig.Call(0x04, RamEnd - 3), rig.Errno, rig.Output).Should().Be((Failed, 14, ""));
        rig.CallWith(0x05, 1, (long)Data, 1 << 20);

        rig.Machine.Time.Should().BeGreaterThan(1 << 20);
    }

    [Fact]
    public void Files_in_memory_share_one_limit()
    {
        using var folder = new HostFolder(_folder.Root, writesThrough: false);
        var flags = OpenFlags.WriteOnly | OpenFlags.Create | OpenFlags.Truncate;
        folder.Write(folder.Open([(byte)'a'], flags), [1]);
        var large = folder.Open([(byte)'b'], flags);

        folder.Seek(large, HostFolder.MostBytes - 1);

        folder.Invoking(files => files.Write(large, [1])).Should().Throw<Exception>().WithMessage("NoSpace");
    }

    [Fact]
    public void With_no_folder_a_failure_names_the_setting()
    {
        using var rig = new HostCallRig(32);

        rig.Open("a", Read).Should().Be(Failed);

        (rig.Machine.Advice(hasFailed: false), rig.Machine.Advice(hasFailed: true)!.Contains("host-files"))
            .Should().Be((null, true));
    }

    [Theory]
    [InlineData("no handler", true)]
    [InlineData("spins", true)]
    [InlineData("calls again", true)]
    [InlineData("skips the call", false)]
    [InlineData("skips call after call", false)]
    public void Without_the_setting_a_guest_that_cannot_go_on_is_ended(string handler, bool isEnded)
    {
        uint[] code = handler switch
        {
            "calls again" => Sequence,
            "skips the call" or "skips call after call" =>
                [0x341022F3, Addi(T0, T0, 4), 0x34129073, 0x30200073], // mepc += 4; mret
            _ => [Spin],
        };
        using var rig = new MachineRig([.. Sequence, handler == "skips call after call" ? Jump(-3) : Spin, .. code]);
        rig.Machine.Hart.TryWriteCsr(Csr.Mtvec, handler == "no handler" ? 0 : RamBase + 16);

        rig.RunFor(Machine.InstructionsPerSecond / 10);

        (rig.Machine.IsAborted, rig.Machine.ExitCode).Should().Be((isEnded, isEnded ? 1 : 0));
        (rig.Machine.Advice(hasFailed: isEnded)?.Contains("setting semihosting") ?? false).Should().Be(isEnded);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_ebreak_in_U_mode_or_without_its_markers_is_a_breakpoint(bool isUser)
    {
        using var rig = new MachineRig(
            Small with { Semihosting = true, HaltOnTrap = true }, isUser ? Sequence : [.. Sequence[..2], Nop]);
        rig.Machine.Hart.TryWriteCsr(Csr.Pmpaddr0, uint.MaxValue);
        rig.Machine.Hart.TryWriteCsr(Csr.Pmpcfg0, 0x1F);
        rig.Machine.Hart.Privilege = isUser ? Privilege.User : Privilege.Machine;

        rig.RunFor(5);

        rig.Machine.Hart.StoppedBy!.Value.Cause.Should().Be(TrapCause.Breakpoint);
        rig.Machine.Pc.Should().Be(RamBase + 4);
    }
}
