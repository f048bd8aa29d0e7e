using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

[Flags]
internal enum WatchKind
{
    Read = Memory.Access.Load,
    Write = Memory.Access.Store,
    Access = Read | Write,
    Execute = Memory.Access.Fetch,
}

/// <summary>Virtual addresses within one page.</summary>
internal sealed record WatchedRange(ulong Start, int Length);

/// <summary>An instruction that has just run or trapped. An illegal encoding has no <c>Opcode</c>.</summary>
internal readonly record struct Execution(
    ulong Pc, Privilege Privilege, uint Raw, Instruction Instruction, Opcode? Opcode, Trap? Trap);

/// <summary>
/// Sees what a machine does, and may stop it. It changes nothing that the guest can see, and is no part of the
/// machine's state. Override what you need, and pass it to <see cref="Machine.Observe"/>.
/// </summary>
internal abstract class Observer
{
    /// <summary>Asks for <see cref="Executed"/>. The hart then goes one step at a time, on either engine.</summary>
    public virtual bool WatchesInstructions => false;

    /// <summary>Asks for <see cref="WatchesPage"/> and <see cref="StopsAccess"/>.</summary>
    public virtual bool WatchesMemory => false;

    /// <summary>Keeps the page of a virtual address out of the TLBs, so that no access to it goes unseen.</summary>
    public virtual bool WatchesPage(ulong address, WatchKind kind) => false;

    /// <summary>
    /// One range whose stores <see cref="StopsAccess"/> sees though their page is not watched. Code is compiled again
    /// to check for it, so that the page's other stores stay fast. Only one observer at a time may have one.
    /// </summary>
    public virtual WatchedRange? WatchedStores => null;

    /// <summary>True stops the run before the instruction, with <see cref="StopReason.Breakpoint"/>.</summary>
    public virtual bool StopsAccess(Hart hart, ulong address, int size, WatchKind kind) => false;

    /// <summary>True stops the run in place of the exception, with <see cref="StopReason.Trapped"/>.</summary>
    public virtual bool StopsException(Hart hart, Trap trap) => false;

    /// <summary>One line on what it has seen that may explain a failure, or null.</summary>
    public virtual string? Advice => null;

    public virtual void Executed(Hart hart, in Execution step) { }

    /// <summary>Comes after <see cref="Executed"/> for the instruction, if its fetch succeeded.</summary>
    public virtual void ExceptionTaken(Hart hart, Trap trap, Privilege from) { }

    public virtual void InterruptTaken(Hart hart, Interrupt interrupt, Privilege from) { }

    /// <summary>An mret or sret has changed the mode, and is about to go to <paramref name="pc"/>.</summary>
    public virtual void TrapReturned(Hart hart, ulong pc) { }

    public virtual void DiskRequested(bool write, ulong sector, ulong address) { }
}

/// <summary>The observer behind <see cref="MachineOptions.HaltOnTrap"/>.</summary>
internal sealed class HaltOnTrap : Observer
{
    public override bool StopsException(Hart hart, Trap trap) => true;
}
