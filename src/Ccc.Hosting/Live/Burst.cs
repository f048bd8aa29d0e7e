using System.Text;
using System.Text.Unicode;

namespace Ccc.Hosting;

/// <summary>
/// Bytes that a script sends together: a whole line typed at the prompt, or what arrived at one moment.
/// </summary>
/// <param name="Strokes">None for the moment at which the recording ended.</param>
/// <param name="Time">The machine's time when the last of them was sent.</param>
/// <param name="WasIdle">See <see cref="Stroke"/>.</param>
/// <param name="Command">The text of a <c>$</c> line that types these bytes, if there is one.</param>
internal sealed record Burst(List<Stroke> Strokes, long Time, bool WasIdle, string? Command = null)
{
    public byte[] Bytes { get; } = Stroke.Values(Strokes);

    /// <param name="strokes">What was typed.</param>
    /// <param name="isTidy">Whether to find commands, and to keep a key whole even if its bytes came apart.</param>
    public static List<Burst> Group(List<Stroke> strokes, bool isTidy)
    {
        var bytes = Stroke.Values(strokes);
        var bursts = new List<Burst>();
        for (var start = 0; start < strokes.Count; start += bursts[^1].Strokes.Count)
        {
            bursts.Add((isTidy ? CommandAt(strokes, start) : null) ?? KeysAt(strokes, bytes, start, isTidy));
        }

        return bursts;
    }

    /// <summary>The length of the key that the bytes start with, which is 1 unless it is a sequence.</summary>
    public static int KeyLength(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [(byte)'\e', (byte)'O', >= (byte)'A' and <= (byte)'Z', ..] => 3,
        [(byte)'\e', (byte)'[', .. var rest] when rest.IndexOfAnyExceptInRange((byte)'0', (byte)'?') is >= 0 and var end
            && rest[end] is >= (byte)'@' and <= (byte)'~' => end + 3,
        _ => 1,
    };

    private static Burst? CommandAt(List<Stroke> strokes, int start)
    {
        // What follows a typed "$ " looks like a prompt too, so only the key after a control key can start a line.
        if (!strokes[start].AtPrompt || (start > 0 && !IsControl(strokes[start - 1])))
        {
            return null;
        }

        var end = strokes.FindIndex(start, IsControl);
        if (end < 0 || strokes[end].Value != strokes[end].Modes.Enter)
        {
            return null;
        }

        // A script's lines lose their trailing blanks.
        var bytes = Stroke.Values(strokes[start..end]);
        var text = Encoding.UTF8.GetString(bytes);
        var survives = Utf8.IsValid(bytes) && text == text.TrimEnd() && !text.Any(char.IsControl);
        return survives ? new Burst(strokes[start..(end + 1)], strokes[end].Time, strokes[start].WasIdle, text) : null;
    }

    private static Burst KeysAt(List<Stroke> strokes, byte[] bytes, int start, bool isTidy)
    {
        var end = start;
        do
        {
            end += isTidy ? KeyLength(bytes.AsSpan(end)) : 1;
        }
        while (end < strokes.Count && strokes[end].Time == strokes[start].Time
            && (!strokes[end].AtPrompt || bytes[end - 1] == '\e'));
        return new Burst(strokes[start..end], strokes[start].Time, strokes[start].WasIdle);
    }

    private static bool IsControl(Stroke stroke) => stroke.Value is < (byte)' ' or 0x7F;
}
