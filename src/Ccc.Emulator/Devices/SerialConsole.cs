namespace Ccc.Emulator.Devices;

/// <summary>
/// The UART and the patient typist at its other end, who presses a key only when the last one has been read and the
/// guest is waiting. Each decision rests on virtual time alone, and a key stays queued until the guest reads it.
/// </summary>
internal sealed class SerialConsole : Device, ISerialPeer
{
    /// <summary>
    /// Printing and setting up the port read the line status too. Only a guest that finds the receiver empty this
    /// many times in a row, with nothing sent in between, is polling it.
    /// </summary>
    public const int PollsInARow = 8;

    /// <summary>Reads further apart than this, 1 ms, are glances between other work.</summary>
    public const long LongestPollGap = Machine.InstructionsPerSecond / 1000;

    private readonly Timeline _timeline;
    private readonly long _keyWait;
    private readonly bool _isUartUnplugged;
    private readonly Queue<byte> _keys = new();
    private State _state;

    public SerialConsole(Timeline timeline, InterruptLine line, MachineOptions options)
    {
        _timeline = timeline;
        (_keyWait, _isUartUnplugged) = (options.KeyWait, options.IsUartUnplugged);
        Uart = new Uart(line, this, classic: options.Board == BoardKind.Ccc);
    }

    public Uart Uart { get; }

    public Action<byte>? Output { get; set; }

    public Action<byte>? KeyRead { get; set; }

    /// <summary>Bytes that the guest has not read yet, the one in the receiver included.</summary>
    public int Pending => _keys.Count;

    public bool IsPolling => _state.IsAsked || IsPollingUart;

    public bool IgnoresPolls => IsPollingUart && _keys.Count == 0;

    /// <summary>Whether the last key that the guest read and the next are both printable.</summary>
    public bool IsMidLine => _state.WasPrintable && _keys.TryPeek(out var next) && IsPrintable(next);

    public bool CanDeliver => _keys.Count > 0 && Uart.IsReadyForKey;

    /// <summary>When the next key goes in even though the guest is not waiting.</summary>
    public override long? NextEvent => _keys.Count > 0 && !_state.Delivered && !_state.OnlyOffered ? KeyDue : null;

    public override bool IsBusy => false;

    public override bool CanWake => CanDeliver;

    /// <summary>What <see cref="NextEvent"/> would be if a key had been queued ever since the last was read.</summary>
    public long KeyDue => _state.Since + _keyWait;

    private bool IsPollingUart => _state.Polls == PollsInARow && _timeline.Now - _state.LastPoll <= LongestPollGap;

    public void Send(ReadOnlySpan<byte> bytes)
    {
        if (_keys.Count == 0)
        {
            _state.Since = _timeline.Now;
        }

        foreach (var key in bytes)
        {
            _keys.Enqueue(key);
        }
    }

    /// <summary>Queues a key without starting its wait afresh.</summary>
    public void SendQueued(byte key) => _keys.Enqueue(key);

    /// <summary>While set, the next key is not forced: it goes in when the guest waits or reads the port.</summary>
    public bool OnlyOffered
    {
        get => _state.OnlyOffered;
        set => _state.OnlyOffered = value;
    }

    /// <summary>Puts the next key in the receiver. If the port cannot take it, the wait starts again.</summary>
    public void Deliver()
    {
        _state.Since = _timeline.Now;
        if (CanDeliver)
        {
            _state.Delivered = true;
            _state.OnlyOffered = false;
            _state.Polls = 0;
            Uart.Receive(_keys.Peek());
        }
    }

    /// <summary>True once for each spell of polling that found no key to deliver.</summary>
    public bool TakePollingBegan()
    {
        var began = _state.PollingBegan;
        _state.PollingBegan = false;
        return began;
    }

    /// <summary>Hands the next key to a call to the host. If there is none, the guest counts as polling.</summary>
    public byte? TakeKey()
    {
        if (!_keys.TryPeek(out var key))
        {
            _state.PollingBegan |= !_state.IsAsked;
            _state.IsAsked = true;
            return null;
        }

        Uart.DropReceived();
        _state = _state with { Delivered = true, OnlyOffered = false, IsAsked = false };
        Consumed();
        return key;
    }

    public void Transmitted(byte value)
    {
        if (!_isUartUnplugged)
        {
            Print(value);
        }
    }

    public void Print(byte value)
    {
        (_state.Polls, _state.IsAsked) = (0, false);
        Output?.Invoke(value);
    }

    public void Polled()
    {
        if (_timeline.Now - _state.LastPoll > LongestPollGap)
        {
            _state.Polls = 0;
        }

        _state.LastPoll = _timeline.Now;
        if (_state.Polls < PollsInARow && ++_state.Polls == PollsInARow && _keys.Count == 0)
        {
            _state.PollingBegan = true;
            _timeline.EndTurn();
        }
        else if ((_state.Polls == PollsInARow || _state.OnlyOffered) && _keys.Count > 0)
        {
            Deliver();
        }
    }

    /// <summary>What the guest has done since that time goes on for this long, without being run.</summary>
    public void RepeatPolls(long since, long time) => _state.LastPoll += _state.LastPoll >= since ? time : 0;

    public void Consumed()
    {
        if (_state.Delivered)
        {
            var key = _keys.Dequeue();
            _state.WasPrintable = IsPrintable(key);
            KeyRead?.Invoke(key);
            StartNextWait();
        }
    }

    public void Discarded()
    {
        if (_state.Delivered)
        {
            StartNextWait();
        }
    }

    public override void RunEvent() => Deliver();

    public override void ListState(Snapshot state) => state.Field(ref _state);

    /// <summary>The keys are outside the machine, so a clone takes them and a reset leaves them.</summary>
    public void ListKeys(Snapshot state) => state.Items(_keys);

    private static bool IsPrintable(byte key) => key is >= (byte)' ' and <= (byte)'~';

    private void StartNextWait()
    {
        _state.Delivered = false;
        _state.Since = _timeline.Now;
        if (_keys.Count > 0)
        {
            // There is a new event, which the running turn knows nothing of.
            _timeline.EndTurn();
        }
    }

    private record struct State(
        bool Delivered, bool OnlyOffered, long Since, int Polls, long LastPoll, bool PollingBegan, bool IsAsked,
        bool WasPrintable);
}
