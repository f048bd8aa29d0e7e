using System.Net;
using Ccc.Terminal;
using Ccc.Testing.Goldens;

namespace Ccc.Testing.Reports;

/// <summary>Report lines and screens as HTML. All text from outside passes through <see cref="Text"/>.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(Escapes.Visible(text));

    public static string ClassOf(Enum value) => value.ToString().ToLowerInvariant();

    public static string Toned(Span span) =>
        span.Tone == Tone.Plain ? Text(span.Text) : $"<span class=\"{ClassOf(span.Tone)}\">{Text(span.Text)}</span>";

    public static string Block(IEnumerable<Line> lines)
    {
        var html = string.Join('\n', lines.Select(line => string.Concat(line.Merged().Select(Toned))));
        return html.Length == 0 ? "" : $"<pre tabindex=\"0\">{html}</pre>";
    }

    public static string Screen(ScreenShot shot, string caption)
    {
        var used = Math.Max(shot.UsedRows(colour: true).Count(), shot.CursorRow + 1);
        var rows = shot.Rows.Take(used).Select(row => string.Concat(row.Runs.Select(Run)) + "\n");
        var cursor = shot.CursorVisible ? $"<i style=\"--row:{shot.CursorRow};--column:{shot.CursorColumn}\"></i>" : "";

        // A browser drops the first newline of a pre element, which would otherwise be an empty first row.
        var screen = $"<pre class=\"screen\" tabindex=\"0\">\n{string.Concat(rows)}{cursor}</pre>";
        return $"<figure><figcaption>{Text(caption)}</figcaption>{screen}</figure>";
    }

    private static string Run(StyledRun run)
    {
        var (foreground, background, effects) = run.Style;
        var (ink, paper) = (Css(foreground) ?? "var(--ink)", Css(background) ?? "var(--paper)");
        (ink, paper) = effects.HasFlag(Effects.Inverse) ? (paper, ink) : (ink, paper);
        var classes = effects.ToString().ToLowerInvariant().Replace(",", "");
        return run.Style.IsPlain
            ? Text(run.Text)
            : $"<span class=\"{classes}\" style=\"color:{ink};background:{paper}\">{Text(run.Text)}</span>";
    }

    private static string? Css(Color colour) =>
        colour.Index is < Color.Themed and int index ? $"var(--c{index})" : colour.ToHex();
}
