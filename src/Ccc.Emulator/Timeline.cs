using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator;

/// <summary>
/// The machine's virtual time since its last reset, counted in instructions. A hart runs for a turn, which ends by the
/// next device event, and cuts it into slices, in which no interrupt can become due. Its engine only counts
/// <see cref="HartState.Budget"/> down; every reading here is worked out from that on demand.
/// </summary>
/// <param name="timerLag">The ticks for which a timer that has been reached is not yet pending.</param>
internal sealed class Timeline(ulong timerLag = 0)
{
    public const int InstructionsPerTick = 10;

    /// <summary>A timer further off than this, about 180 years, is taken to be switched off.</summary>
    private const ulong Horizon = 1UL << 56;

    /// <summary>What each hart ran before the running one took over, at <see cref="_turnStart"/>.</summary>
    private readonly long[] _earlierTurns = new long[MachineOptions.MaxHarts];

    private NativeBlock<HartState>? _running;
    private int _runningId;
    private long _turnStart;
    private long _turnEnd;
    private long _sliceEnd;
    private long _slept;
    private ulong _mtimeOffset;

    public long Now => _running is null ? _sliceEnd : _sliceEnd - _running.Value.Budget;

    /// <summary>Those that trapped are included.</summary>
    public long Instructions => Now - _slept;

    public bool IsTurnOver => Now >= _turnEnd;

    public ulong Mtime
    {
        get => (ulong)(Now / InstructionsPerTick) + _mtimeOffset;
        set
        {
            _mtimeOffset += value - Mtime;
            EndSlice();
        }
    }

    public static long? Earlier(long? a, long? b) => a is null || b < a ? b : a;

    public long InstructionsOf(int hart) => _earlierTurns[hart] + (hart == _runningId ? Instructions - _turnStart : 0);

    /// <summary>Gives time to a hart. Between slices, every hart's budget is zero.</summary>
    public void StartTurn(int id, NativeBlock<HartState> hart, long length)
    {
        if (id != _runningId)
        {
            _earlierTurns[_runningId] = InstructionsOf(_runningId);
            (_runningId, _turnStart) = (id, Instructions);
        }

        (_running, _turnEnd) = (hart, Now + length);
    }

    /// <summary>Returns to the machine's loop once the present instruction is done.</summary>
    public void EndTurn()
    {
        _turnEnd = Now;
        EndSlice();
    }

    /// <summary>Lets the engine run until <paramref name="end"/>, or the end of the turn if that comes first.</summary>
    public void StartSlice(long end) => RunUntil(Math.Min(end, _turnEnd));

    /// <summary>Returns to the hart's loop once the present instruction is done.</summary>
    public void EndSlice() => RunUntil(Now);

    /// <summary>
    /// The time of a device's event, <paramref name="delay"/> after the end of the present instruction. The turn ends,
    /// so that the machine learns of it.
    /// </summary>
    public long Schedule(long delay)
    {
        EndTurn();
        return Now + 1 + Math.Min(delay, Machine.EndOfTime);
    }

    /// <summary>Lets time pass in which no instruction runs.</summary>
    public void Sleep(long time)
    {
        _sliceEnd += time;
        _slept += time;
    }

    /// <summary>Counts instructions of the last hart to run that need not be run, as they change nothing.</summary>
    public void Repeat(long instructions) => _sliceEnd += instructions;

    /// <summary>The mtime from which a timer that is set to this is pending.</summary>
    public ulong Lagged(ulong compare) => compare + timerLag < compare ? ulong.MaxValue : compare + timerLag;

    /// <summary>When a timer that is set to this next changes: as mtime gets there, or as it wraps around.</summary>
    public long NextChange(ulong compare)
    {
        compare = Lagged(compare);
        var ticks = (Mtime < compare ? compare : 0) - Mtime;
        var lastTick = Now - (Now % InstructionsPerTick);
        return ticks is 0 or > Horizon ? long.MaxValue : lastTick + ((long)ticks * InstructionsPerTick);
    }

    public void ListState(Snapshot state)
    {
        state.Field(ref _turnEnd).Field(ref _sliceEnd).Field(ref _slept).Field(ref _mtimeOffset);
        state.Items(_earlierTurns).Field(ref _runningId).Field(ref _turnStart);
    }

    private void RunUntil(long end)
    {
        _running?.Value.Budget = end - Now;
        _sliceEnd = end;
    }
}
