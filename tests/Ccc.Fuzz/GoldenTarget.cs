using System.Xml.Linq;
using Ccc.Testing.Reports;
using Ccc.Testing.Suites;

namespace Ccc.Fuzz;

/// <summary>
/// Reads a file as goldens are read, takes it as the verified text and the received one, with a line of %% between,
/// and shows their difference in every form.
/// </summary>
internal static class GoldenTarget
{
    private static readonly int[] Widths = [1, 40, 120, GoldenDiff.AnyWidth];

    public static void Read(string path) => Check.ReadsOrRefuses<InputException>(path, () =>
    {
        var halves = TextFile.Read(path, Limits.GoldenBytes).Split("\n%%\n", count: 2);
        var verified = halves.Length == 2 ? TextFile.Clean(halves[0]) : "";
        var received = TextFile.Clean(halves[^1]);
        if (verified != received)
        {
            Show(new GoldenDiff(verified, received));
        }
    });

    private static void Show(GoldenDiff diff)
    {
        foreach (var width in Widths)
        {
            var text = Painter.Plain(diff.Lines(width));
            Check.That(text.Length > 0, "a difference shows");
            Check.That(!text.Any(each => char.IsControl(each) && each != '\n'), "a diff cannot drive the terminal");
        }

        List<TestResult> results = [new("a.keys", Outcome.Failed, "a.keys: the output differs") { Diff = diff }];
        _ = XDocument.Parse(JUnitReport.Write(results));
        _ = GitHubReport.Summary(Tally.Of(results), results);
        Check.That(!GitHubReport.Annotations(results, ".").Single().Any(char.IsControl), "an annotation is one line");
        Check.That(!HtmlReport.Write(results).Contains("<ESC>", StringComparison.Ordinal), "a page escapes its text");
    }
}
