using Ccc.Emulator.Devices;

namespace Ccc.Emulator.Debugging;

/// <summary>Writes down all that reaches the real machine from outside.</summary>
internal sealed class Recorder(Machine machine, Journal journal) : Tape(machine, journal)
{
    private bool _isRunning;
    private bool _isPoised;

    /// <summary>Stands in for <see cref="Machine.Run"/>.</summary>
    public StopReason Run(long time)
    {
        _isRunning = true;
        var reason = Machine.Run(time);
        (_isRunning, _isPoised) = (false, reason == StopReason.Breakpoint);
        return reason;
    }

    public override void Note(Action<Machine> input, int size = 0)
    {
        Journal.Add(new Input(input, size, Machine.Time, _isRunning ? Place.Callbacks : null, _isPoised));
        Place.Inputs++;
        Place.Bytes += Journal.EntrySize + size;
    }

    public override long Exchange(Span<byte> buffer, bool fills, Func<Span<byte>, long> call)
    {
        try
        {
            var value = call(buffer);
            Add(new Answer(value, fills ? buffer[..(int)value].ToArray() : [], Failure: null));
            return value;
        }
        catch (Exception error) when (error is IOException or HostCallException)
        {
            Add(new Answer(0, [], error));
            throw;
        }
    }

    private void Add(Answer answer)
    {
        Journal.Add(answer);
        Place.Answers++;
        Place.Bytes += Journal.EntrySize + answer.Bytes.Length;
    }
}
