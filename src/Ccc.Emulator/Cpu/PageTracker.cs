using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// Knows which pages of RAM are guarded, which means that someone must see each write to them. No hart's TLB holds a
/// store entry for such a page. Guards are counted, so one client cannot take away another's.
/// </summary>
internal sealed class PageTracker(int pageCount)
{
    private readonly Guards[] _guards = new Guards[pageCount];
    private readonly List<StoreWatch> _watches = [];

    /// <summary>Raised as a page gets its first guard. Every TLB must then drop its store entries for it.</summary>
    public event Action<ulong>? Guarding;

    /// <summary>Raised before a write to a guarded page, with the address and length of the part in it.</summary>
    public event Action<ulong, int>? Overwriting;

    public bool IsGuarded(ulong physical) => GuardsOf(physical).All > 0;

    public bool IsOnlyPageTable(ulong physical) => GuardsOf(physical).All == GuardsOf(physical).AsPageTable;

    public void Guard(ulong physical, bool asPageTable = false)
    {
        ref var guards = ref GuardsOf(physical);
        guards.AsPageTable += asPageTable ? (byte)1 : (byte)0;
        if (guards.All++ == 0)
        {
            Guarding?.Invoke(physical);
        }
    }

    public void Release(ulong physical, bool asPageTable = false)
    {
        ref var guards = ref GuardsOf(physical);
        guards.AsPageTable -= asPageTable ? (byte)1 : (byte)0;
        guards.All--;
    }

    /// <summary>Calls back after each store by a hart to a range of RAM. A device's writes do not count.</summary>
    public void WatchStores(ulong physical, int length, Action stored)
    {
        _watches.Add(new StoreWatch(physical, physical + (ulong)length, stored));
        for (var page = Page.Start(physical); page < physical + (ulong)length; page += Page.Size)
        {
            Guard(page);
        }
    }

    public bool IsWatched(ulong physical, int size) =>
        _watches.Count > 0 && _watches.Exists(watch => physical < watch.End && physical + (ulong)size > watch.Start);

    public void BeforeWrite(ulong physical, int length)
    {
        if (IsGuarded(physical))
        {
            Overwriting?.Invoke(physical, length);
        }
    }

    public void AfterStore(ulong physical, int size)
    {
        foreach (var (start, end, stored) in _watches)
        {
            if (physical < end && physical + (ulong)size > start)
            {
                stored();
            }
        }
    }

    private ref Guards GuardsOf(ulong physical) => ref _guards[Ram.PageIndex(physical)];

    private record struct Guards(byte All, byte AsPageTable);

    private sealed record StoreWatch(ulong Start, ulong End, Action Stored);
}
