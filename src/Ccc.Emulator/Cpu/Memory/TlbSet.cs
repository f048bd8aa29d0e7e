using System.Numerics;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>
/// The TLBs of the address spaces used lately, kept true to the page tables: a page that a walk has read is guarded,
/// and writing it drops the entries that rest on it. The guest can therefore never see a TLB, whichever engine
/// filled it, and neither sfence.vma nor a switch of satp throws anything away.
/// </summary>
internal sealed unsafe class TlbSet : IDisposable
{
    public const int Capacity = 32;

    /// <summary>A table written this often with no walk in between is being rebuilt or reused, and is let go.</summary>
    private const int MaxSingleWrites = 8;

    private readonly Ram _ram;
    private readonly Tlb[] _tlbs = new Tlb[Capacity];
    private readonly ulong[] _keys = new ulong[Capacity];
    private readonly long[] _lastUse = new long[Capacity];
    private readonly NativeBlock<PageUsers> _pages;
    private readonly int _pteSize;
    private int _count;
    private long _uses;

    public TlbSet(Ram ram, int xlen)
    {
        _pteSize = xlen / 8;
        _ram = ram;
        _pages = new NativeBlock<PageUsers>((ulong)ram.PageCount);
        ram.Pages.Guarding += RevokeWriters;
        ram.Pages.Overwriting += FlushWalkers;
    }

    /// <summary>
    /// Whether every data entry so far has led to the physical page of the same address, as in firmware. When that
    /// ends, so does every <see cref="Tlb.CodeEpoch"/>. A 32-bit host makes no use of it.
    /// </summary>
    public bool IsIdentity { get; private set; } = Environment.Is64BitProcess;

    public Tlb For(AddressSpace space)
    {
        var key = space.Key;
        var number = _count - 1;
        while (number >= 0 && _keys[number] != key)
        {
            number--;
        }

        if (number < 0)
        {
            number = _count < Capacity ? _count++ : LeastRecentlyUsed();
            (_tlbs[number] ??= new Tlb(number)).Flush();
            _keys[number] = key;
        }

        _lastUse[number] = ++_uses;
        return _tlbs[number];
    }

    /// <summary>Notes that the TLB is about to hold something that rests on this walk.</summary>
    public void Depend(Tlb tlb, ulong address, in Translation translation)
    {
        for (var level = 0; level < translation.Depth; level++)
        {
            var pte = translation.Entries[level];
            ref var users = ref UsersOf(pte);
            if (users.Walkers == 0)
            {
                _ram.Pages.Guard(pte, asPageTable: true);
            }

            var mapsOnePage = level == translation.Levels - 1;
            var first = Tlb.DataIndex(address) - Page.Offset(pte) / _pteSize;
            users.FirstMapped = mapsOnePage && (users.Walkers == 0 || users.FirstMapped == first) ? first : -1;
            users.Walkers |= tlb.Bit;
            users.SingleWrites = 0;
        }
    }

    public void FillData(Tlb tlb, ulong address, in Translation translation, Access access)
    {
        if (IsIdentity && address != translation.Physical)
        {
            IsIdentity = false;
            FlushCode();
        }

        Depend(tlb, address, translation);
        var index = Tlb.DataIndex(address);
        var host = (ulong)_ram.Pointer(Page.Start(translation.Physical));
        if (access == Access.Load)
        {
            tlb.Fill(Tlb.Loads + index, Page.Start(address), host);
        }
        else if (!_ram.Pages.IsGuarded(translation.Physical))
        {
            NoteWriter(tlb, translation.Physical, index);
            tlb.Fill(Tlb.Stores + index, Page.Start(address), host);
        }
    }

    public void FlushCode(uint tlbs = uint.MaxValue)
    {
        for (tlbs &= InUse; tlbs != 0; tlbs &= tlbs - 1)
        {
            First(tlbs).FlushCode();
        }
    }

