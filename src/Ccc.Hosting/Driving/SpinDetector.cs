using Ccc.Emulator;

namespace Ccc.Hosting;

/// <summary>
/// Tells a guest that polls the UART and does nothing else from one that also counts or watches the clock.
/// Whatever a loop counts passes through a register, so it looks at every state that the loop goes through, and
/// looks again later. If the states are the same and no timer is set, only a key can end the loop.
/// </summary>
internal sealed class SpinDetector(Machine machine, Func<long, StopReason> run)
{
    /// <summary>The longest loop that is recognised, in instructions.</summary>
    private const int Steps = 500;

    private const long Interval = Machine.InstructionsPerSecond / 20;
    private const int Registers = 32;

    private HashSet<ulong>? _states;
    private long _nextLook;

    public bool IsSpinning { get; private set; }

    private bool IsPollingWithNoTimer =>
        machine is { IsWaiting: true, PendingInput: 0, NextDeadline: null, IsAsleep: false }
        && machine.Harts.All(hart => hart.IsAsleep || hart == machine.Hart)
        && (machine.Hart.MtimeCompare == ulong.MaxValue || machine.Hart.MtimeCompare <= machine.Hart.Mtime);

    /// <summary>Runs for at most this long, as <see cref="Machine.Run"/> does.</summary>
    public StopReason Run(long time)
    {
        if (!IsPollingWithNoTimer)
        {
            (_states, IsSpinning) = (null, false);
        }
        else if (time >= Steps && machine.Time >= _nextLook)
        {
            return Look();
        }

        return run(time);
    }

    private StopReason Look()
    {
        var states = new HashSet<ulong>();
        var reason = StopReason.BudgetSpent;
        for (var step = 0; step < Steps && reason == StopReason.BudgetSpent; step++)
        {
            states.Add(HashOfRegisters());
            reason = run(1);
        }

        IsSpinning = reason == StopReason.BudgetSpent && _states?.SetEquals(states) == true;
        _states = states;
        _nextLook = machine.Time + Interval;
        return reason;
    }

    // Not HashCode, whose seed is random.
    private ulong HashOfRegisters()
    {
        const ulong FnvPrime = 0x100_0000_01B3;
        var hash = machine.Pc;
        for (var index = 0; index < Registers; index++)
        {
            hash = (hash * FnvPrime) ^ machine.Hart.GetRegister(index);
        }

        return hash;
    }
}
