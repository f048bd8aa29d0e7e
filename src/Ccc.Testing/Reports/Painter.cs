using Ccc.Testing.Goldens;

namespace Ccc.Testing.Reports;

/// <summary>Turns report lines into text for a terminal or a log. No guest's control byte gets through.</summary>
internal static class Painter
{
    public static string Plain(IEnumerable<Line> lines) => Paint(lines, colour: false);

    /// <summary>Lines are separated by line feeds, and the last has none.</summary>
    public static string Paint(IEnumerable<Line> lines, bool colour) => string.Join('\n', lines
        .Where(line => !(colour && line.IsCarets))
        .Select(line => string.Concat(line.Merged().Select(span => Paint(span, colour)))));

    private static string Paint(Span span, bool colour)
    {
        var text = Escapes.Visible(span.Text);
        var rendition = span.Tone switch
        {
            Tone.Faint => "2",
            Tone.Heading => "1",
            Tone.Removed => "31",
            Tone.RemovedWord => "1;7;31",
            Tone.Added => "32",
            Tone.AddedWord => "1;7;32",
            Tone.Escape => "36",
            _ => null,
        };
        return colour && rendition is not null && text.Length > 0 ? $"\e[{rendition}m{text}\e[0m" : text;
    }
}
