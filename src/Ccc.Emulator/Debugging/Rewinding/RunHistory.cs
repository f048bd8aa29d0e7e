namespace Ccc.Emulator.Debugging;

/// <summary>How closely a run is recorded, and what that may cost.</summary>
/// <param name="Interval">The fewest instructions between the real machine's checkpoints.</param>
/// <param name="CheckpointBytes">Beyond this, checkpoints are thinned, and going back takes longer.</param>
/// <param name="JournalBytes">Beyond this, the start of the run is forgotten.</param>
internal sealed record HistoryLimits(
    long Interval = 2_000_000, long CheckpointBytes = 256 << 20, long JournalBytes = 256 << 20);

/// <summary>
/// The past of one machine's run, whose moments are named by their counts of instructions. The real machine never goes
/// back: it waits in the present, with its host, while a <see cref="Replica"/> starts from a checkpoint and repeats
/// the run as far as the moment that is wanted. So no visit to the past can change what the run gives.
/// </summary>
internal sealed class RunHistory : IDisposable
{
    /// <summary>Each dirty page puts off the next checkpoint, so that copying never outweighs running.</summary>
    private const long InstructionsPerDirtyPage = 2000;

    private readonly HistoryLimits _limits;
    private readonly Journal _journal = new();
    private readonly Checkpoints _checkpoints;
    private readonly Recorder _recorder;
    private Replica? _replica;
    private bool _hasLeftPresent;

    public RunHistory(Machine machine, HistoryLimits limits)
    {
        _limits = limits;
        _recorder = new Recorder(machine, _journal);
        _checkpoints = new Checkpoints(limits.CheckpointBytes);
        _checkpoints.Take(_recorder);
    }

    public Machine Present => _recorder.Machine;

    /// <summary>The machine in the past, or null if the debugger is in the present.</summary>
    public Replica? Past => _hasLeftPresent ? _replica : null;

    /// <summary>The machine that the debugger sees.</summary>
    public Machine Shown => Past?.Machine ?? Present;

    /// <summary>The earliest moment that can be reached.</summary>
    public long Start => _checkpoints.First.Instructions;

    public long Bytes => _checkpoints.Bytes + JournalBytes;

    private long JournalBytes => _recorder.Place.Bytes - _checkpoints.First.Place.Bytes;

    /// <summary>Stands in for <see cref="Machine.Run"/> in the present.</summary>
    public StopReason Run(long time)
    {
        var since = Present.Instructions - _checkpoints.Last.Instructions;
        var isJournalFull = JournalBytes > _limits.JournalBytes;
        var interval = _limits.Interval + (_recorder.DirtyPages.Count * InstructionsPerDirtyPage);
        if (since >= (isJournalFull ? 1 : interval))
        {
            _checkpoints.Take(_recorder);
        }

        while (JournalBytes > _limits.JournalBytes && _checkpoints.Count > 1)
        {
            _checkpoints.RemoveFirst();
            _journal.ForgetBefore(_checkpoints.First.Place);
        }

        return _recorder.Run(time);
    }

    /// <summary>Makes a debugger's change to the present, which becomes part of the run.</summary>
    public void Edit(Action<Machine> change, int size)
    {
        change += machine => machine.NoteChange();
        _recorder.Note(change, size);
        change(Present);
    }

    /// <summary>Goes to the last checkpoint from which this instruction, which has run, is still to run.</summary>
    /// <exception cref="LoadException">The host has no room for a second machine.</exception>
    public Replica RewindBefore(long instruction)
    {
        _replica ??= new Replica(Present, _journal);
        _checkpoints.Restore(_checkpoints.AtOrBefore(instruction), _replica);
        _hasLeftPresent = true;
        return _replica;
    }

    /// <summary>
    /// As <see cref="RewindBefore"/>, but first takes checkpoints ever closer to the instruction, each halfway there.
    /// Stepping further back from it then takes only short runs.
    /// </summary>
    public Replica Approach(long instruction)
    {
        var replica = RewindBefore(instruction);
        while (instruction - replica.Machine.Instructions is var distance && distance > (_limits.Interval / 64) + 1)
        {
            replica.RunTo(instruction - (distance / 2));
            _checkpoints.Take(replica);
        }

        return replica;
    }

    public void Return() => _hasLeftPresent = false;

    /// <summary>Shows the present again, if the replica has caught up with it.</summary>
    public void ReturnIfCaughtUp() => _hasLeftPresent &= _replica?.Machine.Instructions < Present.Instructions;

    public void Dispose()
    {
        _recorder.Unplug();
        _replica?.Machine.Dispose();
    }
}
