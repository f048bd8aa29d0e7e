using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;

namespace Ccc.Emulator.Scheduling;

/// <summary>
/// Runs a hart that has the machine to itself. When it is in a loop that changes nothing, such as one that polls the
/// UART, whole laps are counted and not run. The result is exactly that of running them, so like a cache this holds no
/// state of the guest's, and it does not matter when it looks.
/// </summary>
internal sealed class Shortcut(Hart hart, Ram ram, Bus bus, SerialConsole console)
{
    private const int PollingSteps = 512;

    // Each look that fails doubles the instructions until the next.
    private const long ShortestGap = 1 << 16;
    private const long LongestGap = 1 << 23;
    private const long LongestGapWhilePolling = 1 << 20;

    private Lap? _lap;
    private long _gap = 16 * ShortestGap;
    private long _sinceLook;

    private Timeline Timeline => hart.Timeline;

    private bool IsObserved =>
        hart.Observers is { WatchInstructions: true } or { WatchMemory: true } or { StopsSlice: not null };

    /// <param name="time">No device has an event before this has passed.</param>
    public StopReason? Run(long time)
    {
        var (start, isPolling) = (Timeline.Now, console.IsPolling);
        var gap = isPolling ? Math.Min(_gap, LongestGapWhilePolling) : _gap;
        if (_sinceLook < gap || time < 4 * PollingSteps || IsObserved)
        {
            var stop = hart.Run(IsObserved ? time : Math.Min(time, Math.Max(gap, ShortestGap)));
            _sinceLook += Timeline.Now - start;
            return stop;
        }

        // The first lap may set the A and D bits of a page, unseen, and the second may act on them.
        var end = Math.Min(start + time, hart.NextTimerOf(ulong.MaxValue) ?? long.MaxValue);
        var steps = isPolling ? PollingSteps : Lap.ShortSteps;
        if (Follow(steps, end, out var stopped) is null || Follow(steps, end, out stopped) is not { } length)
        {
            (_sinceLook, _gap) = (0, Math.Clamp(2 * _gap, ShortestGap, LongestGap));
            return stopped;
        }

        var skipped = (end - Timeline.Now) / length * length;
        console.RepeatPolls(since: Timeline.Now - length, skipped);
        Timeline.Repeat(skipped);
        _gap = 0;
        return null;
    }

    /// <summary>The length of a lap that closes.</summary>
    private long? Follow(int steps, long end, out StopReason? stop)
    {
        var start = Timeline.Now;
        _lap ??= new Lap(hart, ram, bus);
        _lap.Start(steps);
        return _lap.Follow(end, out stop) == LapResult.Closed ? Timeline.Now - start : null;
    }
}
