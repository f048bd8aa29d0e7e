using Ccc.Emulator;

namespace Ccc.Testing.Live;

/// <summary>
/// Runs a machine for a person, with virtual time following the wall clock. It never blocks: it says how long the
/// host may sleep, so a terminal and a browser can share it. It stops only at whole virtual milliseconds, so keys
/// arrive at times that a script can name.
/// </summary>
internal sealed class Pacer(Machine machine, Func<long, StopReason> run, TimeProvider clock)
{
    private const long Millisecond = Machine.InstructionsPerSecond / 1000;
    private const long InstructionsPerTick = Machine.InstructionsPerSecond / TimeSpan.TicksPerSecond;

    /// <summary>
    /// A host that falls further behind than this forgets the rest, so a game never rushes to catch up.
    /// </summary>
    private const long MaxLag = 50 * Millisecond;

    private static readonly TimeSpan LongestTurn = TimeSpan.FromMilliseconds(8);
    private static readonly TimeSpan LongestSleep = TimeSpan.FromHours(1);

    private readonly SpinDetector _spin = new(machine, run);
    private readonly long _started = clock.GetTimestamp();
    private long _forgotten = -machine.Time;

    /// <summary>Why the machine has stopped for good, or null.</summary>
    public StopReason? Stop { get; private set; }

    public bool NeedsKey => _spin.NeedsKey;

    private long WallTime => (clock.GetElapsedTime(_started).Ticks * InstructionsPerTick) - _forgotten;

    /// <summary>When the guest next has an instruction to run, or null if it sleeps until a key.</summary>
    private long? NextWork =>
        machine.IsStuck ? null
        : machine.Hart.IsAsleep && machine.PendingInput == 0 ? machine.NextDeadline
        : machine.Time;

    /// <summary>Runs for a few milliseconds at most.</summary>
    /// <returns>How soon to call again. It is infinite when the machine needs a key or has stopped.</returns>
    public TimeSpan Run()
    {
        var turn = clock.GetTimestamp();
        _forgotten += Math.Max(0, WallTime - NextWork - MaxLag ?? 0);
        var target = NextMillisecond(WallTime);
        while (Stop is null && machine.Time < target)
        {
            RunUntil(Math.Min(target, NextMillisecond(Math.Max(NextWork ?? target, machine.Time))));
            if (clock.GetElapsedTime(turn) >= LongestTurn)
            {
                break;
            }
        }

        if (Stop is not null || NeedsKey || NextWork is not { } next)
        {
            return Timeout.InfiniteTimeSpan;
        }

        // Hosts sleep for whole milliseconds, and would spin on anything less.
        var milliseconds = Math.Max(0, next - WallTime + Millisecond - 1) / Millisecond;
        return TimeSpan.FromMilliseconds(Math.Min(milliseconds, LongestSleep.TotalMilliseconds));
    }

    private static long NextMillisecond(long time) => ((time / Millisecond) + 1) * Millisecond;

    private void RunUntil(long end)
    {
        while (Stop is null && machine.Time < end)
        {
            var reason = _spin.Run(end - machine.Time);
            Stop = reason is StopReason.Halted or StopReason.InstructionLimit or StopReason.Trapped ? reason : null;
        }
    }
}
