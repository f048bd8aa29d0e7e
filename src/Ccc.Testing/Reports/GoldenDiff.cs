namespace Ccc.Testing.Reports;

/// <summary>
/// The start of the difference between a run and its golden, as a failure shows it. It is small however long the
/// goldens are, and says what it leaves out. Review shows the whole <see cref="Comparison"/>.
/// </summary>
internal sealed class GoldenDiff
{
    /// <summary>The width to ask for where there is no terminal to fit.</summary>
    public const int AnyWidth = int.MaxValue;

    private const int MostLines = 2000;
    private const int MostCharacters = 1 << 18;
    private const int LongestLine = 500;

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
        var comparison = new Comparison(_old, _new, _firstLine);
        var lines = comparison.Lines(comparison.Changes, width).ToList();
        var rest = lines.Count - limit;
        Line[] note = _isPartial ? [new Line("… the rest is too long to compare here; ccc review shows it", Tone.Faint)]
            : rest > 0 ? [new Line($"… and {rest} more lines, which ccc review shows", Tone.Faint)]
            : [];
        return [.. lines.Take(limit).Select(line => line.Cut(LongestLine)), .. note];
    }

    // A few whole lines before the difference, and all of a screen that they lie in.
    private static int StartOfContext(string text, int difference)
    {
        var start = text.AsSpan(0, difference).LastIndexOf('\n') + 1;
        for (var left = Comparison.Context; start > 0 && (left > 0 || Change.IsScreenRow(text.AsSpan(start))); left--)
        {
            start = text.AsSpan(0, start - 1).LastIndexOf('\n') + 1;
        }

        return start;
    }

    private static string Head(string text, int start, int difference)
    {
        var end = difference;
        for (var lines = 0; lines < MostLines && end < text.Length; lines++)
        {
            end = text.IndexOf('\n', end) is >= 0 and var newline ? newline + 1 : text.Length;
        }

        return text[start..Math.Min(end, difference + MostCharacters)];
    }
}
