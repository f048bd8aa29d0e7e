using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Debugging;
using Ccc.Emulator.Loading;
using Ccc.Emulator.Scheduling;
using Ccc.Emulator.Strict;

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

    /// <summary>
    /// An observer stopped at an exception, as under <see cref="MachineOptions.HaltOnTrap"/>, or there is a
    /// <see cref="Machine.Finding"/>.
    /// </summary>
    Trapped,

    /// <summary>An observer stopped at an access, as a debugger's breakpoint or watchpoint does.</summary>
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
    private readonly byte[] _stateAtPowerOn;
    private bool _paused;
    private bool _sleepReported;

    // A reset starts the timeline again. The counts that hosts see go on.
    private long _timeAtReset;
    private long _instructionsAtReset;

    /// <exception cref="LoadException">An image or option is unusable.</exception>
    public Machine(MachineOptions options)
        : this(options, new BootPlan(options))
    {
        try
        {
            if (options.Board == BoardKind.Virt)
            {
                _plan.PlaceBootData(options, _board.Bus.Devices);
            }

            PowerOn();
        }
        catch (LoadException)
        {
            Dispose();
            throw;
        }
    }

    private Machine(MachineOptions options, BootPlan plan)
    {
        _options = options;
        _plan = plan;
        _board = new Board(options, plan);
        _board.Observers.Add(Faults = new Failures.FaultLog(this));

        // Only virt can be reset, and the first capture in a process adds to its start-up.
        _stateAtPowerOn = options.Board == BoardKind.Virt ? Snapshot.Capture(_board.ListState) : [];
    }

    public IReadOnlyList<Hart> Harts => _board.Harts;

    /// <summary>The hart that has the turn, or had it last.</summary>
    public Hart Hart => Schedule.Current;

    /// <inheritdoc cref="Schedule.Foremost"/>
    public Hart Foremost =>
        Faults.Crash?.First.Hart ?? (Finding is null && Hart.StoppedBy is null ? Schedule.Foremost : Hart);

    public Ram Ram => _board.Ram;

    /// <summary>The devices, as the hart sees them.</summary>
    public IBus Bus => _board.Bus;

    public MachineOptions Options => _options;

    /// <summary>Gives the function, file and line of an address. It reads nothing until it is asked.</summary>
    public Sources.SourceMap Sources => _plan.Sources;

    public Failures.FaultLog Faults { get; }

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

    /// <summary>Whatever a host does to the machine must be noted here, so that a debugger can repeat it.</summary>
    public Tape? Tape
    {
        get => _board.Outside.Tape;
        set => _board.Outside.Tape = value;
    }

    /// <summary>
    /// Asked as a hart is about to run, with any interrupt taken. True stops the run there, as a breakpoint does.
    /// </summary>
    public Func<Hart, bool>? StopsSlice
    {
        get => _board.Observers.StopsSlice;
        set => _board.Observers.StopsSlice = value;
    }

    /// <summary>Virtual time since power-on, sleep included.</summary>
    public long Time => _timeAtReset + Timeline.Now;

    public long Instructions => _instructionsAtReset + Timeline.Instructions;

    public ulong Pc => Hart.Pc;

    public bool IsHalted => _board.Power.ExitCode is not null;

    /// <summary>From 0 to 255, once the guest has halted.</summary>
    public int ExitCode => _board.Power.ExitCode ?? 0;

    /// <summary>Whether the machine halted a guest that could not go on. <see cref="Advice"/> says why.</summary>
    public bool IsAborted => _board.Power.IsAborted;

    public StrictMonitor? Strict => _board.Strict;

    /// <summary>What the strict checks have stopped the machine for.</summary>
    public Finding? Finding => Strict?.Finding;

    /// <summary>The test number of a failure that was reported through <c>tohost</c>.</summary>
    public long? FailedCase => _board.Power.FailedCase;

    /// <summary>Bytes that were sent and that the guest has not read yet.</summary>
    public int PendingInput => _board.Console.Pending;

    /// <inheritdoc cref="Schedule.IsAsleep"/>
    public bool IsAsleep => Schedule.IsAsleep;

    /// <summary>Whether the guest sleeps with no disk transfer in flight, or polls an empty receiver.</summary>
    public bool IsWaiting => IsIdle || _board.Console.IsPolling;

    /// <summary>Whether the guest sleeps with nothing on its way that could wake it, short of a new key.</summary>
    public bool IsStuck => IsAsleep && !IsHalted && Schedule.NextTimer is null && !_board.Bus.CanWake;

    /// <summary>
    /// The <see cref="Time"/> before which the guest does nothing, short of a new key. It is the present unless the
    /// guest sleeps, and null if it is stuck.
    /// </summary>
    public long? NextWake
    {
        get
        {
            if (IsStuck)
            {
                return null;
            }

            var sleepsOn = IsAsleep && !IsHalted && !TakesKeyNow;
            return sleepsOn && NextDeadline > Time ? NextDeadline : Time;
        }
    }

    /// <summary>The <see cref="Time"/> of the next timer or device event.</summary>
    public long? NextDeadline => _timeAtReset + Timeline.Earlier(Schedule.NextTimer, NextEvent);

    /// <summary>When a guest that never waits gets a key from <see cref="SendQueued"/>.</summary>
    public long KeyDue => _timeAtReset + _board.Console.KeyDue;

    /// <summary>While set, the next key is not forced: it goes in when the guest waits or reads the port.</summary>
    public bool KeyIsOnlyOffered
    {
        get => _board.Console.OnlyOffered;
        set
        {
            (value == KeyIsOnlyOffered ? null : Tape)?.Note(machine => machine.KeyIsOnlyOffered = value);
            _board.Console.OnlyOffered = value;
        }
    }

    /// <inheritdoc cref="Hart.HasInterruptsOff"/>
    public bool HasInterruptsOff => Hart.HasInterruptsOff;

    private Schedule Schedule => _board.Schedule;

    private Timeline Timeline => _board.Timeline;

    private long? NextEvent => Timeline.Earlier(_board.Bus.NextEvent, Strict?.Deadline);

    private bool IsIdle => IsAsleep && !_board.Bus.IsBusy;

    private bool TakesKeyNow => _board.Console.CanDeliver && IsIdle;

    /// <summary>Queues keys. Each reaches the UART when the guest is ready for it, and none is dropped.</summary>
    public void Send(ReadOnlySpan<byte> bytes)
    {
        Tape?.NoteKeys(bytes);
        _board.Console.Send(bytes);
        _sleepReported &= bytes.IsEmpty;
    }

    /// <summary>Sends a key as if it had been queued all along, for a host that reads keys only on demand.</summary>
    public void SendQueued(byte key)
    {
        Tape?.Note(machine => machine.SendQueued(key));
        _board.Console.SendQueued(key);
        _sleepReported = false;
    }

    /// <summary>From <see cref="Output"/> or another callback, ends <see cref="Run"/> after this instruction.</summary>
    public void Pause()
    {
        _paused = true;
        Timeline.EndTurn();
    }

    /// <summary>Adds an observer. One that comes to watch more pages must be removed and added again.</summary>
    public void Observe(Observer observer)
    {
        _board.Observers.Add(observer);
        Array.ForEach(_board.Harts, hart => hart.ForgetTranslations());
    }

    /// <summary>Call after changing memory or registers from outside, which may free a hart from its loop.</summary>
    public void NoteChange() => Schedule.Unpark();

    public void StopObserving(Observer observer) => _board.Observers.Remove(observer);

    public long TimeAfter(long time) => Time + Math.Clamp(time, 0, EndOfTime - Time);

    /// <summary>Runs until <paramref name="time"/> has passed, or something happens that a host must see.</summary>
    public StopReason Run(long time)
    {
        var end = TimeAfter(time);
        _paused = false;
        StopReason? reason = null;
        while (reason is null)
        {
            reason = Settle();
            reason ??= Time < end ? Advance(end - Time) : StopReason.BudgetSpent;
        }

        return reason.Value;
    }

    /// <summary>Ends the run from outside, as if the guest had halted with this code.</summary>
    public void Halt(int exitCode) => _board.Power.Halt(exitCode);

    /// <summary>An independent machine in the same state, with its own disk, and no output or added observer.</summary>
    /// <param name="trace">Takes the clone's trace.</param>
    /// <param name="seed">Starts a new schedule in the clone.</param>
    public Machine Clone(TextWriter? trace = null, Seed? seed = null)
    {
        var clone = new Machine(_options.CloneStorage() with { Trace = trace, Seed = seed ?? _options.Seed }, _plan);
        clone.Ram.CopyFrom(Ram);
        Snapshot.Restore(Snapshot.Capture(ListAllButSchedule), clone.ListAllButSchedule);
        if (seed is null)
        {
            Snapshot.Restore(Snapshot.Capture(Schedule.ListState), clone.Schedule.ListState);
        }

        return clone;
    }

    /// <summary>
    /// A machine that is built alike, but with empty RAM and no trace or checks, to restore this one's states in. It
    /// shares the disks, so it must get a <see cref="Tape"/> that answers for them.
    /// </summary>
    public Machine BuildTwin()
    {
        var options = _options with { Trace = null, Coverage = null, HostFiles = null, Strict = StrictChecks.None };
        var twin = new Machine(options, _plan);
        twin.StopObserving(twin.Faults);
        return twin;
    }

    /// <summary>Names an address in the program or firmware, as in <c>main+0x1c</c>.</summary>
    public string? SymbolAt(ulong address) => _plan.SymbolAt(address);

    /// <inheritdoc cref="Devices.Device.Advice"/>
    public string? Advice(bool hasFailed)
    {
        string? advice = null;
        foreach (var device in _board.Bus.Devices)
        {
            advice ??= device.Advice(hasFailed);
        }

        foreach (var observer in hasFailed ? _board.Observers.All : [])
        {
            advice ??= observer.Advice;
        }

        return advice;
    }

    public string DumpRegisters() => (Harts.Count > 1 ? $"hart {Hart.Id}\n" : "") + Tracer.Registers(Hart);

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

    /// <summary>What a twin needs of the machine's state, beside the contents of RAM.</summary>
    public void ListGuestState(Snapshot state)
    {
        ListHardware(state);
        Schedule.ListState(state);
    }

    /// <summary>What a clone needs, whatever its seed.</summary>
    private void ListAllButSchedule(Snapshot state)
    {
        ListHardware(state);
        Strict?.ListState(state);
    }

    private void ListHardware(Snapshot state)
    {
        state.Field(ref _sleepReported).Field(ref _timeAtReset).Field(ref _instructionsAtReset);
        _board.Console.ListKeys(state);
        _board.ListHardware(state);
    }

    /// <summary>Does all that is due between two instructions, and finds any reason to stop there.</summary>
    private StopReason? Settle()
    {
        if (_board.Bus.RunEvents(Timeline.Now))
        {
            Schedule.Unpark();
        }

        if (Strict?.HasVerdict(isOver: IsHalted || _board.Power.ResetRequested) == true)
        {
            return StopReason.Trapped;
        }

        if (_board.Power.ResetRequested && _options.HaltsOnReset)
        {
            Halt(0);
        }
        else if (_board.Power.ResetRequested)
        {
            Reset();
        }

        if (IsHalted)
        {
            return StopReason.Halted;
        }

        if (Instructions >= _options.InstructionLimit)
        {
            return ResultOr(StopReason.InstructionLimit);
        }

        if (_paused)
        {
            return StopReason.Paused;
        }

        if (TakesKeyNow)
        {
            _board.Console.Deliver();
            Schedule.Unpark();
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
        var end = Timeline.Now + time;
        end = Math.Min(end, NextEvent ?? end);
        if (IsAsleep)
        {
            var wake = Math.Min(end, Schedule.NextTimer ?? end);
            Timeline.Sleep(wake - Timeline.Now);
            return null;
        }

        _sleepReported = false;
        var instructionsLeft = (_options.InstructionLimit ?? long.MaxValue) - Instructions;
        var stop = Schedule.Run(Math.Min(end - Timeline.Now, instructionsLeft));
        return stop == StopReason.Trapped ? ResultOr(StopReason.Trapped) : stop;
    }

    // A result that was stored to tohost before the run ended is the real reason why it ended.
    private StopReason ResultOr(StopReason reason)
    {
        _board.Host?.RunEvent();
        return IsHalted && Finding is null ? StopReason.Halted : reason;
    }

    /// <summary>A warm reset: harts and devices start afresh and images are loaded again. Other RAM stays.</summary>
    private void Reset()
    {
        _timeAtReset = Time;
        _instructionsAtReset = Instructions;
        Snapshot.Restore(_stateAtPowerOn, _board.ListState);
        PowerOn();
    }

    private void PowerOn()
    {
        _options.HostFiles?.Dispose();
        _plan.Apply(_board.Harts, Ram);
        Strict?.ExcuseLoading();
    }
}
