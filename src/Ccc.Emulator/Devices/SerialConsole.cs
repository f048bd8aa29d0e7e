using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The UART and the patient typist at its other end, who presses a key only when the last one has been read and the
/// guest is waiting. Each decision rests on virtual time alone, and a key stays queued until the guest reads it.
/// </summary>
internal sealed class SerialConsole : ISerialPeer
{
    /// <summary>How long a key waits for a guest that never asks for one: 100 ms.</summary>
    public const long Patience = Machine.InstructionsPerSecond / 10;

    /// <summary>
    /// Printing and setting up the port read the line status too. Only a guest that finds the receiver empty this
    /// many times in a row, with nothing sent in between, is polling it.
    /// </summary>
    public const int PollsInARow = 8;

    /// <summary>Reads further apart than this, 1 ms, are glances between other work.</summary>
    public const long LongestPollGap = Machine.InstructionsPerSecond / 1000;

    private readonly Hart _hart;
    private Queue<byte> _keys = new();
    private State _state;

    public SerialConsole(Hart hart, InterruptLine line, bool classic)
    {
        _hart = hart;
        Uart = new Uart(line, this, classic);
    }

    public Uart Uart { get; }

    public Action<byte>? Output { get; set; }

    public Action<byte>? KeyRead { get; set; }

    /// <summary>Bytes that the guest has not read yet, the one in the receiver included.</summary>
    public int Pending => _keys.Count;

    public bool IsPolling => _state.Polls == PollsInARow && _hart.Time - _state.LastPoll <= LongestPollGap;

    public bool CanDeliver => _keys.Count > 0 && Uart.IsReadyForKey;

    /// <summary>The hart's time at which the next key goes in even though the guest is not waiting.</summary>
    public long? Deadline => _keys.Count > 0 && !_state.Delivered ? KeyDue : null;

    /// <summary>What <see cref="Deadline"/> would be if a key had been queued ever since the last was read.</summary>
    public long KeyDue => _state.Since + Patience;

    public void Send(ReadOnlySpan<byte> bytes)
    {
        if (_keys.Count == 0)
        {
            _state.Since = _hart.Time;
        }

        foreach (var key in bytes)
        {
            _keys.Enqueue(key);
        }
    }

    /// <summary>Queues a key without starting its wait afresh.</summary>
    public void SendQueued(byte key) => _keys.Enqueue(key);

    /// <summary>Puts the next key in the receiver. If the port cannot take it, the wait starts again.</summary>
    public void Deliver()
    {
        _state.Since = _hart.Time;
        if (CanDeliver)
        {
            _state.Delivered = true;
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

    public void Transmitted(byte value)
    {
        _state.Polls = 0;
        Output?.Invoke(value);
    }

    public void Polled()
    {
        if (_hart.Time - _state.LastPoll > LongestPollGap)
        {
            _state.Polls = 0;
        }

        _state.LastPoll = _hart.Time;
        if (_state.Polls < PollsInARow && ++_state.Polls == PollsInARow && _keys.Count == 0)
        {
            _state.PollingBegan = true;
            _hart.Yield();
        }
        else if (_state.Polls == PollsInARow && _keys.Count > 0)
        {
            Deliver();
        }
    }

    public void Consumed()
    {
        if (_state.Delivered)
        {
            var key = _keys.Dequeue();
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

    /// <summary>Takes the other console's port and timing, but keeps the keys that are queued here.</summary>
    public void CopyFrom(SerialConsole other)
    {
        Uart.CopyFrom(other.Uart);
        _state = other._state;
    }

    public void CopyKeysFrom(SerialConsole other) => _keys = new Queue<byte>(other._keys);

    private void StartNextWait()
    {
        _state.Delivered = false;
        _state.Since = _hart.Time;
        if (_keys.Count > 0)
        {
            // There is a new deadline, which the running slice knows nothing of.
            _hart.Yield();
        }
    }

    private record struct State(bool Delivered, long Since, int Polls, long LastPoll, bool PollingBegan);
}
