using Ccc.Emulator.Strict;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>
/// Memory as an instruction sees it: translation, PMP, then RAM or the bus. This is the slow and complete path. It
/// fills the TLBs that the engines read, but only for pages where every access of that kind would succeed.
/// </summary>
internal sealed unsafe class Mmu : IDisposable
{
    /// <summary>The size of the cache blocks that the cbo instructions work on.</summary>
    public const int BlockSize = 64;

    private readonly NativeBlock<HartState> _state;
    private readonly Ram _ram;
    private readonly IBus _bus;
    private readonly Pmp _pmp;
    private readonly PageWalker _walker;
    private readonly Observers _observers;
    private readonly ulong _addressMask;
    private AddressSpace _dataSpace;
    private AddressSpace _fetchSpace;
    private Tlb _dataTlb = null!;

    public Mmu(
        int xlen, NativeBlock<HartState> state, Ram ram, IBus bus, Pmp pmp, PageWalker walker, Observers observers)
    {
        (_state, _ram, _bus, _pmp, _observers) = (state, ram, bus, pmp, observers);
        _addressMask = ulong.MaxValue >> (64 - xlen);
        _walker = walker;
        state.Value.RamOffset = ram.HostOffset;
        Tlbs = new TlbSet(ram, xlen);
    }

    public TlbSet Tlbs { get; }

    public IReferee? Referee { get; set; }

    public Tlb FetchTlb { get; private set; } = null!;

    public PageWalker Walker => _walker;

    /// <summary>Under the <c>strict</c> setting, this judges each access, and has a say in what the TLBs get.</summary>
    public HartMonitor? Strict { get; set; }

    public static ulong BlockStart(ulong address) => address & ~(BlockSize - 1UL);

    public void Select(AddressSpace fetch, AddressSpace data)
    {
        if (fetch.Key != _fetchSpace.Key || data.Key != _dataSpace.Key)
        {
            (_fetchSpace, _dataSpace) = (fetch, data);
            FetchTlb = Tlbs.For(fetch);
            _dataTlb = data.Key == fetch.Key ? FetchTlb : Tlbs.For(data);
            _state.Value.FetchTlb = (nint)FetchTlb.Entries;
            _state.Value.DataTlb = (nint)_dataTlb.Entries;
        }
    }

    /// <summary>Fetches in halves, as the second may lie in another page or not be needed.</summary>
    public Trap? Fetch(ulong pc, out uint raw)
    {
        raw = 0;
        for (var offset = 0; offset < Isa.Instruction.LengthOf(raw); offset += 2)
        {
            var address = (pc + (ulong)offset) & _addressMask;
            if (Attempt(address, 2, Access.Fetch, ramOnly: true, out var translation) is { } trap)
            {
                return trap;
            }

            Commit(address, Access.Fetch, translation);
            raw |= (uint)_ram.Load(translation.Physical, 2) << (8 * offset);
        }

        return null;
    }

    /// <summary>
    /// The physical page from which anything in pc's page may be fetched, if there is one. A mere look ahead fails
    /// where it would have to set the A bit.
    /// </summary>
    public ulong? CodePage(ulong pc, bool lookingAhead)
    {
        if (_observers.WatchPage(pc, WatchKind.Execute)
            || Check(Page.Start(pc), Page.Size, Access.Fetch, ramOnly: true, out var translation) is not null
            || (lookingAhead && translation.MissingBits != 0)
            || Strict?.MayCache(_fetchSpace, pc, Access.Fetch, translation) == false)
        {
            return null;
        }

        SetAccessedAndDirty(translation);
        Tlbs.Depend(FetchTlb, pc, translation);
        return translation.Physical;
    }

