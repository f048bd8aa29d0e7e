using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Suites;

/// <summary>What the cases of one suite execute and provoke. The runner's own work does not count.</summary>
internal sealed class Coverage
{
    // From link.ld and layout.h in conformance/isa/env.
    private const ulong RunnerSize = 0x2000;
    private const ulong ServiceOpcode = 0x0B;

    private readonly Hart _hart;
    private ulong _pc = Ram.Base;

    public Coverage(Suite suite)
    {
        Suite = suite;
        var options = Guest.Options(suite.Elf) with { Isa = suite.SmallestIsa };
        using var machine = Guest.Boot(options, nameof(EngineKind.Interpreter));
        _hart = machine.Hart;
        _hart.Executed = OnExecuted;
        _hart.TrapTaken = OnTrap;
        _hart.InterruptTaken = OnInterrupt;
        Guest.Run(machine).ShouldPass();
    }

    public Suite Suite { get; }

    // By reference, as hashing a row would cost more than running it.
    public HashSet<Opcode> Rows { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>Each is a <see cref="TrapCause"/> or an <see cref="Interrupt"/>.</summary>
    public HashSet<Enum> Causes { get; } = [];

    private bool IsInCase => _pc - Ram.Base >= RunnerSize;

    private void OnExecuted(Opcode row)
    {
        if (IsInCase)
        {
            Rows.Add(row);
        }

        _pc = _hart.Pc;
    }

    private void OnTrap(TrapCause cause)
    {
        _hart.TryReadCsr(Csr.Mtval, out var tval);
        var refused = cause == TrapCause.IllegalInstruction;
        if (!refused || (tval & 0x7F) != ServiceOpcode)
        {
            Causes.Add(cause);
        }

        // OnExecuted follows, and must not count an instruction that was refused.
        _pc = refused ? _hart.Pc : _pc;
    }

    private void OnInterrupt(Interrupt interrupt)
    {
        Causes.Add(interrupt);
        _pc = _hart.Pc;
    }
}
