using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Loading;

namespace Ccc.Emulator;

/// <summary>Why <see cref="Machine.Run"/> returned.</summary>
internal enum StopReason
{
    BudgetSpent,

    /// <summary><see cref="Machine.Pause"/> was called.</summary>
    Paused,

    /// <summary>The guest has just begun to wait, and has no input to read. Running again lets time pass.</summary>
    Waiting,

    Halted,
    InstructionLimit,

    /// <summary>An exception happened under <see cref="MachineOptions.HaltOnTrap"/>.</summary>
    Trapped,

    /// <summary>A debugger's breakpoint or watchpoint was hit.</summary>
    Breakpoint,
}

/// <summary>
/// The whole computer. A host supplies bytes and calls <see cref="Run"/>. Time is counted in instructions, and every
/// event has an exact place in it, so what the guest does never depends on how the host slices the run.
/// </summary>
internal sealed class Machine : IDisposable
{
    public const long InstructionsPerSecond = 100_000_000;

    /// <summary>Time stops here, after some 700 virtual years, so that no sum of times can overflow.</summary>
    public const long EndOfTime = long.MaxValue / 4;

    private readonly MachineOptions _options;
    private readonly BootPlan _plan;
    private readonly Board _board;
    private bool _paused;
    private bool _sleepReported;

    // A reset starts the hart's counters again. The machine's go on.
    private long _timeAtReset;
    private long _instructionsAtReset;

    /// <exception cref="LoadException">An image or option is unusable.</exception>
    public Machine(MachineOptions options)
        : this(options, new BootPlan(options)) => _plan.Apply(Hart, Ram);

    private Machine(MachineOptions options, BootPlan plan)
    {
        _options = options;
        _plan = plan;
        _board = new Board(options, plan);
    }

    public Hart Hart => _board.Hart;

    public Ram Ram => _board.Ram;

    /// <summary>The devices, as the hart sees them.</summary>
    public IBus Bus => _board.Bus;

    public Medium? Disk => _options.Disk;

    /// <summary>Receives each byte that the guest prints.</summary>
    public Action<byte>? Output
    {
        get => _board.Console.Output;
        set => _board.Console.Output = value;
    }

    /// <summary>Receives each key as the guest reads it.</summary>
    public Action<byte>? KeyRead
    {
        get => _board.Console.KeyRead;
        set => _board.Console.KeyRead = value;
    }

    /// <summary>Virtual time since power-on, sleep included.</summary>
    public long Time => _timeAtReset + Hart.Time;

    public long Instructions => _instructionsAtReset + Hart.Instructions;

    public ulong Pc => Hart.Pc;

    public bool IsHalted => _board.Power.ExitCode is not null;

    /// <summary>From 0 to 255, once the guest has halted.</summary>
    public int ExitCode => _board.Power.ExitCode ?? 0;

    /// <summary>The test number of a failure that was reported through <c>tohost</c>.</summary>
    public long? FailedCase => _board.Power.FailedCase;

    /// <summary>Bytes that were sent and that the guest has not read yet.</summary>
    public int PendingInput => _board.Console.Pending;

    /// <summary>Whether the guest is in WFI with no disk transfer in flight, or polls an empty receiver.</summary>
    public bool IsWaiting => IsIdle || _board.Console.IsPolling;

    /// <summary>Whether the guest sleeps with nothing on its way that could wake it, short of a new key.</summary>
    public bool IsStuck => IsIdle && !IsHalted && Hart.WakeTime is null && !_board.Console.CanDeliver;

    /// <summary>The <see cref="Time"/> of the next timer or device event.</summary>
    public long? NextDeadline => _timeAtReset + Board.Earlier(Hart.WakeTime, _board.Deadline);

    /// <summary>When a guest that never waits gets a key from <see cref="SendQueued"/>.</summary>
    public long KeyDue => _timeAtReset + _board.Console.KeyDue;

    private bool IsIdle => Hart.IsAsleep && _board.Disk?.Deadline is null && _board.Host?.Deadline is null;

    /// <summary>Queues keys. Each reaches the UART when the guest is ready for it, and none is dropped.</summary>
    public void Send(ReadOnlySpan<byte> bytes)
    {
        _board.Console.Send(bytes);
        _sleepReported &= bytes.IsEmpty;
    }

    /// <summary>Sends a key as if it had been queued all along, for a host that reads keys only on demand.</summary>
    public void SendQueued(byte key)
    {
        _board.Console.SendQueued(key);
        _sleepReported = false;
    }

