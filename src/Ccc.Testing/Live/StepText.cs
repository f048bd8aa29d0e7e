using System.Text;
using Ccc.Terminal;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Live;

/// <summary>
/// Collects the steps of a script, and spells keys as a person would: text in runs, and the rest by name.
/// </summary>
internal sealed class StepText
{
    private readonly StringBuilder _lines = new();
    private readonly List<byte> _keys = [];

    public static string Argument(string text) => Argument(Encoding.UTF8.GetBytes(text));

    /// <summary>Text as the rest of a line, in quotes only if it needs them.</summary>
    public static string Argument(ReadOnlySpan<byte> text)
    {
        var quoted = Quoting.Quote(text);
        var bare = quoted[1..^1];
        return bare.Length > 0 && bare == bare.Trim() && !bare.Contains('\\', StringComparison.Ordinal) ? bare : quoted;
    }

    public void AddKeys(ReadOnlySpan<byte> bytes) => _keys.AddRange(bytes);

    public void AddLine(string line)
    {
        FlushKeys();
        _lines.Append(line).Append('\n');
    }

    public string Finish()
    {
        FlushKeys();
        return _lines.ToString();
    }

    /// <summary>How many bytes come before the first key that has to be named.</summary>
    private static int TextLength(ReadOnlySpan<byte> bytes)
    {
        var length = 0;
        while (length < bytes.Length && bytes[length] is >= (byte)' ' and not 0x7F)
        {
            length++;
        }

        return bytes[..length].ContainsAnyExcept((byte)' ') ? length : 0;
    }

    private void FlushKeys()
    {
        ReadOnlySpan<byte> rest = _keys.ToArray();
        _keys.Clear();
        while (!rest.IsEmpty)
        {
            if (TextLength(rest) is > 0 and var length)
            {
                _lines.Append("type ").Append(Argument(rest[..length])).Append('\n');
                rest = rest[length..];
            }
            else
            {
                rest = AddPress(rest);
            }
        }
    }

    /// <summary>Writes one <c>press</c> line, and returns the bytes after its keys.</summary>
    private ReadOnlySpan<byte> AddPress(ReadOnlySpan<byte> rest)
    {
        _lines.Append("press");
        while (TextLength(rest) == 0 && Keys.TryName(rest, out var name, out var length))
        {
            var count = 0;
            for (; count < Limits.KeyRepeats && Keys.TryName(rest, out var next, out _) && next == name; count++)
            {
                rest = rest[length..];
            }

            _lines.Append(' ').Append(name).Append(count > 1 ? $"*{count}" : "");
        }

        _lines.Append('\n');
        return rest;
    }
}
