using System.Text;
using Ccc.Testing.Goldens;

namespace Ccc.Testing.Reports;

/// <summary>
/// Marks the words in which two lines of a golden differ. An escape counts as one word. Only unchanged text is ever
/// left out of a line, and a tab keeps its column unless it is what changed.
/// </summary>
internal static class WordDiff
{
    /// <summary>A line longer than this shows only the neighbourhood of its changes.</summary>
    private const int LongestLine = 400;

    private const int ContextWords = 16;
    private const int LongestWord = 64;
    private const int TabStop = 8;

    public static (List<Span> Old, List<Span> New) Compare(string old, string @new)
    {
        var (left, right) = (Words(old), Words(@new));
        var blocks = Sequences.Differences(left, right);
        var isLong = Math.Max(old.Length, @new.Length) > LongestLine;
        return (
            Mark(left, blocks.Select(block => block.Old), Tone.Removed, Tone.RemovedWord, isLong),
            Mark(right, blocks.Select(block => block.New), Tone.Added, Tone.AddedWord, isLong));
    }

    /// <summary>The old line above the new.</summary>
    public static Line[] Lines(string old, string @new)
    {
        var (left, right) = Compare(old, @new);
        return [new Line([new Span("-", Tone.Removed), .. left]), new Line([new Span("+", Tone.Added), .. right])];
    }

    public static Line Removed(string line) => new([new Span("-", Tone.Removed), .. Whole(line, Tone.Removed)]);

    public static Line Added(string line) => new([new Span("+", Tone.Added), .. Whole(line, Tone.Added)]);

    public static Line Same(string line) => new Line([new Span(" "), .. Unchanged(line)]).Cut(LongestLine);

    /// <summary>Escapes stand out from what the guest printed.</summary>
    public static List<Span> Unchanged(string line) => Spell(
        Words(line).Select(word => new Span(word, Escapes.LengthAtStart(word) > 0 ? Tone.Escape : Tone.Plain)), " ");

    public static string[] Words(string text)
    {
        var words = new List<string>();
        for (var rest = text.AsSpan(); !rest.IsEmpty; rest = rest[words[^1].Length..])
        {
            words.Add(rest[..FirstWordLength(rest)].ToString());
        }

        return [.. words];
    }

    // A line that has no partner is all change, so its tabs both show and keep their columns.
    private static List<Span> Whole(string line, Tone tone) =>
        Spell(line.Split('\t').SelectMany(cell => new Span[] { new("\t", tone), new(cell, tone) }).Skip(1), "→");

    private static List<Span> Mark(string[] words, IEnumerable<Range> changes, Tone same, Tone different, bool isLong)
    {
        var spans = new List<Span>();
        var next = 0;
        foreach (var change in changes)
        {
            spans.AddRange(Between(words[next..change.Start], same, isLong));
            spans.AddRange(words[change].Select(word => new Span(word, different)));
            next = change.End.Value;
        }

        return Spell(spans.Concat(Between(words[next..], same, isLong)), " ");
    }

    private static IEnumerable<Span> Between(string[] words, Tone tone, bool isLong)
    {
        var spans = words.Select(word => new Span(word, tone));
        if (!isLong || words.Length <= 3 * ContextWords)
        {
            return spans;
        }

        var length = words[ContextWords..^ContextWords].Sum(word => word.Length);
        var gap = new Span($"…({length} unchanged characters)…", Tone.Faint);
        return [.. spans.Take(ContextWords), gap, .. spans.TakeLast(ContextWords)];
    }

    private static List<Span> Spell(IEnumerable<Span> words, string tabSign)
    {
        var spans = new List<Span>();
        var column = 0;
        foreach (var word in words)
        {
            var text = word.Text != "\t" ? Escapes.Visible(word.Text)
                : word.IsChanged ? Escapes.Byte((byte)'\t')
                : tabSign.PadRight(TabStop - (column % TabStop));
            spans.Add(word with { Text = text });
            column += spans[^1].Width;
        }

        return new Line(spans).Merged();
    }

    private static int FirstWordLength(ReadOnlySpan<char> text)
    {
        var length = Escapes.LengthAtStart(text);
        if (length > 0)
        {
            return length;
        }

        while (length < Math.Min(text.Length, LongestWord) && char.IsLetterOrDigit(text[length]))
        {
            length++;
        }

        Rune.DecodeFromUtf16(text, out _, out var first);
        return Math.Max(length, first);
    }
}
