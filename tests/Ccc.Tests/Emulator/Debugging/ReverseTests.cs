using Ccc.Emulator.Cpu;
using Ccc.Emulator.Debugging;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Debugging;

/// <summary>The packets "bs" and "bc". What the past held is known from counting, or from having been there.</summary>
public sealed class ReverseTests
{
    private const int Pc = 32;
    private const string Trap = "T05thread:1;";
    private const string OutOfTime = "T18thread:1;";
    private const string Start = Trap + "replaylog:begin;";

    private static readonly HistoryLimits Dense = new(Interval: 64);

    // Counts in a0 for ever, and stores each count at 0x80001000. Count N is made by instruction 3N - 2.
    private static readonly uint[] Counter = [Auipc(S0, 0x1000), Addi(A0, A0, 1), Sw(A0, S0, 0), Jump(-2)];

    [Theory]
    [InlineData("Interpreter")]
    [InlineData("Jit")]
    public void Steps_back_retrace_sleep_a_key_and_a_disk_transfer_and_forward_again_prints_nothing_twice(string engine)
    {
        uint[] code =
        [
            .. Poke(DiskBase + 8, 1), Wfi, .. Poke(PlicEnable, 1 << SerialSource), Wfi, Lui(S0, (uint)Serial),
            Lbu(A0, S0, 0), Sb(A0, S0, 0), Nop, .. Poke(Halt, 7),
        ];
        using var rig = new MachineRig(Small with { Engine = Enum.Parse<EngineKind>(engine), DiskLatency = 999 }, code);
        rig.Route(DiskSource);
        rig.Route(SerialSource);
        rig.WakeOn(Interrupt.SupervisorExternal);
        rig.Machine.Send("k"u8);
        using var gdb = new GdbRig(rig.Machine);

        var forwards = code[1..].Select(_ => (gdb.Ask("g"), gdb.Ask("s"))).ToList();
        var backwards = code[1..].Select(_ => gdb.Ask("bs")).Select(stop => (gdb.Ask("g"), stop)).ToList();

        backwards.Should().Equal(Enumerable.Reverse(forwards));
        (gdb.Ask("bs"), gdb.Register(Pc), gdb.Ask("c"), rig.Output).Should().Be((Start, RamBase, "W07", "k"));
    }

    [Theory]
    [InlineData("Interpreter")]
    [InlineData("Jit")]
    public void Going_back_stops_at_each_earlier_breakpoint_and_short_of_each_watched_write(string engine)
    {
        using var rig = Counting(3001, Enum.Parse<EngineKind>(engine));
        using var gdb = new GdbRig(Dense, rig.Machine);
        gdb.Ask("c").Should().Be(OutOfTime);

        gdb.Ask("Z0,80000008,4");
        Enumerable.Range(0, 40).Select(_ => (gdb.Ask("bc"), gdb.Register(A0))).ToList()
            .Should().Equal(Enumerable.Range(0, 40).Select(back => (Trap, 1000ul - (ulong)back)));
        gdb.Ask("z0,80000008,4");

        gdb.Ask("Z2,80001001,1");
        (gdb.Ask("bc"), gdb.Ask("m80001000,2")).Should().Be((Trap + "watch:80001001;", "c003"));
        gdb.Ask("bs").Should().Be(Trap + "watch:80001001;", "a step too stops short of it");
        gdb.Ask("z2,80001001,1");
        (gdb.Ask("bs"), gdb.Register(Pc), gdb.Ask("m80001000,2")).Should().Be((Trap, RamBase + 8, "bf03"));

        gdb.Ask("Z0,80000000,4");
        (gdb.Ask("bc"), gdb.Ask("m80001000,2"), gdb.Ask("bc")).Should().Be((Trap, "0000", Start));
    }

    [Fact]
    public void Coming_back_to_the_end_of_a_run_that_is_over_stops_there_once_more()
    {
        using var rig = Counting(301);
        using var gdb = new GdbRig(rig.Machine);

        (gdb.Ask("bc"), gdb.Ask("c"), gdb.Ask("bc")).Should().Be((Start, OutOfTime, Start));

        (gdb.Ask("c"), gdb.Register(A0), gdb.Ask("c")).Should().Be((Trap + "replaylog:end;", 100, "X09"));
    }

    [Fact]
    public void A_change_to_the_present_is_repeated_and_the_past_cannot_be_changed()
    {
        using var rig = Counting(301);
        using var gdb = new GdbRig(rig.Machine);
        string[] edits = ["Z0,80000008,4", "c", "Pa=00100000", "M80002000,1:5a", "z0,80000008,4", "c"];
        edits.Select(gdb.Ask).ToList().Should().Equal("OK", Trap, "OK", "OK", "OK", OutOfTime);

        (gdb.Ask("bs"), gdb.Register(A0), gdb.Ask("m80002000,1")).Should().Be((Trap, 0x1000 + 99, "5a"));
        (gdb.Ask("Pa=00000000"), gdb.Ask("M80002000,1:00"), gdb.Register(A0)).Should().Be(("E1e", "E1e", 0x1000 + 99));
        gdb.Messages.Last().Should().StartWith("the past cannot be changed");
        (gdb.Ask("bc"), gdb.Ask("m80002000,1")).Should().Be((Start, "00"));
    }

