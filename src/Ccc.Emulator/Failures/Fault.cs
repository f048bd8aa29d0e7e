using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Failures;

/// <summary>A trap as it began: an exception, or else an interrupt.</summary>
internal readonly record struct TrapEntry(ulong Pc, Privilege From, Trap Trap, Interrupt? Interrupt = null)
{
    public bool IsCall => Interrupt is null
        && Trap.Cause is >= TrapCause.EnvironmentCallFromU and <= TrapCause.EnvironmentCallFromM;

    /// <summary>As in <c>load page fault at address 0x8</c>.</summary>
    public override string ToString() => Interrupt is { } interrupt
        ? $"{Tracer.Words(interrupt)} interrupt"
        : Tracer.Words(Trap.Cause) + Trap.Cause switch
        {
            TrapCause.IllegalInstruction => $" 0x{Trap.Value:X8}",
            _ when IsCall || Trap.Cause == TrapCause.Breakpoint => "",
            _ => $" at address 0x{Trap.Value:X}",
        };
}

/// <summary>A trap that a failure may want to show, and the hart as it was just then.</summary>
internal sealed class Fault(Hart hart)
{
    /// <summary>A probe's handler returns, or else is a label this near to the instruction.</summary>
    private const ulong ProbeBytes = 256;

    public Hart Hart => hart;

    public SavedHart Saved { get; } = new(hart.Isa);

    public TrapEntry Entry { get; set; }

    public ulong StackPointer { get; set; }

    /// <summary>The machine's count of instructions, when it last happened.</summary>
    public long Instructions { get; set; }

    /// <summary>How often it happened with no progress in between.</summary>
    public long Count { get; set; }

    /// <summary>Whether its handler has returned to the instruction, or to the one after.</summary>
    public bool IsResumed { get; set; }

    /// <summary>What mtvec and stvec held.</summary>
    public (ulong M, ulong S) Vectors { get; set; }

    /// <summary>
    /// Start-up code faults on purpose, under a handler that it then takes away: firmware to try out memory and
    /// features, and a kernel to reach its virtual addresses as it turns paging on.
    /// </summary>
    public bool WasDeliberate => Entry switch
    {
        { From: Privilege.Machine } => hart.Privileged.M.Tvec != Vectors.M && (IsResumed || HasHandlerBeside),
        { From: Privilege.Supervisor, Trap.Cause: TrapCause.InstructionPageFault } =>
            hart.Privileged.S.Tvec != Vectors.S,
        _ => false,
    };

    private bool HasHandlerBeside => Math.Max(Entry.Pc, Vectors.M) - Math.Min(Entry.Pc, Vectors.M) <= ProbeBytes;
}
