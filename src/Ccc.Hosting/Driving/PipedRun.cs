using Ccc.Emulator;
using Ccc.Emulator.Debugging;

namespace Ccc.Hosting;

/// <summary>
/// Runs a machine at full speed on input from a file or a pipe. Bytes go in singly, each at the instruction where the
/// guest would take it, and virtual time stands still while the pipe is awaited. So neither the sizes of the
/// pipe's chunks nor the pauses between them reach the guest.
/// </summary>
internal sealed class PipedRun(Driver driver, Setup setup, Stream input, Action showOutput)
{
    /// <summary>How often output is shown.</summary>
    private const long LongestSlice = Machine.InstructionsPerSecond / 20;

    /// <summary>A guest that needs no input must not hang on a pipe that someone left open.</summary>
    private static readonly TimeSpan PipeTimeout = TimeSpan.FromSeconds(2);

    /// <summary>Less still when the guest has never waited and the pipe has never spoken, as in a benchmark.</summary>
    private static readonly TimeSpan UnusedPipeTimeout = TimeSpan.FromSeconds(0.1);

    private readonly Machine _machine = driver.Machine;
    private readonly InputReader _reader = new(input);
    private Attention? _attention;
    private ArraySegment<byte> _chunk = [];
    private byte _previous;
    private bool _isUsed;
    private bool _isSilent;

    /// <summary>The input is a file that the user named, so it is awaited for as long as it takes.</summary>
    public bool AlwaysWait { get; init; }

    /// <summary>A recording ends with its input, even if the guest has a timer and would go on.</summary>
    public Recording? Recording { get; init; }

    public GdbServer? Debugger { get; init; }

    /// <summary>
    /// Returns why the machine stopped, which is <see cref="StopReason.Waiting"/> if nothing can wake it.
    /// </summary>
    public StopReason Run()
    {
        // A recording keeps the timing of the script that it is to become.
        if (setup.KeyWait is null && Recording is null)
        {
            _attention = new Attention(driver.Step, setup.Machine.KeyWait);
            driver.Step = _attention.Run;
        }

        Debugger?.WhileHeld = ShowOutput;
        driver.DetectSpinning();
        driver.Run(Between);
        if (driver.Stop is null)
        {
            Debugger?.ShowEnd(_machine, StopReason.Waiting);
        }

        return driver.Stop ?? StopReason.Waiting;
    }

    private long? Between()
    {
        showOutput();
        if (driver.Stop is not null)
        {
            return null;
        }

        if (_machine.PendingInput == 0 && (_machine.IsWaiting || _machine.Time >= _machine.KeyDue))
        {
            Feed();
        }

        var isStarved = driver.NeedsKey && (_reader.HasEnded || _machine.PendingInput > 0);
        var isOver = isStarved || _machine.Time >= Machine.EndOfTime || (Recording is not null && _reader.HasEnded);
        return isOver ? null : NextSlice();
    }

    private long NextSlice()
    {
        if (_machine.PendingInput == 0 && _machine.KeyDue > _machine.Time)
        {
            return Math.Min(LongestSlice, _machine.KeyDue - _machine.Time);
        }

        // The guest may read its key at once, and the next must not fall due before the slice ends.
        var slice = _machine.PendingInput > 0 && setup.KeyWait is { } wait
            ? Math.Min(LongestSlice, Durations.ToMachineTime(wait))
            : LongestSlice;

        // A long sleep passes in one step.
        var sleep = (_machine.NextWake ?? _machine.Time) - _machine.Time;
        return Math.Max(slice, sleep);
    }

    private bool ShowOutput()
    {
        showOutput();
        return true;
    }

    // A debugger is served meanwhile. If it resumes a guest that has something to run, the wait is over.
    private ArraySegment<byte> AwaitInput()
    {
        while (true)
        {
            var chunk = _reader.Read(Debugger is null ? Timeout.InfiniteTimeSpan : GdbServer.LongestBlock);
            if (chunk.Count > 0 || _reader.HasEnded || (Debugger!.Attend(_machine) && !_machine.IsStuck))
            {
                return chunk;
            }
        }
    }

    private void Feed()
    {
        _isUsed |= _machine.IsWaiting;
        while (NextByte() is { } value)
        {
            // Where Enter is CR, it ends each line of the input, however the file ends them.
            var isLineEnd = setup.Enter == EnterKey.Cr && value == '\n';
            var isRepeat = isLineEnd && _previous == '\r';
            _previous = value;
            if (!isRepeat)
            {
                Send(isLineEnd ? (byte)'\r' : value);
                return;
            }
        }

        _attention?.IsNeeded = !_reader.HasEnded;
    }

    private byte? NextByte()
    {
        if (_chunk.Count == 0)
        {
            _chunk = AlwaysWait || driver.NeedsKey
                ? AwaitInput()
                : _reader.Read(_isSilent ? TimeSpan.Zero : _isUsed ? PipeTimeout : UnusedPipeTimeout);
            _isSilent = _chunk.Count == 0;
        }

        if (_chunk is not [var first, .. var rest])
        {
            return null;
        }

        (_chunk, _isUsed) = (rest, true);
        return first;
    }

    private void Send(byte key)
    {
        if (Recording is not null)
        {
            Recording.Send([key], driver.NeedsKey);
            return;
        }

        _machine.KeyIsOnlyOffered = !_machine.IsWaiting && _attention?.WasDeafLately(_machine) == true;
        _machine.SendQueued(key);
    }
}
