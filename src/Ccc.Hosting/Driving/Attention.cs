using Ccc.Emulator;

namespace Ccc.Hosting;

/// <summary>
/// Tells a busy program from a busy kernel, for keys that come from a file. A key is forced on a program, which may
/// be waiting for its Ctrl+C. A kernel that boots or loads a program keeps interrupts off for long stretches, and
/// would echo a forced key ahead of its prompt. So there the key is only offered: the guest gets it when it waits
/// or looks at the port. This looks once each virtual millisecond, so the result is the same on every host.
/// </summary>
internal sealed class Attention(Func<Machine, long, StopReason> step, long keyWait)
{
    /// <summary>A guest is deaf once interrupts were off at this many looks in a row.</summary>
    private const int DeafLooks = 20;

    /// <summary>A guest that stays deaf for this long may be watching for a key in some other way.</summary>
    private const int LongestDeafness = 10_000;

    private int _looksWithInterruptsOff;
    private long? _lastDeaf;

    /// <summary>Whether there may be keys to come. Without any, there is no need to look.</summary>
    public bool IsNeeded { get; set; } = true;

    public bool WasDeafLately(Machine machine) =>
        machine.Time - _lastDeaf < keyWait && _looksWithInterruptsOff < LongestDeafness;

    /// <summary>Stands in for <see cref="Machine.Run"/>.</summary>
    public StopReason Run(Machine machine, long time)
    {
        var end = machine.TimeAfter(time);
        while (IsNeeded && machine.NextWake is { } wake && Driver.NextMillisecond(wake) is var look && look <= end)
        {
            var reason = step(machine, look - machine.Time);
            if (machine.Time == look)
            {
                Look(machine);
            }

            if (reason != StopReason.BudgetSpent || look == end)
            {
                return reason;
            }
        }

        return step(machine, end - machine.Time);
    }

    private void Look(Machine machine)
    {
        var isOff = machine.HasInterruptsOff && !machine.IsWaiting;
        _looksWithInterruptsOff = isOff ? Math.Min(_looksWithInterruptsOff + 1, LongestDeafness) : 0;
        _lastDeaf = _looksWithInterruptsOff >= DeafLooks ? machine.Time : _lastDeaf;
        machine.KeyIsOnlyOffered &= WasDeafLately(machine);
    }
}
