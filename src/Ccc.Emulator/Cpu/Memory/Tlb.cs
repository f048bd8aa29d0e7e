using System.Runtime.CompilerServices;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>A tag of zero matches nothing.</summary>
internal struct TlbEntry
{
    public const int SizeShift = 4;

    public ulong Tag;
    public ulong Value;
}

/// <summary>
/// What is known about one <see cref="AddressSpace"/>: four direct-mapped tables in one block of native memory.
/// A page's tag is its last address, so tagging an access by its last byte also catches one that leaves the page.
/// Every index is masked to its table, and a data entry only ever leads into the page of RAM that it was made for.
/// </summary>
internal sealed unsafe class Tlb(int number) : IDisposable
{
    /// <summary>Enough to cover 128 MiB. Only the parts in use take memory.</summary>
    public const int DataEntries = 1 << 15;
    public const int CodeEntries = 1 << 10;
    public const int RegionEntries = 1 << 12;

    /// <summary>In these two, a value added to a guest address gives the host's.</summary>
    public const int Loads = 0;
    public const int Stores = Loads + DataEntries;

    /// <summary>Here a value is the page's decoded instructions.</summary>
    public const int Code = Stores + DataEntries;

    /// <summary>Here a tag is a pc with its low bit set, and a value is the number of the code compiled for it.</summary>
    public const int Regions = Code + CodeEntries;

    private readonly NativeBlock<TlbEntry> _block = new(Regions + RegionEntries);

    // The entries in use, so that a flush costs what was filled and not what could be.
    private readonly List<int> _filledData = [];
    private readonly List<int> _filledCode = [];

    /// <summary>This TLB's bit in a set of them.</summary>
    public uint Bit { get; } = 1u << number;

    public TlbEntry* Entries => _block.Pointer;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong TagOf(ulong address) => address | Page.OffsetMask;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int DataIndex(ulong address) => (int)(address >> Page.Shift) & (DataEntries - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CodeIndex(ulong pc) => Code + ((int)(pc >> Page.Shift) & (CodeEntries - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int RegionIndex(ulong pc) => Regions + ((int)(pc >> 1) & (RegionEntries - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryFind(TlbEntry* table, ulong address, int size, out byte* host)
    {
        var entry = table + (nuint)(address >> Page.Shift & (DataEntries - 1));
        host = (byte*)(address + entry->Value);
        return entry->Tag == TagOf(address + (ulong)size - 1);
    }

    public void Fill(int index, ulong tag, ulong value)
    {
        ref var entry = ref Entries[index];
        if (entry.Tag == 0)
        {
            (index < Code ? _filledData : _filledCode).Add(index);
        }

        entry = new TlbEntry { Tag = tag, Value = value };
    }

    /// <summary>Drops a store entry if it leads to the given page of the host.</summary>
    public void RevokeStore(int dataIndex, byte* page)
    {
        // A tag that no page has, but not zero, because the entry is still listed as filled.
        const ulong Revoked = 1;
        ref var entry = ref Entries[Stores + dataIndex];
        if (entry.Tag > Revoked && Page.Start(entry.Tag) + entry.Value == (ulong)page)
        {
            entry.Tag = Revoked;
        }
    }

    public void Flush()
    {
        Clear(_filledData);
        FlushCode();
    }

    public void FlushCode() => Clear(_filledCode);

    public void Dispose() => _block.Dispose();

    private void Clear(List<int> filled)
    {
        foreach (var index in filled)
        {
            Entries[index].Tag = 0;
        }

        filled.Clear();
    }
}
