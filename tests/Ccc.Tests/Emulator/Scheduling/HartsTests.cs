using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Scheduling;

/// <summary>What one hart sees of another. Each program has s0 point at a page of data.</summary>
public sealed class HartsTests
{
    private const uint Data = (uint)RamBase + 0x8000;

    public static TheoryData<string> Engines => ["Interpreter", "Jit"];

    private static uint[] Sleep => [Wfi, Jump(-1)];

    [Fact]
    public void Each_hart_starts_with_its_id_and_counts_its_own_instructions()
    {
        using var rig = Boot(8, "Interpreter", [Csrr(T0, (int)Csr.Mhartid), Csrr(T1, (int)Csr.Minstret), .. Sleep]);

        rig.RunFor(1000);

        rig.Machine.Harts.Select(hart => (hart.GetRegister(A0), hart.GetRegister(T0), hart.GetRegister(T1)))
            .Should().Equal(Enumerable.Range(0, 8).Select(id => ((ulong)id, (ulong)id, 3UL)));
        rig.Machine.IsStuck.Should().BeTrue();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    public void Interrupts_reach_only_the_hart_whose_registers_ask_for_them(int id)
    {
        using var rig = Boot(8, "Interpreter", Sleep);
        var supervisorContext = (2 * (ulong)id) + 1;

        rig.Write(Msip + (4 * (ulong)id), 1);
        rig.Write(Mtimecmp + (8 * (ulong)id), 0, size: 8);
        rig.Write(PlicPriority + (4 * SerialSource), 1);
        rig.Write(0x0C00_2000 + (0x80 * supervisorContext), 1 << SerialSource);
        rig.Write(Serial + 1, 1, size: 1);
        rig.Machine.Send("k"u8);
        rig.RunFor(1000);

        const ulong SoftwareTimerAndExternal = (1 << 3) | (1 << 7) | (1 << 9);
        rig.Machine.Harts.Select(hart => hart.PendingInterrupts())
            .Should().Equal(Enumerable.Range(0, 8).Select(each => each == id ? SoftwareTimerAndExternal : 0));
        rig.Read(0x0C20_0004 + (0x1000 * (supervisorContext ^ 2))).Should().Be(0);
        rig.Read(0x0C20_0004 + (0x1000 * supervisorContext)).Should().Be(SerialSource);
    }

    [Fact]
    public void Registers_of_a_hart_that_is_not_there_hold_nothing()
    {
        using var rig = Boot(2, "Interpreter", Sleep);
        ulong[] absent = [Msip + 8, Mtimecmp + 16, 0x0C00_2000 + (0x80 * 4), 0x0C20_0000 + (0x1000 * 4)];

        Array.ForEach(absent, address => rig.Write(address, 3));

        absent.Select(address => rig.Read(address)).Should().AllBeEquivalentTo(0);
        rig.Machine.Harts.Select(hart => hart.PendingInterrupts()).Should().AllBeEquivalentTo(0);
    }

    [Theory]
    [InlineData("Interpreter", 0, 1)]
    [InlineData("Interpreter", 60, 1)]
    [InlineData("Interpreter", 64, 0)]
    [InlineData("Jit", 0, 1)]
    [InlineData("Jit", 64, 0)]
    public void Another_hart_ends_a_reservation_by_writing_its_line_even_with_the_same_value(
        string engine, int offset, ulong failed)
    {
        const int Ready = 128, Written = 256;
        using var rig = Boot(2, engine, ByHart(
            [.. Await(Ready), Lr(T0, S0), .. Await(Written), Sc(S1, T0, S0), .. Sleep],
            [Sw(Zero, S0, offset), Sw(A0, S0, Ready), .. Work(200_000), Sw(Zero, S0, offset), Sw(A0, S0, Written)]));

        rig.RunFor(1_000_000);

        rig.Machine.Harts[0].IsAsleep.Should().BeTrue();
        rig.Machine.Harts[0].GetRegister(S1).Should().Be(failed);
    }

    [Fact]
    public void A_device_ends_a_reservation_in_a_clone_too()
    {
        using var rig = Boot(1, "Interpreter", [Lr(T0, S0), Sc(S1, T0, S0)]);
        rig.RunFor(3);
        using var clone = new MachineRig(rig.Machine.Clone());

        clone.Machine.Ram.Write(Data, [0]);
        clone.RunFor(1);
        rig.RunFor(1);

        (clone.Machine.Hart.GetRegister(S1), rig.Machine.Hart.GetRegister(S1)).Should().Be((1, 0));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Atomics_and_locks_lose_no_update_where_a_plain_increment_does(string engine)
    {
        const int Rounds = 30_000;
        uint[] byAmo = [Addi(T0, S0, 64), Amoadd(Zero, A1, T0)];
        uint[] byLrSc = [Addi(T0, S0, 128), Lr(T1, T0), Addi(T1, T1, 1), Sc(T1, T1, T0), Bnez(T1, -3)];
        uint[] round = [.. byAmo, .. byLrSc, .. Lock(0), .. Increment(192), Sw(Zero, S0, 0), .. Increment(256)];
        using var rig = Boot(
            4, engine, [.. Li(S1, Rounds), .. round, Addi(S1, S1, -1), Bnez(S1, -round.Length - 1), .. Sleep]);

        rig.RunFor(10_000_000);

        Enumerable.Range(1, 3).Select(line => Word(rig, 64 * line)).Should().AllBeEquivalentTo(4 * Rounds);
        Word(rig, 256).Should().BeLessThan(4 * Rounds);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_hart_runs_code_that_another_has_rewritten(string engine)
    {
        const uint Loop = (uint)RamBase + (3 * 4);
        using var rig = Boot(2, engine, ByHart(
            [Addi(T0, T0, 1), Jump(-1), Addi(S1, Zero, 7), .. Sleep],
            [.. Work(100_000), .. Poke(Loop + 4, Nop), .. Sleep]));

        rig.RunFor(1_000_000);

        rig.Machine.Harts[0].GetRegister(S1).Should().Be(7);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_hart_follows_a_page_table_that_another_has_changed(string engine)
    {
        const uint Root = Data + 0x1000, Table = Data + 0x2000, Old = Data + 0x3000, New = Data + 0x4000;
        const uint LoadsAsSupervisor = (1 << 17) | (1 << 11), Leaf = 0xC7;
        using var rig = Boot(2, engine, ByHart(
            [
                .. Poke(Root, (Table >> 2) | 1), .. Poke(Table, (Old >> 2) | Leaf), .. Poke(New, 7),
                .. Li(T0, 0x8000_0000 | (Root >> 12)), Csrw((int)Csr.Satp, T0),
                .. Li(T0, LoadsAsSupervisor), Csrw((int)Csr.Mstatus, T0),
                Addi(T0, T0, 1), Lw(S1, Zero, 0), Beqz(S1, -2), .. Sleep,
            ],
            [.. Work(100_000), .. Poke(Table, (New >> 2) | Leaf), .. Sleep]));

        rig.RunFor(1_000_000);

        rig.Machine.Harts[0].GetRegister(S1).Should().Be(7);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Two_locks_taken_in_opposite_orders_leave_the_machine_stuck(string engine)
    {
        using var rig = Boot(2, engine, ByHart(
            [.. Lock(0), .. Work(100_000), .. Lock(64), .. Sleep], [.. Lock(64), .. Lock(0), .. Sleep]));

        rig.RunFor(Machine.InstructionsPerSecond);

        rig.Machine.IsStuck.Should().BeTrue();
        rig.Machine.Harts.Should().NotContain(hart => hart.IsAsleep);
        rig.Machine.Instructions.Should().BeLessThan(200_000);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(40)]
    [InlineData(2000)]
    public void A_hart_gets_a_lock_that_another_takes_and_drops_in_a_loop(uint held)
    {
        const int Ready = 64;
        uint[] look = [.. Lock(0), .. Work(held), Lw(S1, S0, Ready), Sw(Zero, S0, 0)];
        var code = ByHart(
            [.. look, Beqz(S1, -look.Length), .. Sleep],
            [.. Work(600_000), .. Lock(0), Sw(A1, S0, Ready), Sw(Zero, S0, 0), .. Sleep]);

        foreach (var seed in Enumerable.Range(0, 12))
        {
            var options = Small with { Harts = 2, Seed = seed == 0 ? null : new(seed) };
            using var rig = new MachineRig(options, [Lui(S0, Data), Addi(A1, Zero, 1), .. code]);
            rig.RunFor(Machine.InstructionsPerSecond);
            rig.Machine.Harts.Should().OnlyContain(hart => hart.IsAsleep, $"seed {seed} must let both finish");
        }
    }

    [Fact]
    public void A_hart_that_polls_a_masked_timer_sees_it_at_the_time_set()
    {
        const int Ticks = 5_000_000;
        using var rig = Boot(2, "Interpreter", ByHart(
            [Csrr(T0, (int)Csr.Mip), Beqz(T0, -1), Csrr(S1, (int)Csr.Time), .. Sleep], Sleep));
        rig.Write(Mtimecmp, Ticks, size: 8);
        rig.RunFor(Ticks);
        rig.Machine.IsStuck.Should().BeFalse();

        rig.RunFor(Machine.InstructionsPerSecond);

        rig.Machine.Harts[0].GetRegister(S1).Should().Be(Ticks);
    }

    [Fact]
    public void A_spinning_hart_still_takes_its_timer_at_the_time_set()
    {
        const int Ticks = 5_000_000;
        using var rig = Boot(2, "Interpreter", ByHart(
            [
                Auipc(T0, 0), Addi(T0, T0, 4 * 7), Csrw((int)Csr.Mtvec, T0),
                Addi(T0, Zero, 1 << 7), Csrw((int)Csr.Mie, T0), Csrsi((int)Csr.Mstatus, 8), Spin,
                Csrr(S1, (int)Csr.Time), Spin,
            ],
            [Spin]));
        rig.Write(Mtimecmp, Ticks, size: 8);

        rig.RunFor(Machine.InstructionsPerSecond);

        rig.Machine.Harts[0].GetRegister(S1).Should().Be(Ticks);
        rig.Machine.Instructions.Should().BeLessThan(1_000_000);
    }

    [Fact]
    public void A_loop_that_watches_the_clock_is_not_taken_for_a_spin()
    {
        uint[] untilBit16 = [Csrr(T0, (int)Csr.Time), Slli(T0, T0, 15), TypeI(0x2013, T0, T0, 0), Beqz(T0, -3)];
        using var rig = Boot(2, "Interpreter", [.. untilBit16, .. Sleep]);

        rig.RunFor(1_000_000);

        rig.Machine.Harts.Should().OnlyContain(hart => hart.IsAsleep);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Harts_that_scan_for_work_under_locks_take_little_time_and_still_find_it(string engine)
    {
        const int Job = 512, Done = 576;
        uint[] look = [.. Lock(0), Lw(S1, S0, Job), .. Work(500), Sw(Zero, S0, 0), .. Work(500)];
        using var rig = Boot(3, engine, ByHart(
            [.. Work(20_000_000), Sw(A1, S0, Job), .. Sleep],
            [.. look, Beqz(S1, -look.Length), .. Lock(0), .. Increment(Done), Sw(Zero, S0, 0), .. Sleep]));

        rig.RunFor(Machine.InstructionsPerSecond);

        Word(rig, Done).Should().Be(2);
        rig.Machine.Instructions.Should().BeLessThan(22_000_000);
    }

    [Fact]
    public void A_trace_says_where_the_hart_changes()
    {
        var trace = new StringWriter();
        using var rig = new MachineRig(Small with { Harts = 2, Trace = trace }, Nop, Wfi);

        rig.RunFor(100);

        trace.ToString().Split('\n').Select(line => line.Split(" RAW")[0]).Should().Equal(
            "--- hart 0 ---", "PC=0x80000000", "PC=0x80000004", "--- hart 1 ---", "PC=0x80000000", "PC=0x80000004", "");
    }

    private static MachineRig Boot(int harts, string engine, uint[] code)
    {
        var options = Small with { Harts = harts, Engine = Enum.Parse<EngineKind>(engine) };
        return new MachineRig(options, [Lui(S0, Data), Addi(A1, Zero, 1), .. code]);
    }

    private static uint[] Await(int offset) => [Lw(T1, S0, offset), Beqz(T1, -1)];

    private static uint[] Lock(int offset) => [Addi(T0, S0, offset), Amoswap(T1, A1, T0), Bnez(T1, -1)];

    private static uint[] Increment(int offset) => [Lw(T1, S0, offset), Addi(T1, T1, 1), Sw(T1, S0, offset)];

    private static int Word(MachineRig rig, int offset) => (int)rig.Machine.Ram.Load(Data + (ulong)offset, 4);
}
