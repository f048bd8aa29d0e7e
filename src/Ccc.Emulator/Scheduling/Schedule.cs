using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Scheduling;

/// <summary>
/// Decides which hart runs. The harts take turns on one timeline, so memory is sequentially consistent. Every decision
/// falls at an instruction that the guest and the settings fix, wherever a host or a debugger cuts the run.
/// </summary>
internal sealed class Schedule
{
    /// <summary>About a quarter of a millisecond. It is prime, so that turns end all over a guest's loops.</summary>
    public const long Quantum = 24_989;

    private const long IdleQuantum = 4_001;

    /// <summary>While some hart is busy, an idle one waits this long between its turns.</summary>
    private const long IdleRest = 8 * Quantum;

    /// <summary>With no hart busy for this many turns each, it is worth finding out whether any ever will be.</summary>
    private const int IdleRoundsBeforeParking = 2;

    private readonly Timeline _timeline;
    private readonly Hart[] _harts;

    /// <summary>There are none if one hart has the machine to itself.</summary>
    private readonly Player[] _players;

    private int _current;
    private int _next;
    private int _idleTurns;

    public Schedule(Timeline timeline, Hart[] harts, Ram ram)
    {
        (_timeline, _harts) = (timeline, harts);
        _players = Array.ConvertAll(harts.Length == 1 ? [] : harts, hart => new Player(hart, ram));
        Array.ForEach(_players, player => player.Hart.Referee = player);
    }

    /// <summary>The hart that has the turn, or had it last.</summary>
    public Hart Current => _harts[_current];

    /// <summary>Whether every hart is in WFI, or in a loop that only an interrupt or a device can end.</summary>
    public bool IsAsleep => _players is [] ? _harts[0].IsAsleep : !Array.Exists(_players, player => player.CanRun);

    /// <summary>The time at which an enabled timer of any hart will next fire.</summary>
    public long? NextTimer
    {
        get
        {
            long? next = null;
            foreach (var hart in _harts)
            {
                next = Timeline.Earlier(next, hart.NextTimer);
            }

            return next;
        }
    }

    /// <summary>Call when anything but a hart may have written memory.</summary>
    public void Unpark() => Array.ForEach(_players, player => player.Unpark());

    /// <summary>Runs some hart for at most this long. One must be awake.</summary>
    public StopReason? Run(long time)
    {
        if (_players is [])
        {
            return _harts[0].Run(time);
        }

        if (!_players[_current].HasTurn)
        {
            StartTurn();
        }

        var player = _players[_current];
        var knewIdleLoop = player.KnowsIdleLoop;
        var stop = player.Play(_timeline.Now + time);
        if (player.KnowsIdleLoop && !knewIdleLoop)
        {
            Array.ForEach(_players, other => other.LookSoon());
        }

        if (!player.HasTurn && !player.IsParked)
        {
            Unpark();
            _idleTurns = player.IsBusy ? 0 : _idleTurns + 1;
        }

        return stop;
    }

    public void ListState(Snapshot state)
    {
        state.Field(ref _current).Field(ref _next).Field(ref _idleTurns);
        Array.ForEach(_players, player => player.ListState(state));
    }

    private void StartTurn()
    {
        var isAnyBusy = Array.Exists(_players, player => player.IsBusy);
        do
        {
            (_current, _next) = (_next, (_next + 1) % _players.Length);
        }
        while (!IsDue(_players[_current], isAnyBusy));

        var player = _players[_current];
        _idleTurns = isAnyBusy ? 0 : _idleTurns;
        var mayPark = _idleTurns >= IdleRoundsBeforeParking * _players.Length;
        player.StartTurn(player.Activity == Activity.Idle ? IdleQuantum : Quantum, mayPark);
    }

    private bool IsDue(Player player, bool isAnyBusy) => player.CanRun
        && (!isAnyBusy || player.IsBusy || player.Activity == Activity.Spinning
            || _timeline.Now - player.LastTurnEnd >= IdleRest);
}
