using System.Globalization;
using System.Net;
using Ccc.Terminal;
using Ccc.Testing.Goldens;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Reports;

/// <summary>Every result on one page that needs no other file and runs no script. Failures come first.</summary>
internal static class HtmlReport
{
    public static string Write(IReadOnlyList<TestResult> results)
    {
        var tally = Tally.Of(results);
        var skipped = tally.Skipped > 0 ? $", {tally.Skipped} skipped" : "";
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>ccc test: {tally}</title>
            <style>
            {StyleSheet()}</style>
            </head>
            <body>
            <main>
            <h1 class="{(tally.Failed > 0 ? "failed" : "passed")}"><small>ccc test</small> {tally}{skipped}</h1>
            {Group(results, Outcome.Failed)}{Group(results, Outcome.Skipped)}{Group(results, Outcome.Passed)}</main>
            </body>
            </html>

            """;
    }

    private static string StyleSheet()
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }

    private static string Group(IReadOnlyList<TestResult> results, Outcome outcome)
    {
        var tests = string.Concat(results.Where(result => result.Outcome == outcome).Select(Test));
        return tests.Length == 0
            ? ""
            : $"<h2>{outcome}</h2>\n<section class=\"{ClassOf(outcome)}\">\n{tests}</section>\n";
    }

    private static string Test(TestResult result)
    {
        var time = result.Duration.TotalMilliseconds.ToString("N0", CultureInfo.InvariantCulture);
        var title = $"<code>{Text(result.Name)}</code><small>{time} ms</small>";
        var body = string.Concat(
        [
            result.Cause.Length > 0 ? $"<p>{Text(result.Cause)}</p>" : "",
            Block(Explanation.Diff(result)),
            result.State is { } state ? Screen(state.Screen, $"Screen, with the pc at {state.ProgramCounter}") : "",
            .. result.Screens.Index()
                .Where(recorded => !ReferenceEquals(recorded.Item, result.State?.Screen))
                .Select(recorded => Screen(recorded.Item, $"Recorded screen {recorded.Index + 1}")),
            Block(Explanation.Commands(result)),
        ]);
        var open = result.Outcome == Outcome.Passed ? "" : " open";
        return body.Length == 0
            ? $"<div class=\"test\">{title}</div>\n"
            : $"<details{open}><summary class=\"test\">{title}</summary>{body}</details>\n";
    }

    private static string Block(IEnumerable<Line> lines)
    {
        var shown = lines.Where(line => !line.IsCarets);
        var html = string.Join('\n', shown.Select(line => string.Concat(line.Merged().Select(Toned))));
        return html.Length == 0 ? "" : $"<pre tabindex=\"0\">{html}</pre>";
    }

    private static string Toned(Span span) =>
        span.Tone == Tone.Plain ? Text(span.Text) : $"<span class=\"{ClassOf(span.Tone)}\">{Text(span.Text)}</span>";

    private static string Screen(ScreenShot shot, string caption)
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

    private static string ClassOf(Enum value) => value.ToString().ToLowerInvariant();

    private static string Text(string text) => WebUtility.HtmlEncode(Escapes.Visible(text));
}
