using Ccc.Emulator;

namespace Ccc.Hosting;

/// <summary>
/// Runs a machine for a person, with virtual time following the wall clock. It never blocks: it says how long the
/// host may sleep, so a terminal and a browser can share it. It stops only at whole virtual milliseconds, so keys
/// arrive at times that a script can name.
/// </summary>
internal sealed class Pacer
{
    private const long Millisecond = Driver.Millisecond;
    private const long InstructionsPerTick = Machine.InstructionsPerSecond / TimeSpan.TicksPerSecond;

    /// <summary>
    /// A host that falls further behind than this forgets the rest, so a game never rushes to catch up.
    /// </summary>
    private const long MaxLag = 50 * Millisecond;

    private static readonly TimeSpan LongestTurn = TimeSpan.FromMilliseconds(8);
    private static readonly TimeSpan LongestSleep = TimeSpan.FromHours(1);

    private readonly Driver _driver;
    private readonly TimeProvider _clock;
    private readonly long _started;
    private long _forgotten;

    public Pacer(Driver driver, TimeProvider clock)
    {
        (_driver, _clock) = (driver, clock);
        _started = clock.GetTimestamp();
        _forgotten = -Machine.Time;
        driver.DetectSpinning();
    }

    /// <summary>Lets a busy guest run as fast as it can. Only one that waits keeps to the wall clock.</summary>
    public bool RunsAhead { get; init; }

    /// <summary>With <see cref="RunsAhead"/>, lets a guest's sleep pass at once too.</summary>
    public bool SkipsSleep { get; init; }

    /// <summary>Called between slices, which are at most a virtual millisecond of work.</summary>
    public Action? BetweenSlices { get; init; }

    public bool NeedsKey => _driver.NeedsKey;

    private Machine Machine => _driver.Machine;

    private long WallTime => (_clock.GetElapsedTime(_started).Ticks * InstructionsPerTick) - _forgotten;

    private bool IsUnpaced => RunsAhead && !NeedsKey && (SkipsSleep || !Machine.IsWaiting || Machine.PendingInput > 0);

    /// <summary>Runs for a few milliseconds at most.</summary>
    /// <returns>How soon to call again. It is infinite when the machine needs a key or has stopped.</returns>
    public TimeSpan Run()
    {
        var turn = _clock.GetTimestamp();
        var lag = Machine.NextWake is { } due ? WallTime - due : 0;
        _forgotten += Math.Max(0, lag - MaxLag);
        var target = Driver.NextMillisecond(WallTime);
        var start = Machine.Time;
        _driver.Run(() =>
        {
            BetweenSlices?.Invoke();
            var mayStop = Machine.Time > start && Machine.Time % Millisecond == 0;
            if (Machine.Time >= target && IsUnpaced && Machine.NextWake is { } wake)
            {
                target = Driver.NextMillisecond(wake);
            }

            var isOver = Machine.Time >= target || (mayStop && _clock.GetElapsedTime(turn) >= LongestTurn);
            return isOver ? null : Math.Min(target, Driver.NextMillisecond(Machine.NextWake ?? target)) - Machine.Time;
        });

        // What the guest has gained is not waited out later.
        _forgotten -= RunsAhead ? Math.Max(0, Machine.Time - Millisecond - WallTime) : 0;
        if (_driver.Stop is null && IsUnpaced)
        {
            return TimeSpan.Zero;
        }

        if (_driver.Stop is not null || NeedsKey || Machine.NextWake is not { } next)
        {
            return Timeout.InfiniteTimeSpan;
        }

        // Hosts sleep for whole milliseconds, and would spin on anything less.
        var milliseconds = Math.Max(0, next - WallTime + Millisecond - 1) / Millisecond;
        return TimeSpan.FromMilliseconds(Math.Min(milliseconds, LongestSleep.TotalMilliseconds));
    }
}
