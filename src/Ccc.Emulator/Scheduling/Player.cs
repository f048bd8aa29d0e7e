using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Scheduling;

internal enum Activity
{
    Busy,

    /// <summary>It seems to be in a long loop that achieves nothing, so it gets few turns, and short ones.</summary>
    Idle,

    /// <summary>Its last turn ended at a lock that was taken, or with a short <see cref="Lap"/> that closed.</summary>
    Spinning,
}

/// <summary>
/// A hart as the <see cref="Schedule"/> sees it. It takes its turn, and then finds out whether it is getting anywhere.
/// Harts share one host thread, so one that waits in a loop would otherwise take as much of it as one that works.
/// A hart with no company is never taken to be in a loop, with a seed or without.
/// </summary>
internal sealed class Player(Hart hart, Lap lap, Holder? holder, bool hasCompany) : IReferee
{
    /// <summary>A turn that ends this near to where the last one did may be in a spin.</summary>
    private const int NearBytes = 128;

    // Looking for a long lap is slow, so each look that fails doubles the instructions until the next.
    private const long ShortestGap = 1 << 18;
    private const long LongestGap = 1 << 25;

    /// <summary>How far an idle hart goes past its turn to switch interrupts on, which it does outside locks.</summary>
    private const int Overtime = 256;

    private readonly Sight _sight = new(hart);
    private State _state = new() { Gap = ShortestGap };

    private enum Phase
    {
        Between,
        LapBeforeRun,
        Run,
        LapAfterRun,
        Overtime,

        /// <summary>It is parked, and moves on in its loop to show the others another state of memory.</summary>
        Shift,

        /// <summary>The run has been cut short at a lock that another hart has.</summary>
        Locked,

        /// <summary>The run has been cut short by the <see cref="Holder"/>.</summary>
        Cut,
    }

    public Hart Hart => hart;

    public Activity Activity => _state.Activity;

    public bool HasTurn => _state.Phase != Phase.Between;

    public bool KnowsIdleLoop => lap.KnowsIdleLoop;

    /// <summary>Whether its last turn was a lap that closed, with nothing since that could change the next.</summary>
    public bool IsParked => _state.IsUndisturbed && !HasTurn && !HasNews;

    /// <summary>Whether it is parked in a loop with states that others have not seen, such as a free lock.</summary>
    public bool CanShift => IsParked && _state.ShiftsLeft > 0;

    public bool CanRun => !hart.IsAsleep && !IsParked;

    public bool IsBusy => !hart.IsAsleep && (Activity == Activity.Busy || HasNews);

    public long LastTurnEnd => _state.End;

    /// <summary>Whether its interrupts have changed since its last turn.</summary>
    public bool HasNews => hart.PendingInterrupts() != _state.Pending;

    /// <summary>Unless it is in WFI, a masked timer counts too, since it may be watching that bit of mip.</summary>
    public long? NextTimer => hart.IsAsleep ? hart.NextTimer : hart.NextTimerOf(ulong.MaxValue);

    /// <summary>Something may have changed in memory.</summary>
    public void Unpark() => (_state.IsUndisturbed, _state.ShiftsLeft) = (false, null);

    /// <summary>Another hart has shifted, which may be what this one spins for.</summary>
    public void NoteShift() => _state.IsUndisturbed &= Activity != Activity.Spinning;

    /// <summary>Another hart has found an idle loop, so this one may soon be in it too.</summary>
    public void LookSoon() => _state.Gap = ShortestGap;

    /// <param name="length">How long it runs, unless it goes to sleep or is seen to be in a loop.</param>
    /// <param name="mayPark">Whether an idle hart is to take the time to prove that it is.</param>
    public void StartTurn(long length, bool mayPark)
    {
        _state.Length = length;
        holder?.StartTurn(_sight, Activity == Activity.Idle);

        // A lap always ends where it began, and one that changes memory may hold a lock there.
        if (mayPark ? Activity != Activity.Busy : Activity == Activity.Spinning && lap.Changes == 0)
        {
            _state.IsUndisturbed = true;
            StartLap(Phase.LapBeforeRun, Activity == Activity.Idle ? Lap.LongSteps : Lap.ShortSteps);
        }
        else
        {
            StartRun();
        }
    }

    public void StartShift()
    {
        _state.ShiftsLeft--;
        StartLap(Phase.Shift, Lap.LongSteps);
    }

