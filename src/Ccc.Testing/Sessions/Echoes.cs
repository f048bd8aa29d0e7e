using System.Text;

namespace Ccc.Testing.Sessions;

/// <summary>
/// Remembers what was typed and when, to tell the echo of a command from the guest's own words. It errs towards the
/// guest's own words, since a guard that wrongly fires is noticed, and one that wrongly stays silent is not.
/// </summary>
internal sealed class Echoes
{
    /// <summary>How much of a line, and of the output, is compared at most.</summary>
    private const int Reach = 4096;

    /// <summary>So many characters before a match tell a copy of the typed line from a chance likeness.</summary>
    private const int Likeness = 32;

    private readonly List<byte> _keys = [];
    private readonly List<TypedLine> _lines = [];
    private int _sequenceLength;

    /// <summary>Notes that the guest read a key when it had printed so many bytes.</summary>
    public void NoteKey(byte key, int offset)
    {
        if (_lines is not [.., { IsOver: false }])
        {
            _lines.Add(new TypedLine(_keys.Count, _keys.Count, FirstKey: offset));
        }

        var line = _lines[^1];
        var isOver = false;
        if (key == '\e' || _sequenceLength > 0)
        {
            // An arrow or the like may have the line drawn again, and adds nothing to it.
            var goesOn = key == '\e' || (_sequenceLength == 1 ? key is (byte)'[' or (byte)'O' : key < '@');
            _sequenceLength = goesOn ? _sequenceLength + 1 : 0;
        }
        else if (key is (byte)'\b' or 0x7F && _keys.Count > line.Start)
        {
            _keys.RemoveAt(_keys.Count - 1);
        }
        else if (key is >= (byte)' ' or (byte)'\t')
        {
            _keys.Add(key);
        }
        else
        {
            // Enter, or any other control key, asks for an answer.
            isOver = true;
        }

        _lines[^1] = line with { End = _keys.Count, EchoEnd = isOver ? offset : null, IsOver = isOver };
    }

    /// <summary>Notes that the guest has settled, so that what it prints from now on answers no key.</summary>
    public void NoteSettled(int offset)
    {
        if (_lines is [.., { EchoEnd: null } line])
        {
            _lines[^1] = line with { EchoEnd = offset };
        }
    }

    /// <summary>Whether a match that ends after so many bytes of the output is only an echo.</summary>
    public bool Explain(Pattern pattern, ReadOnlySpan<byte> output, int length)
    {
        if (_lines.FindLastIndex(line => line.FirstKey < length) is not (>= 0 and var index))
        {
            return false;
        }

        var line = _lines[index];
        byte[] keys = [.. _keys[Math.Max(line.Start, line.End - Reach)..line.End]];
        if (pattern.Find(keys) is not var (_, matchEnd))
        {
            return false;
        }

        var typed = Squeezed(keys);
        if (length > line.EchoEnd)
        {
            // A guest that was busy echoes late, but then before anything else, and with no more on the line.
            var end = output[(length - 1)..].IndexOf((byte)'\n') is >= 0 and var rest ? length + rest : output.Length;
            return end - line.FirstKey <= Reach
                && typed.StartsWith(Squeezed(ShownText.Of(output[line.FirstKey..end]).Bytes), StringComparison.Ordinal);
        }

        // A line editor may draw the line any number of times.
        var shown = Squeezed(ShownText.Of(output[Math.Max(line.FirstKey, length - Reach)..length]).Bytes);
        return (shown.Length >= Likeness && typed.Contains(shown[^Likeness..], StringComparison.Ordinal))
            || Enumerable.Range(0, Math.Min(typed.Length, Likeness) + 1)
                .Skip(Squeezed(keys.AsSpan(..matchEnd)).Length)
                .Any(count => shown.EndsWith(typed[..count], StringComparison.Ordinal));
    }

    public Echoes Clone()
    {
        var clone = new Echoes { _sequenceLength = _sequenceLength };
        clone._keys.AddRange(_keys);
        clone._lines.AddRange(_lines);
        return clone;
    }

    /// <summary>Text without its blanks, which an editor adds at the screen's edge, and what backspaces undo.</summary>
    private static string Squeezed(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder();
        foreach (var letter in Encoding.UTF8.GetString(bytes))
        {
            text.Append(letter);
            text.Length -= letter == '\b' ? Math.Min(2, text.Length) : 0;
        }

        return string.Concat(text.ToString().Where(letter => letter > ' '));
    }

    /// <summary>A stretch of the keys, and the offsets in the output between which they are echoed.</summary>
    private readonly record struct TypedLine(
        int Start, int End, int FirstKey, int? EchoEnd = null, bool IsOver = false);
}
