using Ccc.Emulator;
using Ccc.Terminal;

namespace Ccc.Hosting;

/// <summary>
/// The bytes on their way from a terminal to a guest: keys, and the terminal's answers to questions. It hands them
/// over one at a time, because what an arrow key sends depends on the mode that the guest has chosen by then.
/// </summary>
internal sealed class Keyboard
{
    private readonly Machine _machine;
    private readonly VirtualTerminal _terminal;

    /// <summary>The first entry is with the machine already.</summary>
    private readonly Queue<Entry> _queue;

    public Keyboard(Machine machine, VirtualTerminal terminal, Keyboard? original = null)
    {
        (_machine, _terminal) = (machine, terminal);
        _queue = original is null ? [] : new Queue<Entry>(original._queue);
        machine.KeyRead += OnRead;
        terminal.Reply = bytes => Add(bytes, bytes, isKey: false);
    }

    /// <summary>Receives each key as the guest reads it.</summary>
    public Action<byte>? KeyRead { get; set; }

    /// <summary>How many bytes the guest has to read before it has the last key.</summary>
    public int Unread { get; private set; }

    /// <param name="bytes">What the keys send.</param>
    /// <param name="inApplicationMode">What they send in application cursor mode, which is as long.</param>
    public void Type(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> inApplicationMode)
    {
        Add(bytes, inApplicationMode, isKey: true);
        Unread = _queue.Count;
    }

    /// <summary>Drops all that the machine does not have yet.</summary>
    public void Clear()
    {
        if (_queue.TryPeek(out var first))
        {
            _queue.Clear();
            _queue.Enqueue(first);
        }

        Unread = 0;
    }

    private void Add(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> inApplicationMode, bool isKey)
    {
        var wasEmpty = _queue.Count == 0;
        for (var index = 0; index < bytes.Length; index++)
        {
            _queue.Enqueue(new Entry(bytes[index], inApplicationMode[index], isKey));
        }

        if (wasEmpty)
        {
            SendNext();
        }
    }

    private void OnRead(byte value)
    {
        if (_queue.TryDequeue(out var entry) && entry.IsKey)
        {
            KeyRead?.Invoke(value);
        }

        Unread = Math.Max(0, Unread - 1);
        SendNext();
    }

    private void SendNext()
    {
        if (_queue.TryPeek(out var next))
        {
            _machine.Send([_terminal.ApplicationCursor ? next.InApplicationMode : next.Value]);
        }
    }

    private readonly record struct Entry(byte Value, byte InApplicationMode, bool IsKey);
}
