using Ccc.Emulator.Failures;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Reports;

/// <summary>Lays out a failure: where and what, the diff, the guest's state, and the commands to run next.</summary>
internal static class Explanation
{
    /// <summary>A failure shows this much of its diff. Review shows the rest.</summary>
    private const int DiffLines = 120;

    public static IEnumerable<Line> Of(TestResult result, int width = GoldenDiff.AnyWidth) =>
    [
        .. Cause(result),
        .. Diff(result, width),
        .. result.State is null ? [] : Of(result.State),
        .. Commands(result),
    ];

    public static IEnumerable<Line> Of(GuestState state)
    {
        var rows = state.Screen.UsedRows(colour: false).ToList();
        var title = rows.Count == 0 ? "The screen is empty." : $"Screen, {state.Screen.DescribeCursor()}:";
        yield return new Line(title, Tone.Faint);
        foreach (var row in rows)
        {
            yield return new Line(new Span("|", Tone.Faint), new Span(row.Text));
        }

        yield return Labelled("pc", state.ProgramCounter);
        foreach (var line in Clues(state))
        {
            yield return line;
        }
    }

    public static IEnumerable<Line> Clues(GuestState? state) =>
        (state?.Clues ?? []).SelectMany(clue => clue.Lines).Select(line => Beside(line.Label, line.Text));

    public static IEnumerable<Line> Cause(TestResult result) =>
        result.Cause.Split('\n').Select((text, index) => new Line(text, index == 0 ? Tone.Heading : Tone.Plain));

    public static IEnumerable<Line> Diff(TestResult result, int width = GoldenDiff.AnyWidth) =>
        result.Diff?.Lines(width, DiffLines) ?? [];

    public static IEnumerable<Line> Commands(TestResult result)
    {
        if (result.OutputPath is not null)
        {
            yield return Labelled("output", result.OutputPath);
        }

        if (result.Reproduce is not null)
        {
            yield return Labelled("reproduce", result.Reproduce);
        }

        foreach (var (index, command) in result.Debug.Index())
        {
            yield return Beside(index == 0 ? "debug:" : "", command);
        }

        if (result.Approve is not null)
        {
            yield return Labelled("approve", result.Approve);
        }
    }

    private static Line Labelled(string label, string text) => Beside($"{label}:", text);

    private static Line Beside(string label, string text) =>
        new(new Span(label.PadRight(Clue.Margin), Tone.Faint), new Span(text));
}
