using Ccc.Testing.Goldens;

namespace Ccc.Testing.Reports;

/// <summary>
/// Turns report lines into text for a terminal or a log. No control byte of a guest or a file's name gets through.
/// Without colour, changed words get carets under them.
/// </summary>
internal static class Painter
{
    public static string Plain(IEnumerable<Line> lines) => Paint(lines, colour: false);

    /// <summary>Lines are separated by line feeds, and the last has none.</summary>
    public static string Paint(IEnumerable<Line> lines, bool colour) =>
        string.Join('\n', lines.SelectMany(line => Rows(line, colour)));

    /// <summary>Makes any text safe to show, as one line.</summary>
    public static string OneLine(string text) =>
        Escapes.Visible(text).Replace("\n", Escapes.Byte((byte)'\n'), StringComparison.Ordinal);

    /// <summary>The line, and its carets if it has any.</summary>
    public static IEnumerable<string> Rows(Line line, bool colour)
    {
        yield return string.Concat(line.Merged().Select(span => Paint(span, colour)));

        // Under a line that is all change, apart from its sign, they would say nothing.
        if (!colour && line.Spans.Any(span => span.IsChanged) && !line.Spans.Skip(1).All(span => span.IsChanged))
        {
            var carets = line.Spans.Select(span => new string(span.IsChanged ? '^' : ' ', span.Width));
            yield return string.Concat(carets).TrimEnd();
        }
    }

    private static string Paint(Span span, bool colour)
    {
        var text = OneLine(span.Text);
        var rendition = span.Tone switch
        {
            Tone.Faint => "2",
            Tone.Heading => "1",
            Tone.Removed => "31",
            Tone.RemovedWord => "1;7;31",
            Tone.Added => "32",
            Tone.AddedWord => "1;7;32",
            Tone.Escape => "36",
            Tone.Comment => "3",
            Tone.Notice => "1;33",
            _ => null,
        };
        return colour && rendition is not null && text.Length > 0 ? $"\e[{rendition}m{text}\e[0m" : text;
    }
}
