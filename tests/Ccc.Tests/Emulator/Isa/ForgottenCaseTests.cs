using System.Diagnostics;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Engines.Jit;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Emulator.Tests.Isa;

/// <summary>An instruction that was added only in part must throw, and never run as another or as nothing.</summary>
public sealed class ForgottenCaseTests
{
    private const Op NewOp = (Op)byte.MaxValue;

    [Fact]
    public void A_row_whose_format_implies_no_kind_must_give_one() => FluentActions
        .Invoking(() => new Opcode("new", "0000000 00000 00000 000 00000 0001011", NewOp, Format.None, Extension.I))
        .Should().Throw<ArgumentException>().WithMessage("*new needs a kind*");

    [Theory]
    [InlineData(nameof(Kind.Unclassified))]
    [InlineData(nameof(Kind.Arithmetic))]
    [InlineData(nameof(Kind.System))]
    [InlineData(nameof(Kind.Diverting))]
    public void The_executor_refuses_an_op_that_it_has_no_case_for(string kind)
    {
        using var rig = new MachineRig(MachineRig.Small, Code.Spin);

        ShouldThrow(() => rig.Machine.Hart.Executor.Execute(New(kind)));
    }

    [Theory]
    [InlineData(nameof(Kind.Float))]
    [InlineData(nameof(Kind.FloatToInt))]
    public void A_float_op_with_no_case_is_not_run_as_a_move_or_a_conversion(string kind)
    {
        var state = default(HartState);

        ShouldThrow(() => Fpu.Execute(ref state, New(kind)));
    }

    [Fact]
    public void An_atomic_with_no_case_is_not_run_as_a_swap() => ShouldThrow(() => Alu.Amo(NewOp, 1, 2));

    [Theory]
    [InlineData(nameof(Kind.Unclassified))]
    [InlineData(nameof(Kind.Arithmetic))]
    [InlineData(nameof(Kind.Load))]
    [InlineData(nameof(Kind.Branch))]
    public void The_compiler_refuses_an_op_that_it_has_no_case_for(string kind)
    {
        var start = new Place(Ram.Base, Call: null);
        var next = start with { Pc = Ram.Base + 4 };
        var graph = new FlowGraph();
        graph.Add(start, new Step(start.Pc, New(kind))).AddRange([next, next]);
        var plan = new RegionPlan(IsaProfile.Full(32), start.Pc, graph.FormBlocks([start]), Size: 1, Source: []);

        ShouldThrow(() => RegionCompiler.Compile(plan));
    }

    private static Instruction New(string kind) =>
        new() { Op = NewOp, Kind = Enum.Parse<Kind>(kind), Rd = Code.A0, Length = 4, Bits = 32 };

    private static void ShouldThrow(Action action) =>
        action.Should().Throw<UnreachableException>().WithMessage("Op.255 has no case here.");
}