    /// <param name="access">Store for the load half of an AMO, which faults as a store does.</param>
    public Trap? Load(ulong address, int size, Access access, out ulong value)
    {
        value = 0;
        if (Tlb.TryFind(TableFor(access), address, size, out var host))
        {
            value = size switch { 8 => *(ulong*)host, 4 => *(uint*)host, 2 => *(ushort*)host, _ => *host };
            return null;
        }

        if (Prepare(address, size, access, out var first, out var second) is { } trap)
        {
            return trap;
        }

        var head = Page.Portion(address, size);
        if (_ram.Contains(first, 1))
        {
            value = _ram.Load(first, head) | (head < size ? _ram.Load(second, size - head) << (8 * head) : 0);
            return null;
        }

        return _bus.TryRead(first, size, out value) ? null : new Trap(access.AccessFault(), address);
    }

    public Trap? Store(ulong address, int size, ulong value)
    {
        if (Tlb.TryFind(TableFor(Access.Store), address, size, out var host))
        {
            Buffer.MemoryCopy(&value, host, size, size);
            return null;
        }

        if (Prepare(address, size, Access.Store, out var first, out var second) is { } trap)
        {
            return trap;
        }

        if (!_ram.Contains(first, 1))
        {
            var accepted = _bus.TryWrite(first, size, Alu.Unsigned((long)value, 8 * size));
            return accepted ? null : new Trap(TrapCause.StoreAccessFault, address);
        }

        var head = Page.Portion(address, size);
        StoreToRam(first, head, value);
        if (head < size)
        {
            StoreToRam(second, size - head, value >> (8 * head));
        }

        return null;
    }

    /// <summary>
    /// There is no cache to clean or invalidate, so only the check is left. It is that of a load, as no page or PMP
    /// entry allows stores alone, but it faults as a store does.
    /// </summary>
    public Trap? ManageBlock(ulong address)
    {
        if (Prepare(BlockStart(address), BlockSize, Access.Load, out _, out _) is not { } trap)
        {
            return null;
        }

        var isPageFault = trap.Cause == TrapCause.LoadPageFault;
        return new Trap(isPageFault ? TrapCause.StorePageFault : TrapCause.StoreAccessFault, address);
    }

    /// <summary>Clears the block of RAM that holds an address.</summary>
    public Trap? ZeroBlock(ulong address)
    {
        var start = BlockStart(address);
        if (Tlb.TryFind(TableFor(Access.Store), start, BlockSize, out var host))
        {
            new Span<byte>(host, BlockSize).Clear();
            return null;
        }

        if (Prepare(start, BlockSize, Access.Store, out var physical, out _) is { } trap)
        {
            return trap with { Value = address };
        }

        if (!_ram.Contains(physical, BlockSize))
        {
            return new Trap(TrapCause.StoreAccessFault, address);
        }

        for (var offset = 0u; offset < BlockSize; offset += sizeof(ulong))
        {
            StoreToRam(physical + offset, sizeof(ulong), 0);
        }

        return null;
    }

    /// <summary>Checks an aligned access that must go to RAM, and says where it goes.</summary>
    public Trap? Locate(ulong address, int size, Access access, out ulong physical)
    {
        if (Tlb.TryFind(TableFor(access), address, size, out var host))
        {
            physical = _ram.AddressOf(host);
            return null;
        }

        var trap = Check(address, size, access, ramOnly: true, out var translation);
        physical = translation.Physical;
        return trap;
    }

    /// <summary>Translates as the running code would, without permissions and without a trace.</summary>
    public bool TryTranslate(ulong address, out ulong physical)
    {
        var isMapped = TryWalk(address, out var translation);
        physical = translation.Physical;
        return isMapped;
    }

    /// <inheritdoc cref="TryTranslate"/>
    public bool TryWalk(ulong address, out Translation translation) =>
        _walker.Locate(_fetchSpace, address, Access.Load, out translation, out _) is null;

    /// <summary>Reads 32 bits of code without a trace, or gives null if they are not in RAM.</summary>
    public uint? Peek(ulong address) => Half(address) | (Half(address + sizeof(ushort)) << 16);

    /// <summary>Reads memory without a trace, or returns false if some of it is not in RAM.</summary>
    public bool TryPeek(ulong address, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var length = Page.Portion(address, bytes.Length);
            if (!TryTranslate(address, out var physical) || !_ram.Contains(physical, (ulong)length))
            {
                return false;
            }

            _ram.Read(physical, bytes[..length]);
            bytes = bytes[length..];
            address += (ulong)length;
        }