    public void FlushData()
    {
        foreach (var tlb in _tlbs.AsSpan(0, _count))
        {
            tlb.FlushData();
        }
    }

    public void Flush(uint tlbs = uint.MaxValue)
    {
        for (tlbs &= InUse; tlbs != 0; tlbs &= tlbs - 1)
        {
            First(tlbs).Flush();
        }
    }

    public void Dispose()
    {
        _ram.Pages.Guarding -= RevokeWriters;
        _ram.Pages.Overwriting -= FlushWalkers;
        _pages.Dispose();
        foreach (var tlb in _tlbs.AsSpan(0, _count))
        {
            tlb.Dispose();
        }
    }

    private uint InUse => (uint)((1UL << _count) - 1);

    private Tlb First(uint tlbs) => _tlbs[BitOperations.TrailingZeroCount(tlbs)];

    /// <summary>The page is in RAM: a walk has read it, or the page tracker has looked it up.</summary>
    private ref PageUsers UsersOf(ulong physical) => ref _pages.Pointer[Ram.PageIndex(physical)];

    private int LeastRecentlyUsed()
    {
        var oldest = 0;
        for (var number = 1; number < Capacity; number++)
        {
            oldest = _lastUse[number] < _lastUse[oldest] ? number : oldest;
        }

        return oldest;
    }

    /// <summary>A page is writable under two virtual addresses at most, so revoking it never takes a search.</summary>
    private void NoteWriter(Tlb tlb, ulong physical, int index)
    {
        ref var users = ref UsersOf(physical);
        if (index != users.NewerIndex && index != users.OlderIndex)
        {
            Revoke(users.Writers, users.OlderIndex, physical);
            (users.OlderIndex, users.NewerIndex) = (users.NewerIndex, (ushort)index);
        }

        users.Writers |= tlb.Bit;
    }

    /// <summary>Sends every later store to this page down the slow path.</summary>
    private void RevokeWriters(ulong physical)
    {
        ref var users = ref UsersOf(physical);
        Revoke(users.Writers, users.NewerIndex, physical);
        Revoke(users.Writers, users.OlderIndex, physical);
        users.Writers = 0;
    }

    private void Revoke(uint tlbs, int index, ulong physical)
    {
        for (; tlbs != 0; tlbs &= tlbs - 1)
        {
            First(tlbs).RevokeStore(index, _ram.Pointer(Page.Start(physical)));
        }
    }

    private void FlushWalkers(ulong physical, int length)
    {
        ref var users = ref UsersOf(physical);
        if (users.Walkers == 0)
        {
            return;
        }

        var slot = Page.Offset(physical) / _pteSize;
        var isOnePte = slot == (Page.Offset(physical) + length - 1) / _pteSize;
        if (!isOnePte || users.FirstMapped < 0 || users.SingleWrites++ == MaxSingleWrites)
        {
            Flush(users.Walkers);
            users.Walkers = 0;
            _ram.Pages.Release(physical, asPageTable: true);
            return;
        }

        // A page fault changes one entry, and need not cost the others.
        for (var tlbs = users.Walkers; tlbs != 0; tlbs &= tlbs - 1)
        {
            First(tlbs).RevokeData(users.FirstMapped + slot);
        }

        if (PageWalker.IsExecutable(*_ram.Pointer(Page.Start(physical) + (ulong)(slot * _pteSize))))
        {
            FlushCode(users.Walkers);
        }
    }

    private struct PageUsers
    {
        /// <summary>The TLBs that read this page as a page table.</summary>
        public uint Walkers;

        /// <summary>
        /// The data index of the first page that it maps, or -1 if it maps more than single pages there.
        /// </summary>
        public int FirstMapped;
        public int SingleWrites;

        /// <summary>The TLBs that may hold a store entry for this page, and where.</summary>
        public uint Writers;
        public ushort NewerIndex;
        public ushort OlderIndex;
    }
}
