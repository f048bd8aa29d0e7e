using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Cpu;

[Flags]
internal enum WatchKind
{
    Read = Memory.Access.Load,
    Write = Memory.Access.Store,
    Access = Read | Write,
}

/// <summary>A watchpoint that stopped the hart, and the first of its addresses that the instruction touches.</summary>
internal readonly record struct WatchHit(ulong Address, WatchKind Kind);

/// <summary>
/// A debugger's breakpoints and watchpoints, by virtual address. Their pages stay out of the TLBs, so both engines
/// take the slow path there and guest memory is never patched. Each stops the hart before its instruction runs, and
/// running again goes past it.
/// </summary>
internal sealed class Breakpoints
{
    private readonly List<Point> _points = [];
    private (long Time, ulong Pc) _lastBreak = (-1, 0);
    private (long Time, ulong Pc) _lastWatch = (-1, 0);

    public event Action? Added;

    public WatchHit? LastHit { get; private set; }

    public bool IsEmpty => _points.Count == 0;

    public void Add(ulong address) => Add(new Point(address, 1, (int)Access.Fetch));

    public void Remove(ulong address) => _points.Remove(new Point(address, 1, (int)Access.Fetch));

    public void AddWatch(ulong address, ulong length, WatchKind kind) => Add(new Point(address, length, (int)kind));

    public void RemoveWatch(ulong address, ulong length, WatchKind kind) =>
        _points.Remove(new Point(address, length, (int)kind));

    public void Clear() => _points.Clear();

    /// <summary>A store entry also serves the load half of an AMO, so a watched page has neither kind.</summary>
    public bool Covers(ulong address, Access access) =>
        Find(Page.Start(address), Page.Size, access == Access.Fetch ? (int)access : (int)WatchKind.Access) is not null;

    public bool StopsFetch(long time, ulong pc)
    {
        if (Find(pc, 1, (int)Access.Fetch) is null || _lastBreak == (time, pc))
        {
            return false;
        }

        (_lastBreak, LastHit) = ((time, pc), null);
        return true;
    }

    public bool StopsAccess(long time, ulong pc, ulong address, int size, WatchKind kind)
    {
        if (Find(address, (ulong)size, (int)kind) is not { } point || _lastWatch == (time, pc))
        {
            return false;
        }

        _lastWatch = (time, pc);
        LastHit = new WatchHit(Math.Max(address, point.Address), (WatchKind)point.Accesses);
        return true;
    }

    private void Add(Point point)
    {
        _points.Add(point);
        Added?.Invoke();
    }

    private Point? Find(ulong address, ulong length, int accesses)
    {
        foreach (var point in _points)
        {
            var overlaps = address - point.Address < point.Length || point.Address - address < length;
            if (overlaps && (point.Accesses & accesses) != 0)
            {
                return point;
            }
        }

        return null;
    }

    private sealed record Point(ulong Address, ulong Length, int Accesses);
}
