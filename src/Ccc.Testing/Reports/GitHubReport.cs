using System.Net;
using System.Text;
using Ccc.Testing.Goldens;
using Ccc.Testing.Review;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Reports;

/// <summary>
/// Failures for GitHub Actions: annotations on the script's line, and diffs in the job summary. GitHub drops what is
/// past its limits without a word, so what matters goes first, and the text itself says what is left out.
/// </summary>
internal static class GitHubReport
{
    private const int AnnotationLength = 4096;
    private const int AnnotationsInStep = 10;

    /// <summary>What an annotation keeps free, to say what is left out of it.</summary>
    private const int NoteLength = 100;

    /// <summary>Of a line in an annotation, so that no one line takes all the room.</summary>
    private const int LineLength = 500;

    /// <summary>GitHub drops a summary of more than 1 MiB, and several runs may share one step.</summary>
    private const int SummaryBytes = 256 << 10;

    /// <summary>Runs that broke, then goldens with a change of their own, then all the others.</summary>
    public static List<TestResult> MostTellingFirst(IEnumerable<TestResult> failures, List<ChangeGroup> groups)
    {
        var fewestSharers = new Dictionary<GoldenFile, int>();
        foreach (var group in groups)
        {
            foreach (var golden in group.Goldens)
            {
                fewestSharers[golden.Files] = group.Goldens.Count;
            }
        }

        return [.. failures.OrderBy(failure => fewestSharers.GetValueOrDefault(GoldenFile.Beside(failure.Name)))];
    }

    /// <param name="failures">The failed tests.</param>
    /// <param name="workspace">The checkout, which annotations' paths are relative to.</param>
    public static IEnumerable<string> Annotations(List<TestResult> failures, string workspace)
    {
        if (failures.Count <= AnnotationsInStep)
        {
            return failures.Select(failure => Annotation(failure, workspace));
        }

        var rest = failures[(AnnotationsInStep - 1)..];
        var title = $"{rest.Count} more tests failed";
        var names = Fit([new Line($"{title}. The log explains each."), .. rest.Select(each => new Line(each.Name))]);
        return [.. Annotations(failures[..^rest.Count], workspace), $"::error title={title}::{names}"];
    }

    public static string Summary(Tally tally, List<TestResult> failures)
    {
        var markdown = new StringBuilder($"### ccc test: {tally}\n\n");
        var room = SummaryBytes;
        var omitted = 0;
        foreach (var failure in failures)
        {
            var section = room < 0 ? "" : Section(failure);
            room -= Encoding.UTF8.GetByteCount(section);
            markdown.Append(room < 0 ? "" : section);
            omitted += room < 0 ? 1 : 0;
        }

        return markdown.Append(omitted > 0 ? $"{omitted} more failures are in the log.\n\n" : "").ToString();
    }

    private static string Annotation(TestResult failure, string workspace)
    {
        var file = Path.GetRelativePath(workspace, failure.At?.File ?? failure.Name)
            .Replace(Path.DirectorySeparatorChar, '/');
        var where = $"file={Property(file)},line={failure.At?.Line ?? 1},title={Property(failure.Name)}";
        var cause = Explanation.Cause(failure).ToList();
        var commands = Explanation.Commands(failure).ToList();
        var state = failure.State is null ? [] : Explanation.Of(failure.State).ToList();

        // The end of a screen is what the guest printed last, so a screen that is too long loses its top.
        Line[] first = [cause[0], .. commands, .. cause.Skip(1), .. Explanation.Diff(failure)];
        var room = AnnotationLength - (2 * NoteLength) - first.Concat(state.Take(1)).Sum(line => Row(line).Length);
        var kept = state.Skip(1).Reverse().TakeWhile(line => (room -= Row(line).Length) >= 0).Reverse().ToList();
        var dropped = state.Count - 1 - kept.Count;
        Line[] note = dropped > 0 ? [new Line($"… {dropped} lines are left out here; the log has them")] : [];
        return $"::error {where}::{Fit([.. first, .. state.Take(1), .. note, .. kept])}";
    }

    // As many whole lines as there is room for.
    private static string Fit(List<Line> lines)
    {
        var room = AnnotationLength - NoteLength;
        var rows = lines.Select(Row).TakeWhile(row => (room -= row.Length) >= 0).ToList();
        var rest = lines.Count - rows.Count;
        var text = string.Concat(rows) + (rest > 0 ? Row(new Line($"… and {rest} more lines, in the log")) : "");
        return text[..^Data("\n").Length];
    }

    private static string Row(Line line) => Data(Painter.Plain([line.Cut(LineLength)]) + "\n");

    // A fence longer than any run of backticks inside it cannot be closed by a guest's text.
    private static string Section(TestResult failure)
    {
        var message = failure.Message;
        var fence = "```";
        while (message.Contains(fence, StringComparison.Ordinal))
        {
            fence += fence;
        }

        var name = WebUtility.HtmlEncode(Painter.OneLine(failure.Name));
        return $"<h4><code>{name}</code></h4>\n\n{fence}diff\n{message}\n{fence}\n\n";
    }

    private static string Data(string text) => text.Replace("%", "%25").Replace("\n", "%0A");

    private static string Property(string text) => Data(Painter.OneLine(text)).Replace(":", "%3A").Replace(",", "%2C");
}
