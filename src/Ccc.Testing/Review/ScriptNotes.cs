using Ccc.Testing.Reports;

namespace Ccc.Testing.Review;

/// <summary>What a reviewer is shown of a script: its opening comment, and the steps that led to a change.</summary>
internal sealed class ScriptNotes(
    IReadOnlyList<(string Name, string Text)> scripts, IReadOnlyList<RunRecord.Source> sources)
{
    /// <summary>How far back the steps go when no command or comment begins them sooner.</summary>
    private const int MostSteps = 8;

    private readonly string[][] _lines = [.. scripts.Select(script => script.Text.Split('\n'))];
    private readonly int[] _starts = [.. sources.Select(source => source.First)];

    public IEnumerable<Line> Comment => _lines[0].TakeWhile(IsComment).Select(text => new Line(text, Tone.Comment));

    public IEnumerable<Line> Steps(IEnumerable<Change> changes) =>
        changes.SelectMany(SourcesOf).SelectMany(LeadUp).Distinct().Select(step => Describe(step.Script, step.Line));

    private static bool IsComment(string line) => line.TrimStart().StartsWith('#');

    private static bool IsCommand(string line) => line.TrimStart().StartsWith('$');

    // Lines that were only removed are laid to the line above the gap that they leave.
    private IEnumerable<RunRecord.Source> SourcesOf(Change change)
    {
        var first = Math.Max(0, SourceAt(Math.Min(change.Line, change.End - 1)));
        return sources.Take(first..(SourceAt(change.End - 1) + 1));
    }

    private int SourceAt(int line)
    {
        var index = Array.BinarySearch(_starts, line);
        return index >= 0 ? index : ~index - 1;
    }

    // The step, those before it back to the last command, and the comment above that.
    private IEnumerable<(int Script, int Line)> LeadUp(RunRecord.Source source)
    {
        var lines = _lines[source.Script];
        var top = source.Script == 0 ? lines.TakeWhile(IsComment).Count() : 0;
        var last = Math.Clamp(source.Line - 1, 0, lines.Length - 1);
        var first = last;
        while (first > top && last - first + 1 < MostSteps && !IsCommand(lines[first]))
        {
            first--;
        }

        while (first > top && IsComment(lines[first - 1]))
        {
            first--;
        }

        return Enumerable.Range(first, last - first + 1)
            .Where(index => lines[index].Length > 0)
            .Select(index => (source.Script, index + 1));
    }

    private Line Describe(int script, int line)
    {
        var text = _lines[script][line - 1].Trim();
        var where = script == 0 ? $"script:{line}" : $"{scripts[script].Name}:{line}";
        var tone = IsComment(text) ? Tone.Comment : Tone.Faint;
        return new Line(new Span($"@ {where}  ", Tone.Faint), new Span(Excerpt.Of(text, 200), tone));
    }
}
