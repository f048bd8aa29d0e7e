using System.Net;
using System.Text;
using Ccc.Testing.Goldens;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Reports;

/// <summary>Failures for GitHub Actions: annotations on the script's line, and diffs in the job summary.</summary>
internal static class GitHubReport
{
    /// <summary>GitHub drops a summary of more than 1 MiB, and several runs may share one step.</summary>
    private const int SummaryBytes = 256 << 10;

    /// <param name="failure">A failed test.</param>
    /// <param name="workspace">The checkout, which annotations' paths are relative to.</param>
    public static string Annotation(TestResult failure, string workspace)
    {
        var file = Path.GetRelativePath(workspace, failure.At?.File ?? failure.Name)
            .Replace(Path.DirectorySeparatorChar, '/');
        var where = $"file={Property(file)},line={failure.At?.Line ?? 1},title={Property(failure.Name)}";
        return $"::error {where}::{Data(failure.Message)}";
    }

    public static string Summary(IReadOnlyList<TestResult> results)
    {
        var markdown = new StringBuilder($"### ccc test: {Tally.Of(results)}\n\n");
        var room = SummaryBytes;
        var omitted = 0;
        foreach (var failure in results.Where(result => result.Outcome == Outcome.Failed))
        {
            var section = room < 0 ? "" : Section(failure);
            room -= Encoding.UTF8.GetByteCount(section);
            markdown.Append(room < 0 ? "" : section);
            omitted += room < 0 ? 1 : 0;
        }

        return markdown.Append(omitted > 0 ? $"{omitted} more failures are in the log.\n\n" : "").ToString();
    }

    // A fence longer than any run of backticks inside it cannot be closed by a guest's text.
    private static string Section(TestResult failure)
    {
        var message = failure.Message;
        var fence = "```";
        while (message.Contains(fence, StringComparison.Ordinal))
        {
            fence += fence;
        }

        var name = WebUtility.HtmlEncode(Escapes.Visible(failure.Name).Replace('\n', ' '));
        return $"<h4><code>{name}</code></h4>\n\n{fence}diff\n{message}\n{fence}\n\n";
    }

    private static string Data(string text) => text.Replace("%", "%25").Replace("\r", "%0D").Replace("\n", "%0A");

    private static string Property(string text) => Data(text).Replace(":", "%3A").Replace(",", "%2C");
}