    /// <summary>Goes on with its turn, until <paramref name="end"/> at the latest.</summary>
    public StopReason? Play(long end)
    {
        StopReason? stop;
        if (_state.Phase is Phase.LapBeforeRun or Phase.LapAfterRun)
        {
            AfterLap(lap.Follow(end, out stop));
            return stop;
        }

        if (_state.Phase == Phase.Shift)
        {
            AfterShift(lap.FollowToChange(end, out stop));
            return stop;
        }

        stop = hart.Run(Math.Min(end, _state.End) - hart.Timeline.Now);
        if (hart.IsAsleep || _state.Phase == Phase.Cut)
        {
            EndTurn(Activity.Busy);
        }
        else if (_state.Phase == Phase.Locked)
        {
            EndTurn(lap.IsInIdleLoop ? Activity.Idle : Activity.Spinning);
        }
        else if (hart.Timeline.Now >= _state.End)
        {
            AfterRun();
        }

        return stop;
    }

    public bool MayCache(ulong address) => holder is null || _sight.Overlooks(address);

    public void Executed(in Instruction i, ulong address)
    {
        if (_state.Phase == Phase.Overtime && i.Kind == Kind.Csr && !hart.HasInterruptsOff)
        {
            Cut(Phase.Overtime);
        }
        else if (_state.Phase == Phase.Run && holder?.See(hart, _sight, i, address) == true)
        {
            Cut(Phase.Cut);
        }
    }

    public void FoundLocked()
    {
        if (hasCompany && _state.Phase is Phase.Run or Phase.Overtime)
        {
            Cut(Phase.Locked);
        }
    }

    public void ListState(Snapshot state)
    {
        state.Field(ref _state);
        lap.ListState(state);
        _sight.ListState(state);
    }

    private void AfterRun()
    {
        if (!hasCompany)
        {
            EndTurn(Activity.Busy);
        }
        else if (_state.Phase == Phase.Overtime)
        {
            EndTurn(lap.IsInIdleLoop ? Activity.Idle : Activity.Busy);
        }
        else if (lap.IsInIdleLoop)
        {
            Rest();
        }
        else if (hart.Retired - _state.LastLook >= _state.Gap)
        {
            (_state.LastLook, _state.Gap) = (hart.Retired, Math.Min(2 * _state.Gap, LongestGap));
            StartLap(Phase.LapAfterRun, Lap.LongSteps);
        }
        else if (hart.Pc - _state.Pc + NearBytes <= 2 * NearBytes)
        {
            StartLap(Phase.LapAfterRun, Lap.ShortSteps);
        }
        else
        {
            EndTurn(Activity.Busy);
        }
    }

    private void AfterLap(LapResult result)
    {
        var isBeforeRun = _state.Phase == Phase.LapBeforeRun;
        if (result == LapResult.Closed && isBeforeRun)
        {
            _state.ShiftsLeft ??= lap.Changes;
            EndTurn(lap.IsShort ? Activity.Spinning : Activity.Idle);
        }
        else if (result == LapResult.Closed && lap.IsShort)
        {
            EndTurn(Activity.Spinning);
        }
        else if (result == LapResult.Closed)
        {
            Rest();
        }
        else if (result == LapResult.Open && isBeforeRun)
        {
            StartRun();
        }
        else if (result == LapResult.Open)
        {
            EndTurn(Activity.Busy);
        }
    }

    private void AfterShift(LapResult result)
    {
        if (result == LapResult.Closed)
        {
            EndTurn(Activity);
        }
        else if (result == LapResult.Open)
        {
            StartRun();
        }
    }

    private void Rest()
    {
        if (hart.HasInterruptsOff)
        {
            Enter(Phase.Overtime, Overtime);
        }
        else
        {
            EndTurn(Activity.Idle);
        }
    }

    private void Cut(Phase phase)
    {
        Enter(phase, 0);
        hart.Timeline.EndTurn();
    }

    private void EndTurn(Activity activity)
    {
        (_state.Phase, _state.Activity) = (Phase.Between, activity);
        (_state.End, _state.Pc, _state.Pending) = (hart.Timeline.Now, hart.Pc, hart.PendingInterrupts());
    }

    private void StartRun()
    {
        Unpark();
        Enter(Phase.Run, _state.Length);
    }

    private void StartLap(Phase phase, int steps)
    {
        _state.Phase = phase;
        lap.Start(steps);
    }

    private void Enter(Phase phase, long length) => (_state.Phase, _state.End) = (phase, hart.Timeline.Now + length);

    /// <summary>The pc and the pending interrupts are those at the end of the last turn.</summary>
    private record struct State(
        Phase Phase, Activity Activity, bool IsUndisturbed, long Length, long End, ulong Pc, ulong Pending,
        long LastLook, long Gap, int? ShiftsLeft);
}
