using Ccc.Emulator;
using Ccc.Emulator.Debugging;
using Ccc.Testing.Live;

namespace Ccc.Cli.Running;

/// <summary>
/// Runs a machine at full speed on input from a file or a pipe. Bytes go in singly, each at the instruction where the
/// guest would take it, and virtual time stands still while the pipe is awaited. So neither the sizes of the
/// pipe's chunks nor the pauses between them reach the guest.
/// </summary>
internal sealed class PipedRun(Machine machine, Func<long, StopReason> run, GuestOutput output, Stream input)
{
    /// <summary>How often output is flushed. It must be less than the time after which a key is forced in.</summary>
    private const long Slice = Machine.InstructionsPerSecond / 20;

    /// <summary>A guest that needs no input must not hang on a pipe that someone left open.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    /// <summary>Less still when the guest has never waited and the pipe has never spoken, as in a benchmark.</summary>
    private static readonly TimeSpan PatienceWhenUnused = TimeSpan.FromSeconds(0.1);

    private readonly InputReader _reader = new(input);
    private readonly SpinDetector _spin = new(machine, run);
    private ArraySegment<byte> _chunk = [];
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
        Debugger?.WhileHeld = ShowOutput;
        while (true)
        {
            var reason = _spin.Run(NextSlice());
            output.Flush();
            if (reason is StopReason.Halted or StopReason.InstructionLimit or StopReason.Trapped)
            {
                return reason;
            }

            if (machine.PendingInput == 0 && (machine.IsWaiting || machine.Time >= machine.KeyDue))
            {
                Feed();
            }

            var isStarved = _spin.NeedsKey && (_reader.HasEnded || machine.PendingInput > 0);
            if (isStarved || machine.Time >= Machine.EndOfTime || (Recording is not null && _reader.HasEnded))
            {
                Debugger?.ShowEnd(machine, StopReason.Waiting);
                return StopReason.Waiting;
            }
        }
    }

    private long NextSlice()
    {
        if (machine.PendingInput == 0 && machine.KeyDue > machine.Time)
        {
            return Math.Min(Slice, machine.KeyDue - machine.Time);
        }

        // A long sleep passes in one step.
        return machine.Hart.IsAsleep ? Math.Max(Slice, machine.NextDeadline - machine.Time ?? 0) : Slice;
    }

    private bool ShowOutput()
    {
        output.Flush();
        return true;
    }

    // A debugger is served meanwhile. If it resumes a guest that has something to run, the wait is over.
    private ArraySegment<byte> AwaitInput()
    {
        while (true)
        {
            var chunk = _reader.Read(Debugger is null ? Timeout.InfiniteTimeSpan : GdbServer.LongestBlock);
            if (chunk.Count > 0 || _reader.HasEnded || (Debugger!.Attend(machine) && !machine.IsStuck))
            {
                return chunk;
            }
        }
    }

    private void Feed()
    {
        _isUsed |= machine.IsWaiting;
        if (_chunk.Count == 0)
        {
            _chunk = AlwaysWait || _spin.NeedsKey
                ? AwaitInput()
                : _reader.Read(_isSilent ? TimeSpan.Zero : _isUsed ? Patience : PatienceWhenUnused);
            _isSilent = _chunk.Count == 0;
        }

        if (_chunk.Count > 0)
        {
            _isUsed = true;
            if (Recording is null)
            {
                machine.SendQueued(_chunk[0]);
            }
            else
            {
                Recording.Send([_chunk[0]], _spin.NeedsKey);
            }

            _chunk = _chunk[1..];
        }
    }
}
