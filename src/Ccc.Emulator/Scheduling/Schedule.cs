using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;

namespace Ccc.Emulator.Scheduling;

/// <summary>
/// Decides which hart runs. The harts take turns on one timeline, so memory is sequentially consistent. Every decision
/// falls at an instruction that the guest and the settings fix, wherever a host or a debugger cuts the run.
/// </summary>
internal class Schedule
{
    /// <summary>About a quarter of a millisecond. It is prime, so that turns end all over a guest's loops.</summary>
    private const long Quantum = 24_989;

    private const long IdleQuantum = 4_001;

    /// <summary>While some hart is busy, an idle one waits this long between its turns.</summary>
    private const long IdleRest = 8 * Quantum;

    /// <summary>With no hart busy for this many turns each, it is worth finding out whether any ever will be.</summary>
    private const int IdleRoundsBeforeParking = 4;

    private readonly Timeline _timeline;
    private readonly Hart[] _harts;
    private readonly Shortcut? _alone;
    private int _current;
    private int _next;
    private int _idleTurns;

    public Schedule(Timeline timeline, Hart[] harts, Ram ram, Bus bus, SerialConsole console)
        : this(timeline, harts, PlayersFor(harts.Length == 1 ? [] : harts, ram, bus, holder: null)) =>
        _alone = harts.Length == 1 ? new Shortcut(harts[0], ram, bus, console) : null;

    protected Schedule(Timeline timeline, Hart[] harts, Player[] players)
    {
        (_timeline, _harts, Players) = (timeline, harts, players);
        Array.ForEach(players, player => player.Hart.Referee = player);
    }

    /// <summary>The hart that has the turn, or had it last.</summary>
    public Hart Current => _harts[_current];

    /// <summary>The hart to look at first after a failure: one that works, else one that spins, else any.</summary>
    public Hart Foremost => Players.Where(player => !player.Hart.IsAsleep)
        .OrderBy(player => player.Activity switch { Activity.Busy => 0, Activity.Spinning => 1, _ => 2 })
        .ThenBy(player => !player.Hart.HasInterruptsOff).FirstOrDefault()?.Hart ?? Current;

    /// <summary>Whether every hart is in WFI, or in a loop that only an interrupt or a device can end.</summary>
    public bool IsAsleep => Players is [] ? _harts[0].IsAsleep : !CanAnyRun && NextToShift() is null;

    /// <summary>The time at which a timer will next make a difference to some hart.</summary>
    public long? NextTimer
    {
        get
        {
            var next = Players is [] ? _harts[0].NextTimer : null;
            foreach (var player in Players)
            {
                next = Timeline.Earlier(next, player.NextTimer);
            }

            return next;
        }
    }

    /// <summary>There are none if one hart has the machine to itself.</summary>
    protected Player[] Players { get; }

    protected int CurrentId => _current;

    /// <summary>How many turns in a row have ended with the hart in a loop.</summary>
    protected int IdleTurns
    {
        get => _idleTurns;
        set => _idleTurns = value;
    }

    private bool CanAnyRun => Array.Exists(Players, player => player.CanRun);

    /// <summary>Call when anything but a hart may have changed memory or a device.</summary>
    public void Unpark() => Array.ForEach(Players, player => player.Unpark());

    /// <summary>Runs some hart for at most this long. One must be awake.</summary>
    public virtual StopReason? Run(long time)
    {
        if (_alone is not null)
        {
            return _alone.Run(time);
        }

        if (!Players[_current].HasTurn && CanAnyRun)
        {
            GiveTurn(NextDue());
        }
        else if (!Players[_current].HasTurn)
        {
            Shift(NextToShift()!);
        }

        var player = Players[_current];
        var knewIdleLoop = player.KnowsIdleLoop;
        var stop = player.Play(_timeline.Now + time);
        if (player.KnowsIdleLoop && !knewIdleLoop)
        {
            Array.ForEach(Players, other => other.LookSoon());
        }

        if (!player.HasTurn && !player.IsParked)
        {
            Unpark();
            _idleTurns = player.IsBusy ? 0 : _idleTurns + 1;
        }

        return stop;
    }

    public virtual void ListState(Snapshot state)
    {
        state.Field(ref _current).Field(ref _next).Field(ref _idleTurns);
        Array.ForEach(Players, player => player.ListState(state));
    }

    protected static Player[] PlayersFor(Hart[] harts, Ram ram, Bus bus, Holder? holder) => Array.ConvertAll(
        harts, hart => new Player(hart, new Lap(hart, ram, bus), holder, hasCompany: harts.Length > 1));

    protected virtual int FirstToAsk() => _next;

    protected virtual bool IsOut(Player player) => false;

    /// <summary>Gives the length of a turn that is about to start, from its usual one.</summary>
    protected virtual long StartOfTurn(Player player, long length) => length;

    protected void GiveTurn(int id)
    {
        (_current, _next) = (id, (id + 1) % Players.Length);
        var player = Players[id];
        var length = StartOfTurn(player, player.Activity == Activity.Idle ? IdleQuantum : Quantum);
        player.StartTurn(length, mayPark: _idleTurns >= IdleRoundsBeforeParking * Players.Length);
    }

    // Before all are taken for asleep, a hart that spins must see each state that the others' loops go through.
    private Player? NextToShift() => Array.Find(Players, player => player.CanShift
        && Array.Exists(Players, other => other != player && other is { IsParked: true, Activity: Activity.Spinning }));

    private void Shift(Player player)
    {
        _current = player.Hart.Id;
        player.StartShift();
        foreach (var other in Players.Where(other => other != player))
        {
            other.NoteShift();
        }
    }

    private int NextDue()
    {
        var isAnyBusy = false;
        foreach (var player in Players)
        {
            isAnyBusy |= player.IsBusy && !IsOut(player);
        }

        _idleTurns = isAnyBusy ? 0 : _idleTurns;
        var id = FirstToAsk();
        while (!IsDue(Players[id], isAnyBusy))
        {
            id = (id + 1) % Players.Length;
        }

        return id;
    }

    private bool IsDue(Player player, bool isAnyBusy) => player.CanRun && !IsOut(player)
        && (!isAnyBusy || player.IsBusy || player.Activity == Activity.Spinning
            || _timeline.Now - player.LastTurnEnd >= IdleRest);
}
