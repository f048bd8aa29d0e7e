using System.Globalization;
using System.Xml.Linq;
using Ccc.Testing.Goldens;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Reports;

/// <summary>Results in the JUnit XML that CI services read: a suite for each folder, a case for each file.</summary>
internal static class JUnitReport
{
    /// <summary>Whether a file that begins with this text is such a report.</summary>
    public static bool CouldBegin(string start) =>
        start.StartsWith('<') && start.Contains("<testsuite", StringComparison.Ordinal);

    public static string Write(IReadOnlyList<TestResult> results)
    {
        var share = RunOutput.Share(results);
        var suites = results.GroupBy(Folder).Select(suite => new XElement(
            "testsuite",
            new XAttribute("name", suite.Key),
            Totals([.. suite]),
            suite.Select(result => Case(result, RunOutput.Of(result, share)))));
        var root = new XElement("testsuites", new XAttribute("name", "ccc"), Totals(results), suites);
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{root}\n".Replace("\r\n", "\n", StringComparison.Ordinal);
    }

    private static string Folder(TestResult result) =>
        Escapes.Visible(result.Name.LastIndexOf('/') is > 0 and var slash ? result.Name[..slash] : ".");

    private static XAttribute[] Totals(IReadOnlyList<TestResult> results) =>
    [
        new("tests", results.Count),
        new("failures", results.Count(result => result.Outcome == Outcome.Failed)),
        new("errors", 0),
        new("skipped", results.Count(result => result.Outcome == Outcome.Skipped)),
        Time(results.Sum(result => result.Duration.TotalSeconds)),
    ];

    private static XElement Case(TestResult result, string? output)
    {
        var message = new XAttribute("message", result.Headline);
        return new XElement(
            "testcase",
            new XAttribute("name", Escapes.Visible(result.Name)),
            new XAttribute("classname", Folder(result)),
            new XAttribute("file", Escapes.Visible(result.Name)),
            Time(result.Duration.TotalSeconds),
            result.Outcome switch
            {
                Outcome.Failed => new XElement("failure", message, result.Message),
                Outcome.Skipped => new XElement("skipped", message),
                _ => null,
            },
            output is null ? null : new XElement("system-out", output));
    }

    private static XAttribute Time(double seconds) => new("time", seconds.ToString("F3", CultureInfo.InvariantCulture));
}