    [Fact]
    public void An_interrupt_and_a_change_made_at_its_handler_are_repeated_in_their_order()
    {
        using var rig = new MachineRig(Small with { InstructionLimit = 200 }, Spin, Nop, Addi(A0, Zero, 5), Spin);
        rig.Machine.Hart.TryWriteCsr(Csr.Mtvec, RamBase + 4);
        rig.Machine.Hart.TryWriteCsr(Csr.Mstatus, 1 << 3);
        rig.WakeOn(Interrupt.MachineTimer);
        rig.Write(Mtimecmp, 10, size: 8);
        using var gdb = new GdbRig(rig.Machine);
        Array.ForEach(["Z0,80000004,4", "c", "P20=0c000080", "c"], packet => gdb.Ask(packet));

        (gdb.Ask("bs"), gdb.Register(A0), gdb.Register(65 + (int)Csr.Mepc)).Should().Be((Trap, 0, RamBase));
    }

    [Fact]
    public void A_count_of_instructions_stops_the_run_in_either_direction()
    {
        using var rig = Counting(3001);
        using var gdb = new GdbRig(Dense, rig.Machine);

        gdb.Monitor("stop-at 1500").Should().Be("The guest will stop at 1500 instructions.\n");

        (gdb.Ask("c"), gdb.Register(A0), gdb.Ask("c")).Should().Be((Trap, 500, OutOfTime));
        (gdb.Ask("bc"), gdb.Register(A0)).Should().Be((Trap, 500));
        gdb.Monitor("instructions").Should().StartWith("1500 instructions have run. History goes from 0 to 3001, ");
        gdb.Ask("bc").Should().Be(Start);
        gdb.Monitor("stop-at");
        gdb.Ask("c").Should().Be(Trap + "replaylog:end;");
    }

    [Fact]
    public void Ctrl_c_stops_a_search_where_it_has_got_to()
    {
        using var rig = Counting(3001);
        using var gdb = new GdbRig(rig.Machine);
        Array.ForEach(["c", "bs", "Z0,80000000,4"], packet => gdb.Ask(packet));

        gdb.Write(GdbRig.Frame("bc") + "\x03");

        (gdb.ReadByte(), gdb.Reply(), gdb.Register(A0)).Should().Be(('+', "T02thread:1;", 1000));
    }

    [Fact]
    public void Leaving_from_the_past_lets_the_present_run_on()
    {
        using var rig = Counting(3001);
        using var gdb = new GdbRig(rig.Machine);

        Array.ForEach(["s", "s", "s", "bs", "bs", "D"], packet => gdb.Ask(packet));

        (gdb.Leave(), rig.Machine.Hart.GetRegister(A0)).Should().Be((StopReason.InstructionLimit, 1000));
    }

    [Fact]
    public void Checkpoints_stay_under_their_cap_and_every_moment_can_still_be_reached()
    {
        const int Cap = 100_000;
        using var rig = new MachineRig(Counter);
        using var history = new RunHistory(rig.Machine, Dense with { CheckpointBytes = Cap });
        var first = history.Bytes;

        for (var slice = 0; slice < 300; slice++)
        {
            history.Run(3000);
            history.Bytes.Should().BeLessThanOrEqualTo(first + Cap);
        }

        foreach (var count in new[] { 299_999, 7, 150_000, 1, 299_000 })
        {
            history.Approach(3 * count).RunTo(3 * count);
            history.Shown.Ram.Load(RamBase + 0x1000, 4).Should().Be((ulong)count);
            history.Bytes.Should().BeLessThanOrEqualTo(first + Cap);
        }
    }

    [Fact]
    public void A_full_journal_moves_the_start_of_history()
    {
        using var rig = new MachineRig(Lui(S0, (uint)Serial), Lbu(T0, S0, 5), Andi(T0, T0, 1), Beqz(T0, -2),
            Lbu(A0, S0, 0), Jump(-4));
        using var history = new RunHistory(rig.Machine, Dense with { JournalBytes = 2000 });

        for (var key = 1; key <= 100; key++)
        {
            rig.Machine.Send([(byte)key]);
            while (rig.Machine.Time < key * 1000)
            {
                history.Run((key * 1000) - rig.Machine.Time);
            }
        }

        history.Start.Should().BeInRange(80_000, 95_000);
        history.RewindBefore(history.Start).RunTo(95_500);
        history.Shown.Hart.GetRegister(A0).Should().Be(96);
    }

    [Fact]
    public void The_past_gets_what_the_host_s_files_held_then_and_does_not_touch_them()
    {
        const int Open = 0x01, Read = 0x06, Remove = 0x0E;
        const uint Name = (uint)HostCallRig.Data, Block = (uint)HostCallRig.Block, Buffer = Name + 16;
        uint[] Call(int operation, params uint[] fields) =>
        [
            .. fields.SelectMany((field, index) => Poke(Block + (4 * (ulong)index), field)),
            Addi(A0, Zero, operation), .. Li(A0 + 1, Block), .. HostCallRig.Sequence,
        ];
        using var folder = new TempFolder();
        folder.Write("f", "old");
        using var files = new HostFolder(folder.PathOf(""), writesThrough: true);
        using var rig = new MachineRig(
            Small with { Semihosting = true, HostFiles = files, InstructionLimit = 200 },
            [.. Poke(Name, 'f'), .. Call(Open, Name, 0, 1), .. Call(Read, 16, Buffer, 3), .. Call(Remove, Name, 1),
                .. Call(Remove, Name, 1)]);
        using var gdb = new GdbRig(rig.Machine);
        gdb.Ask("c");
        files.Dispose();
        var path = folder.Write("f", "new");

        (gdb.Ask("bs"), gdb.Ask($"m{Buffer:x},3")).Should().Be((Trap, GdbTarget.Hex("old")));

        (gdb.Register(A0), File.ReadAllText(path)).Should().Be((uint.MaxValue, "new"), "the second removal failed");
    }

    private static MachineRig Counting(long limit, EngineKind engine = EngineKind.Interpreter) =>
        new(Small with { Engine = engine, InstructionLimit = limit }, Counter);
}
