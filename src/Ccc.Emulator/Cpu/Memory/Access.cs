namespace Ccc.Emulator.Cpu.Memory;

/// <summary>A kind of memory access. The values are the R, W and X bits of a PMP entry.</summary>
internal enum Access
{
    Load = 1,
    Store = 2,
    Fetch = 4,
}

/// <summary>Everything in the CSRs that decides what an address means, PMP apart.</summary>
/// <param name="Root">The address of the root page table, or <see cref="Bare"/>.</param>
/// <param name="Levels">How many levels the page tables have.</param>
internal readonly record struct AddressSpace(ulong Root, Privilege Privilege, byte Levels, bool Sum, bool Mxr)
{
    public const ulong Bare = Page.OffsetMask;

    /// <summary>The whole of it in one word, for quick comparison.</summary>
    public ulong Key { get; } =
        (ulong)Levels << 60 | Root << 4 | (ulong)Privilege << 2 | (Sum ? 2u : 0) | (Mxr ? 1u : 0);
}

internal static class AccessFaults
{
    public static TrapCause AccessFault(this Access access) => access switch
    {
        Access.Load => TrapCause.LoadAccessFault,
        Access.Store => TrapCause.StoreAccessFault,
        _ => TrapCause.InstructionAccessFault,
    };

    public static TrapCause PageFault(this Access access) => access switch
    {
        Access.Load => TrapCause.LoadPageFault,
        Access.Store => TrapCause.StorePageFault,
        _ => TrapCause.InstructionPageFault,
    };
}
