using System.Text;
using System.Text.Unicode;

namespace Ccc.Testing.Live;

/// <summary>
/// Bytes that a script sends together: a whole line typed at the prompt, or what arrived at one moment.
/// </summary>
/// <param name="Bytes">Empty for the moment at which the recording ended.</param>
/// <param name="Time">The machine's time when the last of them was sent.</param>
/// <param name="WasIdle">See <see cref="Stroke"/>.</param>
/// <param name="Command">The text of a <c>$</c> line that types these bytes, if there is one.</param>
internal sealed record Burst(byte[] Bytes, long Time, bool WasIdle, string? Command = null)
{
    public static List<Burst> Group(List<Stroke> strokes, bool findCommands)
    {
        var bursts = new List<Burst>();
        for (var start = 0; start < strokes.Count; start += bursts[^1].Bytes.Length)
        {
            bursts.Add((findCommands ? CommandAt(strokes, start) : null) ?? KeysAt(strokes, start));
        }

        return bursts;
    }

    private static Burst? CommandAt(List<Stroke> strokes, int start)
    {
        // What follows a typed "$ " looks like a prompt too, so only the key after a control key can start a line.
        if (!strokes[start].AtPrompt || (start > 0 && !IsControl(strokes[start - 1])))
        {
            return null;
        }

        var end = strokes.FindIndex(start, IsControl);
        if (end < 0 || strokes[end].Value != '\n')
        {
            return null;
        }

        // A script's lines lose their trailing blanks.
        var bytes = Values(strokes, start, end + 1);
        var text = Encoding.UTF8.GetString(bytes.AsSpan(..^1));
        var survives = Utf8.IsValid(bytes) && text == text.TrimEnd() && !text.Any(char.IsControl);
        return survives ? new Burst(bytes, strokes[end].Time, strokes[start].WasIdle, text) : null;
    }

    private static Burst KeysAt(List<Stroke> strokes, int start)
    {
        var end = start + 1;
        while (end < strokes.Count && strokes[end].Time == strokes[start].Time && !strokes[end].AtPrompt)
        {
            end++;
        }

        return new Burst(Values(strokes, start, end), strokes[start].Time, strokes[start].WasIdle);
    }

    private static bool IsControl(Stroke stroke) => stroke.Value is < (byte)' ' or 0x7F;

    private static byte[] Values(List<Stroke> strokes, int start, int end) =>
        [.. strokes[start..end].Select(stroke => stroke.Value)];
}
