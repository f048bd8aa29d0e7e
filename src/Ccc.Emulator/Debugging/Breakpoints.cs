using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Debugging;

/// <summary>A breakpoint or watchpoint. Its <c>Type</c> and <c>Length</c> are those of GDB's Z packet.</summary>
internal sealed record Point(int Type, ulong Address, ulong Length)
{
    /// <summary>Zero for a type that the protocol does not have.</summary>
    public WatchKind Kind => Type switch
    {
        0 or 1 => WatchKind.Execute,
        2 => WatchKind.Write,
        3 => WatchKind.Read,
        4 => WatchKind.Access,
        _ => 0,
    };

    public bool Overlaps(ulong address, ulong length) =>
        address - Address < (Kind == WatchKind.Execute ? 1 : Length) || Address - address < length;
}

/// <summary>
/// Stops one machine at a debugger's points, by virtual address, without patching guest memory. Each stops the hart
/// before its instruction runs, and running again goes past it.
/// </summary>
internal sealed class Breakpoints(List<Point> points) : Observer
{
    private (long Time, ulong Pc) _lastBreak = (-1, 0);
    private (long Time, ulong Pc) _lastWatch = (-1, 0);

    /// <summary>The point that last stopped the hart, and the first of its addresses that was to be touched.</summary>
    public (WatchKind Kind, ulong Address) LastHit { get; private set; }

    public override bool WatchesMemory => true;

    public override bool WatchesPage(ulong address, WatchKind kind) =>
        Find(Page.Start(address), Page.Size, kind) is not null;

    public override bool StopsAccess(Hart hart, ulong address, int size, WatchKind kind)
    {
        ref var last = ref kind == WatchKind.Execute ? ref _lastBreak : ref _lastWatch;
        var here = (hart.Timeline.Now, hart.Pc);
        if (Find(address, (ulong)size, kind) is not { } point || last == here)
        {
            return false;
        }

        last = here;
        LastHit = (point.Kind, Math.Max(address, point.Address));
        return true;
    }

    private Point? Find(ulong address, ulong length, WatchKind kind)
    {
        foreach (var point in points)
        {
            if ((point.Kind & kind) != 0 && point.Overlaps(address, length))
            {
                return point;
            }
        }

        return null;
    }
}
