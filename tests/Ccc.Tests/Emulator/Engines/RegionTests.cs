using Ccc.Emulator.Cpu;
using Ccc.Emulator.Engines.Jit;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Emulator.Tests.Engines;

/// <summary>What random programs cannot show about the shapes that the compiler gives to regions.</summary>
public sealed class RegionTests
{
    private static readonly uint Increment = Code.Addi(Code.A0, Code.A0, 1);

    [Fact]
    public void A_change_to_an_instruction_that_a_branch_can_skip_takes_effect_at_once()
    {
        using var rig = Rig(EngineKind.Jit, Code.Beqz(Code.T0, 2), Increment, Code.Jump(-2));
        rig.RunFor(2 * 100);

        rig.Machine.Ram.Store(Ram.Base + 4, 4, Code.Addi(Code.A0, Code.A0, 3));
        rig.Machine.Hart.SetRegister(Code.T0, 1);
        rig.RunFor(3 * 100);

        rig.Machine.Hart.GetRegister(Code.A0).Should().Be(3 * 100);
    }

    [Fact]
    public void A_loop_with_two_ways_in_stops_at_whichever_instruction_the_budget_ends_on()
    {
        // Control jumps into the middle of the loop. Each turn is six increments and a branch that is always taken.
        const int Turn = 7;
        uint[] code = [Code.Jump(6), .. Enumerable.Repeat(Increment, Turn - 1), Code.Beqz(Code.Zero, 1 - Turn)];
        using var rig = Rig(EngineKind.Jit, code);
        rig.RunFor(100);

        for (var budget = 1; budget < 5 * Turn; budget++)
        {
            rig.Machine.Hart.Pc = Ram.Base + 4;
            rig.Machine.Hart.SetRegister(Code.A0, 0);
            rig.RunFor(budget);
            rig.Machine.Hart.GetRegister(Code.A0).Should().Be((ulong)(budget - budget / Turn), $"budget is {budget}");
        }
    }

    [Fact]
    public void An_inner_loop_spills_its_registers_when_it_branches_to_the_head_of_the_outer_one()
    {
        // The outer loop is too busy with other registers to keep a0 dirty, and too long to get a preheader.
        // The inner one turns four times.
        int[] others = [1, 2, 3, 4, 6, 7, 8, 9, 1, 2, 3, 4, 6, 7, 8, 9];
        var outer = Array.ConvertAll(others, register => Code.Addi(register, register, 1));
        uint[] inner = [Increment, Code.Andi(Code.T0, Code.A0, 3), Code.Beqz(Code.T0, -18), Code.Jump(-3)];
        var lap = outer.Length + 4 * inner.Length - 1;
        using var rig = Rig(EngineKind.Jit, [.. outer, .. inner]);

        rig.RunFor(100 * lap);

        rig.Machine.Hart.GetRegister(Code.A0).Should().Be(100 * 4);
    }

    [Fact]
    public void A_result_that_is_computed_late_still_has_its_input_in_a_long_block()
    {
        uint[] code =
        [
            Code.Addi(Code.T0, Code.A0, 1),
            Code.Addi(Code.S0, Code.T0, 0),
            Code.Addi(Code.T1, Code.T0, 20),
            Code.Addi(Code.A0, Code.T1, 300),
            Code.Addi(Code.T0, Code.Zero, 0),
            Code.Addi(Code.T1, Code.Zero, 0),
            .. Enumerable.Repeat(Code.Nop, 30),
        ];
        using var rig = Rig(EngineKind.Jit, code);

        rig.RunFor(100);

        rig.Machine.Hart.GetRegister(Code.A0).Should().Be(321);
    }

    [Fact]
    public void Two_regions_that_keep_jumping_to_each_other_become_one()
    {
        // The second loop runs alone until it is compiled. Then each of its turns goes through the first.
        using var rig = Rig(EngineKind.Auto, Increment, Code.Jump(1), Code.Beqz(Code.T0, 0), Code.Jump(-3));
        var (hart, first, second) = (rig.Machine.Hart, Ram.Base, Ram.Base + 8);
        var library = new RegionLibrary();
        hart.CompileInForeground(library);
        hart.Pc = second;
        rig.RunFor(500);
        hart.SetRegister(Code.T0, 1);

        rig.RunFor(20_000);

        library.At(second)[^1].Size.Should().Be(1);
        library.At(first).Concat(library.At(second)).Max(region => region.Size).Should().BeGreaterThanOrEqualTo(4);
    }

    [Fact]
    public void A_machine_compiles_nothing_that_another_has_left_in_its_library()
    {
        var (shared, other) = (new RegionLibrary(), new RegionLibrary());

        foreach (var library in (RegionLibrary[])[shared, shared, other])
        {
            using var rig = Rig(EngineKind.Auto, Increment, Code.Jump(-1));
            rig.Machine.Hart.CompileInForeground(library);
            rig.RunFor(1000);
        }

        shared.At(Ram.Base).Should().ContainSingle();
        other.At(Ram.Base).Should().ContainSingle().Which.Should().NotBeSameAs(shared.At(Ram.Base)[0]);
    }

    [Theory]
    [InlineData(100, true)]
    [InlineData(10_000, false)]
    public void A_rare_path_is_not_compiled_however_long_the_run(int instructionsBetweenVisits, bool isCompiled)
    {
        using var rig = Rig(EngineKind.Auto, Code.Jump(1), Code.Jump(1), Code.Spin);
        var library = new RegionLibrary();
        rig.Machine.Hart.CompileInForeground(library);

        for (var visit = 0; visit < 200; visit++)
        {
            rig.Machine.Hart.Pc = Ram.Base;
            rig.RunFor(instructionsBetweenVisits);
        }

        (library.At(Ram.Base).Length + library.At(Ram.Base + 4).Length > 0).Should().Be(isCompiled);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Code_compiled_before_any_page_was_mapped_elsewhere_follows_such_a_mapping(bool isFirstUsedByLr)
    {
        // Under MPRV the loop's data goes through Sv32. Megapage 1 is a second view of RAM.
        const ulong Table = Ram.Base + 0x1000, Offset = 0x2000, Megapage = 1 << 22;
        const ulong Sv32 = 1UL << 31, MprvAsSupervisor = (1 << 17) | (1 << 11), ReadableLeaf = 0xC7;
        var first = isFirstUsedByLr ? Code.Lr(Code.T1, Code.S0) : Code.Nop;
        using var rig = Rig(
            EngineKind.Jit, first, Code.Lw(Code.T0, Code.S0, 0), Code.Add(Code.A0, Code.A0, Code.T0), Code.Jump(-3));
        var (hart, ram) = (rig.Machine.Hart, rig.Machine.Ram);
        ram.Store(Ram.Base + Offset, 4, 7);
        ram.Store(Table + 4, 4, (Ram.Base >> 2) | ReadableLeaf);
        hart.TryWriteCsr(Csr.Pmpaddr0, uint.MaxValue);
        hart.TryWriteCsr(Csr.Pmpcfg0, 0x1F);
        hart.SetRegister(Code.S0, Ram.Base + Offset);
        rig.RunFor(4 * 100);

        hart.TryWriteCsr(Csr.Satp, Sv32 | (Table >> 12));
        hart.TryWriteCsr(Csr.Mstatus, MprvAsSupervisor);
        hart.SetRegister(Code.S0, Megapage + Offset);
        rig.RunFor(4 * 100);

        hart.GetRegister(Code.A0).Should().Be(200 * 7);
    }

    private static MachineRig Rig(EngineKind engine, params uint[] code) =>
        new(MachineRig.Small with { Engine = engine }, code);
}