        return true;
    }

    public void Dispose() => Tlbs.Dispose();

    private uint? Half(ulong address) => TryTranslate(address, out var physical) && _ram.Contains(physical, 2)
        ? (uint)_ram.Load(physical, sizeof(ushort))
        : null;

    private TlbEntry* TableFor(Access access) => _dataTlb.Entries + (access == Access.Load ? Tlb.Loads : Tlb.Stores);

    /// <summary>Checks both pages of an access before anything changes, so that no store is left half done.</summary>
    private Trap? Prepare(ulong address, int size, Access access, out ulong first, out ulong second)
    {
        (first, second) = (0, 0);
        var head = Page.Portion(address, size);
        if (Attempt(address, head, access, ramOnly: head < size, out var translation) is { } trap)
        {
            return trap;
        }

        if (head < size)
        {
            var rest = (address + (ulong)head) & _addressMask;
            if (Attempt(rest, size - head, access, ramOnly: true, out var next) is { } restTrap)
            {
                return restTrap;
            }

            Commit(rest, access, next);
            second = next.Physical;
        }

        Commit(address, access, translation);
        first = translation.Physical;

        // A store entry also serves the load half of an AMO, so any watch keeps it out.
        if (_ram.Contains(first, 1)
            && _pmp.Allows(Page.Start(first), Page.Size, access, _dataSpace.Privilege)
            && !_observers.WatchPage(address, access == Access.Load ? WatchKind.Read : WatchKind.Access)
            && Referee?.MayCache(address) != false
            && Strict?.MayCache(_dataSpace, address, access, translation) != false)
        {
            Tlbs.FillData(_dataTlb, address, translation, access);
        }

        return null;
    }

    /// <summary>Checks an instruction's access. A finding travels as a trap, which the hart never takes.</summary>
    private Trap? Attempt(ulong address, int size, Access access, bool ramOnly, out Translation translation)
    {
        var trap = Check(address, size, access, ramOnly, out translation);
        var space = access == Access.Fetch ? _fetchSpace : _dataSpace;
        return Strict?.Stops(space, address, size, access, translation, succeeds: trap is null) == true
            ? new Trap(access.AccessFault(), address)
            : trap;
    }

    private void Commit(ulong address, Access access, in Translation translation)
    {
        SetAccessedAndDirty(translation);
        Strict?.NoteUse(address, access, translation);
    }

    private Trap? Check(ulong address, int size, Access access, bool ramOnly, out Translation translation)
    {
        var space = access == Access.Fetch ? _fetchSpace : _dataSpace;
        if (_walker.Walk(space, address, access, out translation) is { } cause)
        {
            return new Trap(cause, address);
        }

        var allowed = _pmp.Allows(translation.Physical, size, access, space.Privilege)
            && (!ramOnly || _ram.Contains(translation.Physical, 1));
        return allowed ? null : new Trap(access.AccessFault(), address);
    }

    private void SetAccessedAndDirty(in Translation translation)
    {
        if (translation.MissingBits == 0)
        {
            return;
        }

        // Setting these bits cannot make a TLB entry wrong, so it need not disturb a mere page table.
        var leaf = translation.Entries[translation.Depth - 1];
        if (Strict is not null)
        {
            Strict.StoreForWalker(leaf, _ram.Load(leaf, 1) | translation.MissingBits);
        }
        else if (_ram.Pages.IsOnlyPageTable(leaf))
        {
            *_ram.Pointer(leaf) |= translation.MissingBits;
        }
        else
        {
            _ram.Store(leaf, 1, _ram.Load(leaf, 1) | translation.MissingBits);
        }
    }

    private void StoreToRam(ulong physical, int size, ulong value)
    {
        if (Strict is null)
        {
            _ram.Store(physical, size, value);
        }
        else
        {
            Strict.Store(physical, size, value);
        }

        _ram.Pages.AfterStore(physical, size);
    }
}
