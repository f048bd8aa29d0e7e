using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// Runs backwards, which means finding the last moment at which the run would have stopped. It repeats the stretch
/// between two checkpoints and notes each hit, and takes the stretch before that for as long as it has found none.
/// </summary>
internal sealed class ReverseRun(RunHistory history, Resumption resumption, List<Point> points)
{
    /// <summary>How often it looks for Ctrl+C.</summary>
    private const long Slice = 1_000_000;

    private (long Instruction, Hit Hit)? _found;

    /// <summary>Where the present slice began, if it is the stepped hart's.</summary>
    private long? _steppedSince;

    /// <param name="goal">A count of instructions at which to stop, if it has been passed.</param>
    /// <param name="isInterrupted">Asked often.</param>
    public StopReply Run(long? goal, Func<bool> isInterrupted)
    {
        var end = history.Shown.Instructions;
        var hasGoal = goal < end && goal >= history.Start;
        var start = hasGoal ? goal!.Value : history.Start;
        if (end > start)
        {
            history.Approach(end - 1);
        }

        // With nothing to look for, there is no need to look.
        end = points.Count == 0 && resumption.Stepped is null ? start : end;
        while (end > start)
        {
            var replica = history.RewindBefore(end - 1);
            var from = Math.Max(start, replica.Machine.Instructions);
            replica.RunTo(from);
            if (!Search(replica, end, isInterrupted))
            {
                return StopBefore(end) with { Signal = Signal.Interrupt };
            }

            if (_found is var (instruction, hit))
            {
                // As it does going forwards, a watchpoint stops short of its access. The debugger steps over that.
                StopBefore(instruction);
                history.Past!.RunTo(hit.Kind == WatchKind.Execute ? instruction : instruction + 1);
                history.ReturnIfCaughtUp();
                return StopReply.For(hit);
            }

            end = from;
        }

        return StopBefore(start) with { Detail = hasGoal ? "" : StopReply.StartOfHistory };
    }

    private StopReply StopBefore(long instruction)
    {
        if (instruction < history.Present.Instructions)
        {
            var replica = history.Approach(instruction);
            replica.RunTo(instruction);
            replica.Poise();
        }
        else
        {
            history.Return();
        }

        return new StopReply(resumption.HartToShow(history.Shown));
    }

    /// <summary>False if it was interrupted.</summary>
    private bool Search(Replica replica, long end, Func<bool> isInterrupted)
    {
        var machine = replica.Machine;
        var breakpoints = new Breakpoints(points, hit => Note(machine.Instructions, hit));
        breakpoints.Attach(machine);
        machine.StopsSlice = resumption.Stepped is null ? null : hart => NoteSlice(machine.Instructions, hart);
        while (machine.Instructions < end && !isInterrupted())
        {
            replica.RunTo(Math.Min(end, machine.Instructions + Slice));
        }

        NoteSlice(machine.Instructions, next: null);
        machine.StopsSlice = null;
        machine.StopObserving(breakpoints);
        return machine.Instructions == end;
    }

    /// <summary>Never stops the replica, and nor does <see cref="NoteSlice"/>.</summary>
    private bool Note(long instruction, Hit hit)
    {
        _found = resumption.Includes(hit.Hart) ? (instruction, hit) : _found;
        return false;
    }

    /// <summary>The last instruction of each of the stepped hart's slices counts as having a breakpoint.</summary>
    private bool NoteSlice(long start, Hart? next)
    {
        if (_steppedSince < start && _found?.Instruction != start - 1)
        {
            Note(start - 1, new Hit(resumption.Stepped!.Value, WatchKind.Execute, Address: 0));
        }

        _steppedSince = next is not null && next.Id == resumption.Stepped ? start : null;
        return false;
    }
}
