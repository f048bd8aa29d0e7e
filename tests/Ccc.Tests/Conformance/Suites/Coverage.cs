using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Suites;

/// <summary>What the cases of one suite execute and provoke. The runner's own work does not count.</summary>
internal sealed class Coverage : Observer
{
    // From link.ld and layout.h in conformance/isa/env.
    private const ulong RunnerSize = 0x2000;
    private const ulong ServiceOpcode = 0x0B;

    public Coverage(Suite suite)
    {
        Suite = suite;
        var options = Guest.Options(suite.Elf) with { Isa = suite.SmallestIsa };
        using var machine = Guest.Boot(options, nameof(EngineKind.Interpreter));
        machine.Observe(this);
        Guest.Run(machine).ShouldPass();
    }

    public Suite Suite { get; }

    // By reference, as hashing a row would cost more than running it.
    public HashSet<Opcode> Rows { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>Each is a <see cref="TrapCause"/> or an <see cref="Interrupt"/>.</summary>
    public HashSet<Enum> Causes { get; } = [];

    public override bool WatchesInstructions => true;

    public override void Executed(Hart hart, in Execution step)
    {
        var isInCase = step.Pc - Ram.Base >= RunnerSize;
        if (isInCase && step.Opcode is { } row && step.Trap?.Cause != TrapCause.IllegalInstruction)
        {
            Rows.Add(row);
        }
    }

    public override void ExceptionTaken(Hart hart, Trap trap, Privilege from)
    {
        if (trap.Cause != TrapCause.IllegalInstruction || (trap.Value & 0x7F) != ServiceOpcode)
        {
            Causes.Add(trap.Cause);
        }
    }

    public override void InterruptTaken(Hart hart, Interrupt interrupt, Privilege from) => Causes.Add(interrupt);
}