    /// <summary>From <see cref="Output"/> or another callback, ends <see cref="Run"/> after this instruction.</summary>
    public void Pause()
    {
        _paused = true;
        Hart.Yield();
    }

    public long TimeAfter(long time) => Time + Math.Clamp(time, 0, EndOfTime - Time);

    /// <summary>Runs until <paramref name="time"/> has passed, or something happens that a host must see.</summary>
    public StopReason Run(long time)
    {
        var end = TimeAfter(time);
        _paused = false;
        while (true)
        {
            if ((Settle() ?? (Time >= end ? StopReason.BudgetSpent : Advance(end - Time))) is { } reason)
            {
                return reason;
            }
        }
    }

    /// <summary>Ends the run from outside, as if the guest had halted with this code.</summary>
    public void Halt(int exitCode) => _board.Power.Halt(exitCode);

    /// <summary>An independent machine in the same state, with its own copy of the disk and no output set.</summary>
    public Machine Clone()
    {
        var clone = new Machine(_options with { Disk = Disk?.Clone() }, _plan)
        {
            _sleepReported = _sleepReported,
            _timeAtReset = _timeAtReset,
            _instructionsAtReset = _instructionsAtReset,
        };
        clone.Ram.CopyFrom(Ram);
        clone._board.CopyFrom(_board);
        clone._board.Console.CopyKeysFrom(_board.Console);
        return clone;
    }

    /// <summary>Names an address in the program or firmware, as in <c>main+0x1c</c>.</summary>
    public string? SymbolAt(ulong address) => _plan.SymbolAt(address);

    public string DumpRegisters() => Hart.DumpRegisters();

    /// <summary>The bytes from <c>begin_signature</c> to <c>end_signature</c>.</summary>
    /// <exception cref="LoadException">The program has no such range.</exception>
    public byte[] Signature()
    {
        var (address, size) = _plan.Signature();
        var bytes = new byte[size];
        Ram.Read(address, bytes);
        return bytes;
    }

    public void Dispose() => _board.Dispose();

    /// <summary>Does all that is due between two instructions, and finds any reason to stop there.</summary>
    private StopReason? Settle()
    {
        _board.RunDevices();
        if (_board.Power.ResetRequested)
        {
            Reset();
        }

        if (IsHalted)
        {
            return StopReason.Halted;
        }

        if (Instructions >= _options.InstructionLimit)
        {
            return HeldResultOr(StopReason.InstructionLimit);
        }

        if (_paused)
        {
            return StopReason.Paused;
        }

        if (IsIdle && _board.Console.CanDeliver)
        {
            _board.Console.Deliver();
        }

        return BeganToWait() ? StopReason.Waiting : null;
    }

    private bool BeganToWait()
    {
        if (_board.Console.TakePollingBegan() && PendingInput == 0)
        {
            return true;
        }

        // A guest that sleeps for ever beside an unread key is reported too, or its host would wait with it.
        if (_sleepReported || !IsIdle || (PendingInput > 0 && !IsStuck))
        {
            return false;
        }

        _sleepReported = true;
        return true;
    }

    /// <summary>Runs or sleeps up to the next device event, for at most <paramref name="time"/>.</summary>
    private StopReason? Advance(long time)
    {
        time = Math.Min(time, _board.Deadline - Hart.Time ?? time);
        if (Hart.IsAsleep)
        {
            Hart.Sleep(Math.Min(time, Hart.WakeTime - Hart.Time ?? time));
            return null;
        }

        _sleepReported = false;
        return Hart.Run(Math.Min(time, _options.InstructionLimit - Instructions ?? time)) switch
        {
            HartStop.Trapped => HeldResultOr(StopReason.Trapped),
            HartStop.Breakpoint or HartStop.Watchpoint => StopReason.Breakpoint,
            _ => null,
        };
    }

    // A result that was stored to tohost before the run ended is the real reason why it ended.
    private StopReason HeldResultOr(StopReason reason)
    {
        _board.Host?.Finish();
        return IsHalted ? StopReason.Halted : reason;
    }

    /// <summary>A warm reset: hart and devices start afresh and the images are loaded again. Other RAM stays.</summary>
    private void Reset()
    {
        _timeAtReset = Time;
        _instructionsAtReset = Instructions;
        using var fresh = new Board(_options, _plan);
        _board.CopyFrom(fresh);
        _plan.Apply(Hart, Ram);
    }
}
