using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Ccc.Testing.Goldens;
using Ccc.Testing.Review;
using Ccc.Testing.Suites;
using static Ccc.Testing.Reports.Html;

namespace Ccc.Testing.Reports;

/// <summary>
/// Every result on one page that needs no other file: an index, the changes grouped as review groups them, and then
/// the tests. The page's policy lets only its own filter run, and it reads as well without that.
/// </summary>
internal sealed class HtmlReport
{
    private const int MostLinesOfChange = 2000;

    private readonly IReadOnlyList<TestResult> _results;
    private readonly List<ChangeGroup> _groups;
    private readonly HashSet<GoldenFile> _grouped;
    private readonly Dictionary<string, int> _numbers = [];
    private readonly int _outputShare;

    private HtmlReport(IReadOnlyList<TestResult> results)
    {
        _results = results;
        _groups = Grouping.Of(results);
        _grouped = [.. _groups.SelectMany(group => group.Goldens).Select(golden => golden.Files)];
        _outputShare = RunOutput.Share(results);
        foreach (var result in results)
        {
            _numbers.TryAdd(result.Name, _numbers.Count + 1);
        }
    }

    /// <summary>Whether a file that begins with this text is such a report, and not some other page.</summary>
    public static bool CouldBegin(string start) =>
        start.StartsWith('<') && start.Contains("<title>ccc test", StringComparison.Ordinal);

    public static string Write(IReadOnlyList<TestResult> results) => new HtmlReport(results).Page();

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Section(string title, string kind, IEnumerable<string> entries) =>
        string.Concat(entries) is { Length: > 0 } html
            ? $"<section class=\"{kind}\"><h2>{title}</h2>\n<div class=\"list\">\n{html}</div></section>\n"
            : "";

    private string Page()
    {
        var tally = Tally.Of(_results);
        var skipped = tally.Skipped > 0 ? $", {tally.Skipped} skipped" : "";
        var script = Resource("report.js");
        var hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        var policy = $"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{hash}'";
        string[] sections =
        [
            Section("Index", "index", Index()),
            Section("Changes to goldens", "changes", _groups.Select(Change)),
            .. new[] { Outcome.Failed, Outcome.Skipped, Outcome.Passed }.Select(outcome =>
                Section($"{outcome}", ClassOf(outcome), _results.Where(test => test.Outcome == outcome).Select(Test))),
        ];
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>ccc test: {tally}</title>
            <style>
            {Resource("report.css")}</style>
            </head>
            <body>
            <main>
            <h1 class="{(tally.Failed > 0 ? "failed" : "passed")}"><small>ccc test</small> {tally}{skipped}</h1>
            <search hidden>
            <label>Filter <input type="search" placeholder="name or text"></label> <output></output>
            </search>
            {string.Concat(sections)}</main>
            <script type="module">{script}</script>
            </body>
            </html>

            """;
    }

    private bool IsGrouped(TestResult result) => _grouped.Contains(GoldenFile.Beside(result.Name));

    // All that needs a decision: each failure that is more than a change, and each change.
    private IEnumerable<string> Index()
    {
        var broken = _results.Where(result => result.Outcome == Outcome.Failed && !IsGrouped(result)).Select(result =>
            $"{Link(result.Name)} {Toned(new Span(Excerpt.Of(result.Headline, 200), Tone.Removed))}");
        var changes = _groups.Select((group, index) =>
            $"<a href=\"#change-{index + 1}\">{Text(group.Name)}</a> "
            + Toned(new Span(group.Gist, group.StandsOut ? Tone.Notice : Tone.Plain)));
        return broken.Concat(changes).Select(entry => $"<div class=\"entry\">{entry}</div>\n");
    }

    private string Link(string name) => $"<a href=\"#test-{_numbers.GetValueOrDefault(name)}\">{Text(name)}</a>";

    private string Change(ChangeGroup group, int index)
    {
        var lines = group.Lines(GoldenDiff.AnyWidth, everywhere: false);
        var rest = lines.Count() - MostLinesOfChange;
        Line[] note = rest > 0 ? [new Line($"… and {rest} more lines, which ccc review shows", Tone.Notice)] : [];
        var repeats = group.CountRepeats() is > 0 and var count ? $"{count} more places repeat it. " : "";
        var links = string.Join(", ", group.Goldens.Select(golden => Link(golden.Files.ScriptPath)));
        var where = group.IsShared
            ? $"<details><summary>{repeats}All {group.Goldens.Count} goldens</summary><p>{links}</p></details>"
            : $"<p>The whole run: {links}</p>";
        return $"<details id=\"change-{index + 1}\" open>"
            + $"<summary class=\"entry\"><code>{Text(group.Name)}</code> {Toned(group.Description())}</summary>"
            + $"{Block([.. lines.Take(MostLinesOfChange), .. note])}{where}</details>\n";
    }

    private string Test(TestResult result)
    {
        var time = result.Duration.TotalMilliseconds.ToString("N0", CultureInfo.InvariantCulture);
        var title = $"<code>{Text(result.Name)}</code><small>{time} ms</small>";
        var body = string.Concat(
        [
            result.Cause.Length > 0 ? $"<p>{Text(result.Cause)}</p>" : "",
            Block(Explanation.Diff(result)),
            result.State is { } state ? Screen(state.Screen, $"Screen, with the pc at {state.ProgramCounter}") : "",
            Block(Explanation.Clues(result.State)),
            .. result.Screens.Index()
                .Where(recorded => !ReferenceEquals(recorded.Item, result.State?.Screen))
                .Select(recorded => Screen(recorded.Item, $"Recorded screen {recorded.Index + 1}")),
            RunOutput.Of(result, _outputShare) is { Length: > 0 } output
                ? $"<details><summary>Output</summary><pre tabindex=\"0\">\n{Text(output)}</pre></details>"
                : "",
            Block(Explanation.Commands(result)),
        ]);
        var id = $"id=\"test-{_numbers[result.Name]}\"";
        var open = result.Outcome == Outcome.Passed || IsGrouped(result) ? "" : " open";
        return body.Length == 0
            ? $"<div {id} class=\"entry\">{title}</div>\n"
            : $"<details {id}{open}><summary class=\"entry\">{title}</summary>{body}</details>\n";
    }
}
