using System.Runtime.CompilerServices;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>The outcome of a walk. Nothing has changed in memory yet.</summary>
internal struct Translation
{
    public ulong Physical;

    /// <summary>The A and D bits that the access has to set in the last entry.</summary>
    public byte MissingBits;

    /// <summary>How many levels the tables have. A superpage is found at a lesser <see cref="Depth"/>.</summary>
    public byte Levels;

    /// <summary>The addresses of the page-table entries that were read.</summary>
    public Path Entries;
    public int Depth;

    [InlineArray(5)]
    internal struct Path
    {
        private ulong _first;
    }
}

/// <summary>Sv32 to Sv57, following "Virtual Address Translation Process" in the privileged manual.</summary>
/// <param name="allowsMemoryTypes">Reads menvcfg.PBMTE.</param>
internal sealed class PageWalker(IsaProfile isa, Ram ram, Pmp pmp, Func<bool> allowsMemoryTypes)
{
    public const ulong Global = 1 << 5;
    public const ulong Accessed = 1 << 6;
    public const ulong Dirty = 1 << 7;

    private const ulong Valid = 1 << 0;
    private const ulong Readable = 1 << 1;
    private const ulong Writable = 1 << 2;
    private const ulong Executable = 1 << 3;
    private const ulong User = 1 << 4;
    private const ulong UpperBits = ulong.MaxValue << 54;
    private const ulong MemoryType = 3UL << 61;
    private const ulong Napot = 1UL << 63;
    private const int PpnShift = 10;

    private readonly int _indexBits = isa.Xlen == 32 ? 10 : 9;
    private readonly int _entrySize = isa.Xlen / 8;

    public static bool IsExecutable(ulong pte) => (pte & Executable) != 0;

    public static bool IsLeaf(ulong pte) => (pte & (Readable | Executable)) != 0;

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
        if (result.MissingBits == 0)
        {
            return null;
        }

        if (isa.Has(Extension.Svade))
        {
            return access.PageFault();
        }

        var leaf = result.Entries[result.Depth - 1];
        return pmp.Allows(leaf, _entrySize, Access.Store, Privilege.Supervisor) ? null : access.AccessFault();
    }

    /// <summary>Finds the leaf entry, whatever its permissions. The access only picks the kind of fault.</summary>
    public TrapCause? Locate(AddressSpace space, ulong address, Access access, out Translation result, out ulong pte)
    {
        result = new Translation { Physical = address, Levels = space.Levels };
        pte = 0;
        if (space.Root == AddressSpace.Bare)
        {
            return null;
        }

        if (_entrySize == sizeof(ulong) && Alu.Signed((long)address, Page.Shift + 9 * space.Levels) != (long)address)
        {
            return access.PageFault();
        }

        var next = space.Root;
        for (var level = space.Levels - 1; level >= 0; level--)
        {
            var shift = Page.Shift + level * _indexBits;
            var entry = next + (address >> shift & ((1UL << _indexBits) - 1)) * (ulong)_entrySize;
            if (!ram.Contains(entry, 1) || !pmp.Allows(entry, _entrySize, Access.Load, Privilege.Supervisor))
            {
                return access.AccessFault();
            }

            result.Entries[result.Depth++] = entry;
            pte = ram.Load(entry, _entrySize);
            if ((pte & UpperBits) != 0)
            {
                pte = WithoutUpperBits(pte, address, level);
            }

            if ((pte & Valid) == 0 || (pte & (Readable | Writable)) == Writable)
            {
                break;
            }

            next = pte >> PpnShift << Page.Shift;
            if (IsLeaf(pte))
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

    /// <summary>The plain entry that one of Svpbmt or Svnapot stands for. A reserved one gives zero.</summary>
    private ulong WithoutUpperBits(ulong pte, ulong address, int level)
    {
        // The only size is 64 KiB, which is 16 pages and is marked by 1000 at the end of the page number.
        const ulong PageInRange = 15;
        const ulong SizeMark = 8;
        var mayBeNapot = isa.Has(Extension.Svnapot) && level == 0 && (pte >> PpnShift & PageInRange) == SizeMark;

        // All memory behaves alike here, so a type is only checked. The last of the four is reserved.
        var mayHaveType = allowsMemoryTypes() && (pte & MemoryType) != MemoryType;
        var allowed = (mayBeNapot ? Napot : 0) | (mayHaveType ? MemoryType : 0);
        if (!IsLeaf(pte) || (pte & UpperBits & ~allowed) != 0)
        {
            return 0;
        }

        var plain = pte & ~UpperBits;
        var page = address >> Page.Shift & PageInRange;
        return (pte & Napot) == 0 ? plain : (plain & ~(PageInRange << PpnShift)) | (page << PpnShift);
    }

    public static bool Permits(ulong pte, AddressSpace space, Access access)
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
