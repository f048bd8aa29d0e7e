using System.Runtime.CompilerServices;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>The outcome of a walk. Nothing has changed in memory yet.</summary>
internal struct Translation
{
    public ulong Physical;

    /// <summary>The A and D bits that the access has to set in the last entry.</summary>
    public byte MissingBits;

    /// <summary>The addresses of the page-table entries that were read.</summary>
    public Path Entries;
    public int Depth;

    [InlineArray(3)]
    internal struct Path
    {
        private ulong _first;
    }
}

/// <summary>Sv32 and Sv39, following "Virtual Address Translation Process" in the privileged manual.</summary>
internal sealed class PageWalker(int xlen, Ram ram, Pmp pmp)
{
    private const ulong Valid = 1 << 0;
    private const ulong Readable = 1 << 1;
    private const ulong Writable = 1 << 2;
    private const ulong Executable = 1 << 3;
    private const ulong User = 1 << 4;
    private const ulong Accessed = 1 << 6;
    private const ulong Dirty = 1 << 7;
    private const ulong Reserved = ulong.MaxValue << 54;
    private const int PpnShift = 10;

    private readonly int _levels = LevelsOf(xlen);
    private readonly int _indexBits = xlen == 32 ? 10 : 9;
    private readonly int _entrySize = xlen / 8;

    public static int LevelsOf(int xlen) => xlen == 32 ? 2 : 3;

    public static bool IsExecutable(ulong pte) => (pte & Executable) != 0;

    public TrapCause? Walk(AddressSpace space, ulong address, Access access, out Translation result)
    {
        if (Locate(space, address, access, out result, out var pte) is { } fault)
        {
            return fault;
        }

        if (result.Depth == 0)
        {
            return null;
        }

        if (!Permits(pte, space, access))
        {
            return access.PageFault();
        }

        result.MissingBits = (byte)(~pte & (access == Access.Store ? Accessed | Dirty : Accessed));
        var leaf = result.Entries[result.Depth - 1];
        return result.MissingBits == 0 || pmp.Allows(leaf, _entrySize, Access.Store, Privilege.Supervisor)
            ? null
            : access.AccessFault();
    }

    /// <summary>Finds the leaf entry, whatever its permissions. The access only picks the kind of fault.</summary>
    public TrapCause? Locate(AddressSpace space, ulong address, Access access, out Translation result, out ulong pte)
    {
        result = new Translation { Physical = address };
        pte = 0;
        if (space.Root == AddressSpace.Bare)
        {
            return null;
        }

        if (xlen == 64 && Alu.Signed((long)address, 39) != (long)address)
        {
            return access.PageFault();
        }

        var next = space.Root;
        for (var level = _levels - 1; level >= 0; level--)
        {
            var shift = Page.Shift + level * _indexBits;
            var entry = next + (address >> shift & ((1UL << _indexBits) - 1)) * (ulong)_entrySize;
            if (!ram.Contains(entry, 1) || !pmp.Allows(entry, _entrySize, Access.Load, Privilege.Supervisor))
            {
                return access.AccessFault();
            }

            result.Entries[result.Depth++] = entry;
            pte = ram.Load(entry, _entrySize);
            if ((pte & (Valid | Reserved)) != Valid || (pte & (Readable | Writable)) == Writable)
            {
                break;
            }

            next = pte >> PpnShift << Page.Shift;
            if ((pte & (Readable | Executable)) != 0)
            {
                var offsetMask = (1UL << shift) - 1;
                result.Physical = next | (address & offsetMask);
                return (next & offsetMask) == 0 ? null : access.PageFault();
            }

            if ((pte & (User | Accessed | Dirty)) != 0)
            {
                break;
            }
        }

        return access.PageFault();
    }

    private static bool Permits(ulong pte, AddressSpace space, Access access)
    {
        var needed = access switch
        {
            Access.Load => space.Mxr ? Readable | Executable : Readable,
            Access.Store => Writable,
            _ => Executable,
        };
        var reachable = (pte & User) == 0
            ? space.Privilege != Privilege.User
            : space.Privilege == Privilege.User || (space.Sum && access != Access.Fetch);
        return reachable && (pte & needed) != 0;
    }
}
