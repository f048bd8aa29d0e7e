using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// Whoever may end a hart's turn early. Unlike an observer it changes the run, so it must act only on what reaches the
/// executor on every engine: CSR instructions, a swap that finds a lock taken, and accesses to pages not cached.
/// </summary>
internal interface IReferee
{
    /// <summary>False keeps the page of a virtual address out of the data TLBs.</summary>
    bool MayCache(ulong address);

    /// <summary>The executor has run an instruction. The address is that of its access, if it made one.</summary>
    void Executed(in Instruction i, ulong address);

    /// <summary>An atomic swap has found the same value that it stored, and not zero.</summary>
    void FoundLocked();
}
