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

/// <summary>A hart is about to run an instruction that touches a point, first at this address.</summary>
internal readonly record struct Hit(int Hart, WatchKind Kind, ulong Address);

/// <summary>
/// Finds the instructions that touch a debugger's points, by virtual address, without patching guest memory. As with
/// hardware, a point stops the same instruction again until it is taken out, which debuggers do to step past it.
/// </summary>
/// <param name="stops">Decides whether a hit stops the run.</param>
internal sealed class Breakpoints(List<Point> points, Func<Hit, bool> stops) : Observer
{
    /// <summary>The one point that need not slow down its whole page.</summary>
    private readonly Point? _exact = points.Find(point => point is { Kind: WatchKind.Write, Length: > 0 }
        && point.Length <= (ulong)(Page.Size - Page.Offset(point.Address)));

    public override bool WatchesMemory => true;

    public override WatchedRange? WatchedStores => _exact is null ? null : new(_exact.Address, (int)_exact.Length);

    public override bool WatchesPage(ulong address, WatchKind kind) =>
        Find(Page.Start(address), Page.Size, kind, except: _exact) is not null;

    public override bool StopsAccess(Hart hart, ulong address, int size, WatchKind kind) =>
        Find(address, (ulong)size, kind) is { } point
        && stops(new Hit(hart.Id, point.Kind, Math.Max(address, point.Address)));

    public void Attach(Machine machine)
    {
        if (points.Count > 0)
        {
            machine.Observe(this);
        }
    }

    private Point? Find(ulong address, ulong length, WatchKind kind, Point? except = null)
    {
        foreach (var point in points)
        {
            if ((point.Kind & kind) != 0 && point.Overlaps(address, length) && point != except)
            {
                return point;
            }
        }

        return null;
    }
}
