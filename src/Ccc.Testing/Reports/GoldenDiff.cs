using Ccc.Testing.Goldens;
using DiffPlex;

namespace Ccc.Testing.Reports;

/// <summary>
/// How a run differs from its golden: a line diff with the changed words marked, in which a changed screen stands
/// beside the old one. It keeps only the neighbourhood of the changes, however long the goldens are.
/// </summary>
internal sealed class GoldenDiff
{
    /// <summary>The width to ask for where there is no terminal to fit.</summary>
    public const int AnyWidth = int.MaxValue;

    private const int Context = 3;

    /// <summary>Comparing costs the square of the changed lines, so it stops this far past the first change.</summary>
    private const int MostLines = 2000;

    private const int MostCharacters = 1 << 18;

    private readonly string _old;
    private readonly string _new;
    private readonly int _firstLine;
    private readonly bool _isPartial;

    /// <param name="old">The golden, or nothing when there is none yet.</param>
    /// <param name="new">What the run gave.</param>
    public GoldenDiff(string old, string @new)
    {
        FirstDifference = old.AsSpan().CommonPrefixLength(@new);
        var start = StartOfContext(@new, FirstDifference);
        _firstLine = @new.AsSpan(0, start).Count('\n') + 1;
        _old = Head(old, start, FirstDifference);
        _new = Head(@new, start, FirstDifference);
        _isPartial = start + _old.Length < old.Length || start + _new.Length < @new.Length;
    }

    /// <summary>The index of the first character that differs.</summary>
    public int FirstDifference { get; }

    public IEnumerable<Line> Lines(int width, int limit = int.MaxValue)
    {
        var lines = Collapse(Compare(width));
        var rest = lines.Skip(limit).Count(line => !line.IsCarets);
        Line[] note = rest > 0 ? [new Line($"… and {rest} more lines, which ccc review shows", Tone.Faint)]
            : _isPartial ? [new Line("… the rest is too long to compare here", Tone.Faint)]
            : [];
        return [.. lines.Take(limit), .. note];
    }

    // A few whole lines before the difference, and all of a screen that they lie in.
    private static int StartOfContext(string text, int difference)
    {
        var start = text.AsSpan(0, difference).LastIndexOf('\n') + 1;
        for (var count = 0; start > 0 && (count < Context || IsScreenRow(text.AsSpan(start))); count++)
        {
            start = text.AsSpan(0, start - 1).LastIndexOf('\n') + 1;
        }

        return start;
    }

    private static bool IsScreenRow(ReadOnlySpan<char> line) =>
        line is [GoldenWriter.RowPrefix or GoldenWriter.StylePrefix, ..];

    private static string Head(string text, int start, int difference)
    {
        var end = difference;
        for (var lines = 0; lines < MostLines && end < text.Length; lines++)
        {
            end = text.IndexOf('\n', end) is >= 0 and var newline ? newline + 1 : text.Length;
        }

        return text[start..Math.Min(end, difference + MostCharacters)];
    }

    private List<Row> Compare(int width)
    {
        var diff = Differ.Instance.CreateDiffs(_old, _new, false, false, new Sections());
        var rows = new List<Row>();
        var next = 0;
        foreach (var block in diff.DiffBlocks)
        {
            rows.AddRange(Unchanged(diff.PiecesNew.Take(next..block.InsertStartB)));
            next = block.InsertStartB + block.InsertCountB;
            var removed = diff.PiecesOld.Skip(block.DeleteStartA).Take(block.DeleteCountA).ToArray();
            var added = diff.PiecesNew.Take(block.InsertStartB..next).ToArray();
            var count = added.Sum(piece => piece.AsSpan().Count('\n') + 1);
            rows.Add(new Row([.. Changed(removed, added, width)], count, IsChange: true));
        }

        rows.AddRange(Unchanged(diff.PiecesNew.Skip(next)));
        return rows;
    }

    private static IEnumerable<Row> Unchanged(IEnumerable<string> pieces) => pieces
        .SelectMany(piece => piece.Split('\n'))
        .Select(text => new Row([new Line([new Span(" "), .. WordDiff.Whole(text, Tone.Plain)])], 1, IsChange: false));

    // The first screen that was removed is the partner of the first that was added, and so on.
    private static IEnumerable<Line> Changed(string[] removed, string[] added, int width)
    {
        while (Array.FindIndex(removed, IsScreen) is >= 0 and var left
            && Array.FindIndex(added, IsScreen) is >= 0 and var right)
        {
            var screens = SideBySide.Lines(removed[left].Split('\n'), added[right].Split('\n'), width);
            foreach (var line in Unified(removed[..left], added[..right]).Concat(screens))
            {
                yield return line;
            }

            (removed, added) = (removed[(left + 1)..], added[(right + 1)..]);
        }

        foreach (var line in Unified(removed, added))
        {
            yield return line;
        }
    }

    /// <summary>The old lines and then the new, with words marked where a line has a partner.</summary>
    public static IEnumerable<Line> Unified(string[] removed, string[] added)
    {
        string[] old = [.. removed.SelectMany(piece => piece.Split('\n'))];
        string[] @new = [.. added.SelectMany(piece => piece.Split('\n'))];
        var pairs = old.Zip(@new, WordDiff.Compare).ToList();
        var minus = pairs.Select(pair => pair.Old)
            .Concat(old.Skip(pairs.Count).Select(text => WordDiff.Whole(text, Tone.Removed)));
        var plus = pairs.Select(pair => pair.New)
            .Concat(@new.Skip(pairs.Count).Select(text => WordDiff.Whole(text, Tone.Added)));
        return minus.Select(spans => new Line([new Span("-", Tone.Removed), .. spans]))
            .Concat(plus.Select(spans => new Line([new Span("+", Tone.Added), .. spans])))
            .SelectMany(line => WordDiff.Carets(line) is { } carets ? new[] { line, carets } : [line]);
    }

    private static bool IsScreen(string piece) =>
        piece.StartsWith(GoldenWriter.MarkerStart + GoldenWriter.ScreenMarker, StringComparison.Ordinal);

    private List<Line> Collapse(List<Row> rows)
    {
        var lines = new List<Line>();
        var number = _firstLine;
        var wasShown = false;
        for (var index = 0; index < rows.Count; index++)
        {
            var nearby = rows[Math.Max(0, index - Context)..Math.Min(rows.Count, index + Context + 1)];
            var isShown = nearby.Exists(row => row.IsChange);
            if (isShown && !wasShown)
            {
                lines.Add(new Line($"@@ line {number} @@", Tone.Faint));
            }

            lines.AddRange(isShown ? rows[index].Lines : []);
            number += rows[index].NewLines;
            wasShown = isShown;
        }

        return lines;
    }

    /// <summary>An unchanged line or a whole change, and how many lines of the new text it stands for.</summary>
    private sealed record Row(Line[] Lines, int NewLines, bool IsChange);

    /// <summary>Cuts a golden into lines, but keeps each screen in one piece.</summary>
    private sealed class Sections : IChunker
    {
        public IReadOnlyList<string> Chunk(string text)
        {
            var pieces = new List<string>();
            foreach (var line in (text.EndsWith('\n') ? text[..^1] : text).Split('\n'))
            {
                if (IsScreenRow(line) && pieces.Count > 0 && IsScreen(pieces[^1]))
                {
                    pieces[^1] += "\n" + line;
                }
                else
                {
                    pieces.Add(line);
                }
            }

            return pieces;
        }
    }
}
