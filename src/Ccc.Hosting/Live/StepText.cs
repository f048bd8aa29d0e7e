using System.Text;
using Ccc.Terminal;

namespace Ccc.Hosting;

/// <summary>
/// Collects the steps of a script, and spells keys as a person would: text in runs, and the rest by name.
/// </summary>
internal sealed class StepText
{
    private readonly StringBuilder _lines = new();
    private readonly List<Stroke> _strokes = [];

    public static string Argument(string text) => Argument(Encoding.UTF8.GetBytes(text));

    /// <summary>Text as the rest of a line, in quotes only if it needs them.</summary>
    public static string Argument(ReadOnlySpan<byte> text)
    {
        var quoted = Quoting.Quote(text);
        var bare = quoted[1..^1];
        return bare.Length > 0 && bare == bare.Trim() && !bare.Contains('\\', StringComparison.Ordinal) ? bare : quoted;
    }

    public void AddKeys(List<Stroke> strokes) => _strokes.AddRange(strokes);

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

    /// <summary>Splits the strokes into keys. One without a name is text, or a sequence that no key sends.</summary>
    private List<(string? Name, byte[] Bytes)> TakeKeys()
    {
        var bytes = Stroke.Values(_strokes);
        var keys = new List<(string? Name, byte[] Bytes)>();
        for (var start = 0; start < bytes.Length; start += keys[^1].Bytes.Length)
        {
            var key = bytes[start..(start + Burst.KeyLength(bytes.AsSpan(start)))];
            var (stroke, next) = (_strokes[start], _strokes.ElementAtOrDefault(start + 1));
            var isNamed = Keys.TryName(key, out var name, out var length, stroke.Modes) && length == key.Length;
            var isAlt = key is [(byte)'\e'] && char.IsAsciiLetterLower((char)next.Value) && next.Time == stroke.Time;
            keys.Add(isAlt
                ? ($"Alt+{char.ToUpperInvariant((char)next.Value)}", bytes[start..(start + 2)])
                : (isNamed ? name : null, key));
        }

        _strokes.Clear();
        return keys;
    }

    private void FlushKeys()
    {
        var keys = TakeKeys();
        var pressed = new List<string>();
        for (int start = 0, end; start < keys.Count; start = end)
        {
            end = keys.FindIndex(start, key => key.Name is not (null or "Space")) is >= 0 and var next
                ? Math.Max(next, start + 1)
                : keys.Count;
            var run = keys[start..end];
            if (run.TrueForAll(key => key.Name is not null))
            {
                pressed.AddRange(run.Select(key => key.Name!));
                continue;
            }

            AddPress(pressed);
            _lines.Append("type ").Append(Argument([.. run.SelectMany(key => key.Bytes)])).Append('\n');
        }

        AddPress(pressed);
    }

    private void AddPress(List<string> names)
    {
        for (int start = 0, count; start < names.Count; start += count)
        {
            count = names.Skip(start).Take(Limits.KeyRepeats).TakeWhile(name => name == names[start]).Count();
            _lines.Append(start == 0 ? "press " : " ").Append(names[start]).Append(count > 1 ? $"*{count}" : "");
        }

        _lines.Append(names.Count > 0 ? "\n" : "");
        names.Clear();
    }
}
