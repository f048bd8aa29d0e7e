using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Debugging;

/// <summary>Watches one resumption for its end, first on the replica if it starts in the past.</summary>
internal sealed class ForwardRun : IDisposable
{
    private readonly Resumption _resumption;
    private readonly Breakpoints _breakpoints;

    /// <summary>A step leaves the breakpoint at which it starts.</summary>
    private readonly Hit? _leaving;

    private Machine _machine;
    private bool _hasStepBegun;
    private Hit? _hit;

    /// <param name="goal">A count of instructions at which to stop, if it is still to come.</param>
    public ForwardRun(Machine machine, Resumption resumption, List<Point> points, long? goal)
    {
        (_machine, _resumption) = (machine, resumption);
        _breakpoints = new Breakpoints(points, Stops);
        _leaving = resumption.Stepped is { } hart ? new Hit(hart, WatchKind.Execute, machine.Harts[hart].Pc) : null;
        End = goal > machine.Instructions ? goal.Value : long.MaxValue;
        MoveTo(machine);
    }

    /// <summary>The count of instructions not to pass. A step sets it as its hart gets a turn.</summary>
    public long End { get; private set; }

    /// <summary>Null while the run is to go on.</summary>
    public StopReply? Stop =>
        _hit is { } hit ? StopReply.For(hit)
        : _machine.Instructions >= End ? new StopReply(_resumption.HartToShow(_machine))
        : null;

    public void MoveTo(Machine machine)
    {
        Dispose();
        _machine = machine;
        _breakpoints.Attach(machine);
        machine.StopsSlice = _resumption.Stepped is null ? null : BeginsStep;
    }

    public void Dispose()
    {
        _machine.StopObserving(_breakpoints);
        _machine.StopsSlice = null;
    }

    private bool BeginsStep(Hart hart)
    {
        var begins = !_hasStepBegun && hart.Id == _resumption.Stepped;
        _hasStepBegun |= begins;
        End = begins ? _machine.Instructions + 1 : End;
        return begins;
    }

    private bool Stops(Hit hit)
    {
        _hit = _resumption.Includes(hit.Hart) && hit != _leaving ? hit : null;
        return _hit is not null;
    }
}
