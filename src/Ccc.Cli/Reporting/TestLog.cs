using System.Diagnostics;
using Ccc.Testing.Reports;
using Ccc.Testing.Review;
using Ccc.Testing.Suites;

namespace Ccc.Cli.Reporting;

/// <summary>What <c>ccc test</c> prints: a line for each test, then each failure in full, then the tally.</summary>
internal sealed class TestLog(Host host)
{
    private readonly Display _display = new(host);
    private readonly long _start = Stopwatch.GetTimestamp();
    private string _progress = "";

    public List<TestResult> Follow(IReadOnlyList<TestCase> tests, TestOptions options)
    {
        // GitHub obeys commands in a job's log, so they are switched off while a guest's text goes there.
        var resume = host.GetVariable("GITHUB_ACTIONS") == "true" ? Guid.NewGuid().ToString("N") : null;
        host.Out.Write(resume is null ? "" : $"::stop-commands::{resume}\n");
        var results = List(tests, options);
        var failures = results.FindAll(result => result.Outcome == Outcome.Failed);
        foreach (var failure in failures)
        {
            _display.Write([new Line(""), .. Explanation.Of(failure, _display.Width)]);
        }

        if (resume is not null)
        {
            host.Out.WriteLine($"::{resume}::");
            TellGitHub(Tally.Of(results), GitHubReport.MostTellingFirst(failures, Grouping.Of(failures)));
        }

        var tally = Tally.Of(results);
        host.Out.Write(tally.Skipped > 0 ? $"\n{tally.Skipped} skipped\n" : "\n");
        _display.Write(new Line(tally.ToString(), tally.Failed > 0 ? Tone.Removed : Tone.Added));
        return results;
    }

    private static Line Headline(TestResult result) => result.Outcome switch
    {
        Outcome.Passed when result.Seeds > 0 => new Line(
            new Span("PASS ", Tone.Added), new Span(result.Name), new Span($" (seeds 1-{result.Seeds})", Tone.Faint)),
        Outcome.Passed => new Line(new Span("PASS ", Tone.Added), new Span(result.Name)),
        Outcome.Failed => new Line(new Span("FAIL ", Tone.Removed), new Span(result.Name)),
        _ => new Line(new Span("SKIP ", Tone.Faint), new Span(result.Cause)),
    };

    private List<TestResult> List(IReadOnlyList<TestCase> tests, TestOptions options)
    {
        var results = new List<TestResult>(tests.Count);
        var showsProgress = host.ErrorIsTerminal && Display.IsCapable(host);
        Action<int, long>? onProgress = showsProgress
            ? (done, runs) => ShowProgress(done, tests.Count, options.Seeds > 0 ? $", {runs} runs" : "")
            : null;
        foreach (var result in SuiteRunner.Run(tests, options, onProgress))
        {
            results.Add(result);
            host.Error.Write(_progress.Length > 0 ? Display.EraseLine : "");
            _display.Write([Headline(result), .. result.Warnings.Select(text => new Line($"     warning: {text}"))]);
            host.Error.Write(_progress);
        }

        host.Error.Write(_progress.Length > 0 ? Display.EraseLine : "");
        return results;
    }

    private void ShowProgress(int done, int total, string runs)
    {
        _progress = $"{done} of {total} tests done{runs}, {(int)Stopwatch.GetElapsedTime(_start).TotalSeconds} s";
        host.Error.Write(Display.EraseLine + _progress);
    }

    private void TellGitHub(Tally tally, List<TestResult> failures)
    {
        var workspace = host.GetVariable("GITHUB_WORKSPACE") is { Length: > 0 } folder ? folder : ".";
        foreach (var annotation in GitHubReport.Annotations(failures, workspace))
        {
            host.Out.WriteLine(annotation);
        }

        if (host.GetVariable("GITHUB_STEP_SUMMARY") is { Length: > 0 } summary)
        {
            using var file = CommandException.Guard(summary, File.AppendText);
            file.Write(GitHubReport.Summary(tally, failures));
        }
    }
}
