using System.Text;
using Ccc.Testing.Goldens;
using DiffPlex;

namespace Ccc.Testing.Reports;

/// <summary>Marks the words in which two lines of a golden differ. An escape counts as one word.</summary>
internal sealed class WordDiff : IChunker
{
    /// <summary>Comparing costs the square of the length, so a longer line is cut around its first change.</summary>
    private const int LongestLine = 400;

    private const int LeadIn = 40;

    private static readonly WordDiff Chunker = new();

    public static (List<Span> Old, List<Span> New) Compare(string old, string @new)
    {
        var isLong = Math.Max(old.Length, @new.Length) > LongestLine;
        var start = isLong ? old.AsSpan().CommonPrefixLength(@new) - LeadIn : 0;
        var diff = Differ.Instance.CreateDiffs(Clip(old, start), Clip(@new, start), false, false, Chunker);
        var removed = diff.DiffBlocks.SelectMany(block => Enumerable.Range(block.DeleteStartA, block.DeleteCountA));
        var added = diff.DiffBlocks.SelectMany(block => Enumerable.Range(block.InsertStartB, block.InsertCountB));
        return (
            Mark(diff.PiecesOld, [.. removed], Tone.Removed, Tone.RemovedWord),
            Mark(diff.PiecesNew, [.. added], Tone.Added, Tone.AddedWord));
    }

    /// <summary>A line that has no partner. In unchanged text, escapes stand out from what the guest printed.</summary>
    public static List<Span> Whole(string line, Tone tone) =>
    [
        .. Chunker.Chunk(Clip(line, 0)).Select(word =>
            new Span(word, tone == Tone.Plain && Escapes.LengthAtStart(word) > 0 ? Tone.Escape : tone)),
    ];

    /// <summary>The columns that text takes on a terminal.</summary>
    public static int Width(string text) =>
        text.EnumerateRunes().Sum(rune => Math.Max(0, Wcwidth.UnicodeCalculator.GetWidth(rune.Value)));

    /// <summary>Carets under the changed words, or null when there are none or nothing else.</summary>
    public static Line? Carets(Line line)
    {
        var carets = string.Concat(
            line.Spans.Select(span => new string(IsChanged(span) ? '^' : ' ', Width(span.Text))));
        var helps = line.Spans.Any(IsChanged) && !line.Spans.Skip(1).All(IsChanged);
        return helps ? new Line(carets.TrimEnd(), Tone.Carets) : null;
    }

    public static bool IsChanged(Span span) => span.Tone is Tone.RemovedWord or Tone.AddedWord;

    public IReadOnlyList<string> Chunk(string text)
    {
        var words = new List<string>();
        for (var rest = text.AsSpan(); !rest.IsEmpty; rest = rest[words[^1].Length..])
        {
            words.Add(rest[..FirstWordLength(rest)].ToString());
        }

        return words;
    }

    private static List<Span> Mark(IEnumerable<string> words, HashSet<int> changed, Tone same, Tone different) =>
        [.. words.Select((word, index) => new Span(word, changed.Contains(index) ? different : same))];

    private static int FirstWordLength(ReadOnlySpan<char> text)
    {
        var length = Escapes.LengthAtStart(text);
        if (length > 0)
        {
            return length;
        }

        while (length < text.Length && char.IsLetterOrDigit(text[length]))
        {
            length++;
        }

        Rune.DecodeFromUtf16(text, out _, out var first);
        return Math.Max(length, first);
    }

    private static string Clip(string line, int start)
    {
        var rest = start > 0 ? "…" + line[start..Math.Min(line.Length, start + LongestLine)] : line;
        return Escapes.Visible(Excerpt.Of(rest, LongestLine))
            .Replace("\t", Escapes.Byte((byte)'\t'), StringComparison.Ordinal);
    }
}
