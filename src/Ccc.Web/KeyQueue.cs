using System.Text;
using Ccc.Emulator;

namespace Ccc.Web;

/// <summary>
/// Holds each key back until the guest has read the one before. So what is left of a paste can be called off:
/// Ctrl+C drops it, instead of waiting its turn.
/// </summary>
internal sealed class KeyQueue
{
    private const byte Interrupt = 0x03;

    /// <summary>
    /// Power-on or a control key may set a command going. It has this long to finish before the next key is sent, so
    /// that pasted lines are not echoed into its output.
    /// </summary>
    private const long CommandTime = 10 * Machine.InstructionsPerSecond / 1000;

    private readonly Machine _machine;
    private readonly Action<byte[]> _send;
    private Queue<Key> _keys = new();
    private long _heldUntil = CommandTime;
    private long _waitingSince;

    public KeyQueue(Machine machine, Action<byte[]> send)
    {
        (_machine, _send) = (machine, send);
        machine.KeyRead += OnKeyRead;
    }

    /// <summary>The most virtual time that the guest has taken to read one byte.</summary>
    public long LongestWait { get; private set; }

    public void Type(byte[] bytes)
    {
        if (bytes is [Interrupt])
        {
            _keys = new Queue<Key>(_keys.Where(key => !key.IsPasted));
        }

        if (bytes.Length > 0)
        {
            _keys.Enqueue(new Key(bytes, IsPasted: false));
            SendNext();
        }
    }

    /// <summary>
    /// Control characters are left out, so pasted text can neither press keys nor close the brackets.
    /// </summary>
    public void Paste(string text, byte enter, bool inBrackets)
    {
        Type(inBrackets ? [.. "\e[200~"u8] : []);
        foreach (var rune in text.EnumerateRunes())
        {
            if (!Rune.IsControl(rune) || rune.Value is '\t' or '\n')
            {
                var bytes = rune.Value == '\n' ? [enter] : Encoding.UTF8.GetBytes(rune.ToString());
                _keys.Enqueue(new Key(bytes, IsPasted: true));
            }
        }

        Type(inBrackets ? [.. "\e[201~"u8] : []);
        SendNext();
    }

    /// <summary>Returns whether there was a key that the guest is ready for.</summary>
    public bool SendNext()
    {
        var isHeld = _machine.Time < _heldUntil && !_machine.IsWaiting;
        if (isHeld || _machine.PendingInput > 0 || !_keys.TryDequeue(out var key))
        {
            return false;
        }

        (_heldUntil, _waitingSince) = (0, _machine.Time);
        _send(key.Bytes);
        return true;
    }

    private void OnKeyRead(byte value)
    {
        LongestWait = Math.Max(LongestWait, _machine.Time - _waitingSince);
        _waitingSince = _machine.Time;
        if (value < ' ')
        {
            _heldUntil = _machine.Time + CommandTime;
        }

        SendNext();
    }

    private sealed record Key(byte[] Bytes, bool IsPasted);
}
