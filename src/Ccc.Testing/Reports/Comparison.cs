namespace Ccc.Testing.Reports;

/// <summary>
/// Every change between two goldens: applying them all to the old one gives the new one. Of the unchanged text it keeps
/// only the lines around the changes.
/// </summary>
internal sealed class Comparison
{
    public const int Context = 3;

    private readonly List<Change> _changes = [];
    private readonly Dictionary<int, string> _nearby = [];

    /// <param name="old">The golden, or nothing when there is none yet.</param>
    /// <param name="new">What the run gave.</param>
    /// <param name="firstLine">The number of the line that both start with.</param>
    public Comparison(string old, string @new, int firstLine = 1)
    {
        var newLines = LinesOf(@new);
        var (left, right) = (Sections(LinesOf(old)), Sections(newLines));
        var (line, next) = (firstLine, 0);
        foreach (var block in Sequences.Differences(left, right))
        {
            line += right[next..block.NewStart].Sum(section => section.AsSpan().Count('\n') + 1);
            foreach (var (removed, added, isPair) in Pairing.Of(left[block.Old], right[block.New]))
            {
                _changes.Add(new Change(line, Flatten(removed), Flatten(added), isPair));
                line = _changes[^1].End;
            }

            next = block.NewEnd;
        }

        var around = _changes.SelectMany(change =>
            Enumerable.Range(change.Line - Context, Context).Concat(Enumerable.Range(change.End, Context)));
        foreach (var number in around.Where(number => number >= firstLine && number - firstLine < newLines.Length))
        {
            _nearby[number] = newLines[number - firstLine];
        }
    }

    public IReadOnlyList<Change> Changes => _changes;

    /// <summary>Roughly the characters that it keeps.</summary>
    public long Size => _changes.SelectMany(change => change.Old.Concat(change.New))
        .Concat(_nearby.Values)
        .Sum(line => line.Length + 16L);

    /// <summary>Lays out some of the changes. Others near them appear as context, in their new form.</summary>
    /// <param name="shown">In order.</param>
    /// <param name="width">The columns that there are for screens.</param>
    /// <param name="explain">Gives lines to put under the heading of changes that are close together.</param>
    public IEnumerable<Line> Lines(
        IEnumerable<Change> shown, int width, Func<IEnumerable<Change>, IEnumerable<Line>>? explain = null)
    {
        foreach (var hunk in Hunks(shown))
        {
            var start = hunk[0].Line - Enumerable.Range(hunk[0].Line - Context, Context).Count(_nearby.ContainsKey);
            var ends = hunk.Skip(1).Select(change => change.Line).Append(hunk[^1].End + Context);
            var body = hunk.Zip(ends, (change, end) => change.Lines(width).Concat(Unchanged(change.End, end)));
            yield return new Line($"@@ line {start} @@", Tone.Faint);
            var opening = (explain?.Invoke(hunk) ?? []).Concat(Unchanged(start, hunk[0].Line));
            foreach (var line in opening.Concat(body.SelectMany(lines => lines)))
            {
                yield return line;
            }
        }
    }

    private static List<List<Change>> Hunks(IEnumerable<Change> changes)
    {
        var hunks = new List<List<Change>>();
        foreach (var change in changes)
        {
            if (hunks is not [.., [.., var last]] || change.Line - last.End > 2 * Context)
            {
                hunks.Add([]);
            }

            hunks[^1].Add(change);
        }

        return hunks;
    }

    private static string[] LinesOf(string text) =>
        text.Length == 0 ? [] : (text.EndsWith('\n') ? text[..^1] : text).Split('\n');

    private static string[] Flatten(string[] sections) => [.. sections.SelectMany(section => section.Split('\n'))];

    // A line is a section, and so is a whole screen.
    private static string[] Sections(string[] lines)
    {
        var sections = new List<string>();
        for (int start = 0, end = 1; start < lines.Length; start = end++)
        {
            while (end < lines.Length && Change.StartsScreen(lines[start]) && Change.IsScreenRow(lines[end]))
            {
                end++;
            }

            sections.Add(string.Join('\n', lines, start, end - start));
        }

        return [.. sections];
    }

    private IEnumerable<Line> Unchanged(int start, int end) =>
        Enumerable.Range(start, end - start).Where(_nearby.ContainsKey).Select(line => WordDiff.Same(_nearby[line]));
}
