using System.Text;

namespace Ccc.Testing.Goldens;

/// <summary>What a failure quotes from a transcript: text as a person saw it, with nothing hidden or masked.</summary>
internal static class Evidence
{
    private const int MessageLines = 12;
    private const int LineLength = 200;

    /// <summary>All the output.</summary>
    public static string ToReadableText(this Transcript transcript)
    {
        var text = new StringBuilder();
        var start = 0;
        foreach (var reboot in transcript.Events.OfType<TranscriptEvent.Reboot>())
        {
            text.Append(Lines(transcript.Bytes[start..reboot.Offset])).Append("=== reboot ===\n");
            start = reboot.Offset;
        }

        return text.Append(Lines(transcript.Bytes[start..])).ToString();
    }

    /// <summary>The line at an offset, and the next few too if the screen no longer shows them.</summary>
    public static string MessageAt(this Transcript transcript, int offset, string screen)
    {
        // What precedes the offset on a very long line must not crowd out what follows it.
        var lineStart = transcript.Bytes[..offset].LastIndexOf((byte)'\n') + 1;
        var before = ShownText.TextOf(transcript.Bytes[lineStart..offset]);
        before = before.Length > LineLength / 2 ? "…" : before;
        var lines = (before + ShownText.TextOf(transcript.Bytes[offset..])).Trim('\n').Split('\n');
        var isOnScreen = lines.Length <= screen.AsSpan().Count('\n') && screen.Contains(lines[0].Trim());
        var count = isOnScreen ? 1 : Math.Min(lines.Length, MessageLines);
        var left = isOnScreen || count == lines.Length ? "" : $"\n… and {lines.Length - count} more lines";
        return string.Join('\n', lines[..count].Select(line => Excerpt.Of(line, LineLength))) + left;
    }

    // A carriage return without a line feed starts the line again, so what it overwrites gets a line of its own.
    private static string Lines(ReadOnlySpan<byte> output)
    {
        var shown = Encoding.UTF8.GetString(ShownText.Of(output).Bytes);
        var lines = shown.Split('\n').Select(line => line.Trim('\r').Replace('\r', '\n'));
        var text = Escapes.Visible(string.Join('\n', lines));
        return text is "" or [.., '\n'] ? text : text + '\n';
    }
}
