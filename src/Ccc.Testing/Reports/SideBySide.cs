using Ccc.Testing.Goldens;

namespace Ccc.Testing.Reports;

/// <summary>
/// Shows the old and new form of a recorded screen next to each other. On a narrow terminal it shows the columns
/// that hold the changes, and where even those do not fit, the changed rows above each other.
/// </summary>
internal static class SideBySide
{
    private const int NarrowestPane = 12;
    private const int MostEmptyRows = 3;

    /// <summary>A sign before the left pane, a space before the right, and an ellipsis after each.</summary>
    private const int Margins = 5;

    /// <param name="old">The golden's lines for the screen, its marker first.</param>
    /// <param name="new">The run's lines.</param>
    /// <param name="width">The columns that there are.</param>
    public static IEnumerable<Line> Lines(string[] old, string[] @new, int width)
    {
        var heading = old[0] == @new[0] ? [new Line(" " + old[0])] : WordDiff.Lines(old[0], @new[0]);
        var texts = SqueezeEmptyRows(Align(old[1..], @new[1..]));
        var rows = texts.ConvertAll(pair => pair.Old == pair.New
            ? (Old: WordDiff.Unchanged(pair.Old), New: WordDiff.Unchanged(pair.New))
            : WordDiff.Compare(pair.Old, pair.New));
        var panes = rows.SelectMany(row => new[] { row.Old, row.New }).ToList();
        var pane = Math.Min(panes.Select(Width).Append(NarrowestPane).Max(), (width - Margins) / 2);
        var changes = panes.SelectMany(ChangedColumns).DefaultIfEmpty().ToList();
        var (first, last) = (changes.Min(), changes.Max());
        var start = last <= pane ? 0 : (first + last - pane + 1) / 2;
        if (pane < NarrowestPane || last - first > pane)
        {
            return heading.Concat(texts.SelectMany(pair =>
                pair.Old == pair.New ? [WordDiff.Same(pair.Old)] : WordDiff.Lines(pair.Old, pair.New)));
        }

        var title = new Line($" {"golden".PadRight(pane + 2)}received", Tone.Faint);
        Line[] cropped = start > 0 ? [new Line($" (from column {start} on)", Tone.Faint)] : [];
        return [.. heading, .. cropped, title, .. rows.Select(row => Join(row.Old, row.New, start, pane))];
    }

    private static Line Join(List<Span> old, List<Span> @new, int start, int pane)
    {
        var left = Crop(old, start, pane);
        var sign = new Span(old.Concat(@new).Any(span => span.IsChanged) ? "!" : " ", Tone.Heading);
        var gap = new Span(new string(' ', Math.Max(1, pane + 2 - Width(left))));
        return new Line([sign, .. left, gap, .. Crop(@new, start, pane)]);
    }

    /// <summary>Row against row, and each row's style lines against the other's.</summary>
    public static List<(string Old, string New)> Align(string[] old, string[] @new)
    {
        var pairs = new List<(string, string)>();
        var (left, right) = (new Queue<string>(old), new Queue<string>(@new));
        while (left.Count + right.Count > 0)
        {
            var isStyle = NextIsStyle(left) || NextIsStyle(right);
            pairs.Add((Take(left, isStyle), Take(right, isStyle)));
        }

        return pairs;

        static bool NextIsStyle(Queue<string> lines) =>
            lines.TryPeek(out var next) && next[0] == GoldenWriter.StylePrefix;

        static string Take(Queue<string> lines, bool isStyle) =>
            lines.Count > 0 && NextIsStyle(lines) == isStyle ? lines.Dequeue() : "";
    }

    private static List<(string Old, string New)> SqueezeEmptyRows(List<(string Old, string New)> pairs)
    {
        var empty = ($"{GoldenWriter.RowPrefix}", $"{GoldenWriter.RowPrefix}");
        for (var index = 0; index < pairs.Count; index++)
        {
            var count = pairs.Skip(index).TakeWhile(pair => pair == empty).Count();
            if (count > MostEmptyRows)
            {
                pairs.RemoveRange(index + 1, count - 1);
                pairs[index] = ($"({count} empty rows)", $"({count} empty rows)");
            }
        }

        return pairs;
    }

    private static int Width(List<Span> spans) => spans.Sum(span => span.Width);

    // The first column of each changed word, and the column after it.
    private static IEnumerable<int> ChangedColumns(List<Span> spans)
    {
        var column = 0;
        foreach (var span in spans)
        {
            var end = column + span.Width;
            if (span.IsChanged)
            {
                yield return column;
                yield return end;
            }

            column = end;
        }
    }

    private static List<Span> Crop(List<Span> spans, int start, int pane)
    {
        var kept = new List<Span>();
        var column = 0;
        foreach (var span in spans)
        {
            var text = "";
            foreach (var rune in span.Text.EnumerateRunes())
            {
                var isInside = column >= start;
                column += Span.WidthOf(rune);
                text += isInside && column <= start + pane ? rune.ToString() : "";
            }

            kept.Add(span with { Text = text });
        }

        return column > start + pane ? [.. kept, new Span("…", Tone.Faint)] : kept;
    }
}
