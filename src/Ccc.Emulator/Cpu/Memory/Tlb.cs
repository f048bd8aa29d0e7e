using System.Runtime.CompilerServices;

namespace Ccc.Emulator.Cpu.Memory;

internal struct TlbEntry
{
    public const int SizeShift = 4;

    public ulong Tag;
    public ulong Value;
}

/// <summary>
/// What is known about one <see cref="AddressSpace"/>: three direct-mapped tables in one block of native memory.
/// A page's tag is its address, so one subtraction tells whether an access is in it, and where. Every index is
/// masked to its table, and a data entry only ever leads into the page of RAM that it was made for.
/// </summary>
internal sealed unsafe class Tlb : IDisposable
{
    /// <summary>Enough to cover 128 MiB. Only the parts in use take memory.</summary>
    public const int DataEntries = 1 << 15;
    public const int CodeEntries = 1 << 13;

    /// <summary>In these two, a value is the host's address of the page.</summary>
    public const int Loads = 0;
    public const int Stores = Loads + DataEntries;

    /// <summary>Here a value leads to the page's decoded instructions.</summary>
    public const int Code = Stores + DataEntries;

    private static readonly Spares<TlbEntry> Flushed = new(capacity: 32);

    private NativeBlock<TlbEntry>? _block = Flushed.Take() ?? new(Code + CodeEntries);

    // The entries in use, so that a flush costs what was filled and not what could be.
    private readonly List<int> _filledData = [];
    private readonly List<int> _filledCode = [];

    public Tlb(int number)
    {
        Bit = 1u << number;
        CodeEpoch = number + 1;
        Entries[Loads].Tag = Entries[Stores].Tag = Entries[Code].Tag = EmptyTag(0);
    }

    /// <summary>This TLB's bit in a set of them.</summary>
    public uint Bit { get; }

    /// <summary>Changes whenever the code table is flushed. It is never zero, and no two TLBs share a value.</summary>
    public long CodeEpoch { get; private set; }

    public TlbEntry* Entries => _block!.Pointer;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int DataIndex(ulong address) => (int)(address >> Page.Shift) & (DataEntries - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CodeIndex(ulong pc) => Code + ((int)(pc >> Page.Shift) & (CodeEntries - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryFind(TlbEntry* table, ulong address, int size, out byte* host)
    {
        var entry = table + (nuint)(address >> Page.Shift & (DataEntries - 1));
        host = (byte*)(address - entry->Tag + entry->Value);
        return address - entry->Tag <= (ulong)(Page.Size - size);
    }

    /// <summary>Makes an address's data entry miss, until the caller puts back the tag that this returns.</summary>
    public static ulong Hide(TlbEntry* entry, ulong address)
    {
        var tag = entry->Tag;
        entry->Tag = EmptyTag(DataIndex(address));
        return tag;
    }

    public void Fill(int index, ulong tag, ulong value)
    {
        ref var entry = ref Entries[index];
        if (entry.Value == 0)
        {
            (index < Code ? _filledData : _filledCode).Add(index);
        }

        entry = new TlbEntry { Tag = tag, Value = value };
    }

    /// <summary>Drops a store entry if it leads to the given page of the host. It stays listed as filled.</summary>
    public void RevokeStore(int dataIndex, byte* page)
    {
        ref var entry = ref Entries[Stores + dataIndex];
        if (entry.Value == (ulong)page)
        {
            entry.Tag = EmptyTag(dataIndex);
        }
    }

    /// <summary>Drops whatever is known about the pages with this index.</summary>
    public void RevokeData(int dataIndex) =>
        Entries[Loads + dataIndex].Tag = Entries[Stores + dataIndex].Tag = EmptyTag(dataIndex);

    public void Flush()
    {
        FlushData();
        FlushCode();
    }

    public void FlushData() => Clear(_filledData);

    public void FlushCode()
    {
        Clear(_filledCode);
        CodeEpoch += TlbSet.Capacity;
    }

    public void Dispose()
    {
        if (_block is not null)
        {
            Flush();
            Flushed.Give(_block);
            _block = null;
        }
    }

    /// <summary>Zero is the tag of page 0, which can only be found first in a table. There we use page 1's.</summary>
    private static ulong EmptyTag(int index) => index % DataEntries == 0 ? Page.Size : 0u;

    private void Clear(List<int> filled)
    {
        foreach (var index in filled)
        {
            Entries[index] = new TlbEntry { Tag = EmptyTag(index) };
        }

        filled.Clear();
    }
}
