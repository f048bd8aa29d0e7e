using System.Text;

namespace Ccc.Testing.Reports;

/// <summary>What a piece of a report is, which each kind of output shows in its own way.</summary>
internal enum Tone
{
    Plain,
    Faint,
    Heading,
    Removed,
    RemovedWord,
    Added,
    AddedWord,
    Escape,

    /// <summary>A script's comment.</summary>
    Comment,

    /// <summary>What the reader must not pass over.</summary>
    Notice,
}

internal readonly record struct Span(string Text, Tone Tone = Tone.Plain)
{
    public bool IsChanged => Tone is Tone.RemovedWord or Tone.AddedWord;

    /// <summary>The columns that it takes on a terminal.</summary>
    public int Width => Ascii.IsValid(Text) ? Text.Length : Text.EnumerateRunes().Sum(WidthOf);

    public static int WidthOf(Rune rune) =>
        rune.IsAscii ? 1 : Math.Max(0, Wcwidth.UnicodeCalculator.GetWidth(rune.Value));
}

/// <summary>One line of a report, before it becomes plain text, ANSI or HTML.</summary>
internal sealed record Line(params IReadOnlyList<Span> Spans)
{
    public Line(string text, Tone tone = Tone.Plain)
        : this([new Span(text, tone)])
    {
    }

    /// <summary>The spans, with neighbours of one tone joined.</summary>
    public List<Span> Merged()
    {
        var merged = new List<Span>();
        var text = new StringBuilder();
        for (var index = 0; index < Spans.Count; index++)
        {
            text.Append(Spans[index].Text);
            if (index + 1 == Spans.Count || Spans[index + 1].Tone != Spans[index].Tone)
            {
                merged.Add(Spans[index] with { Text = text.ToString() });
                text.Clear();
            }
        }

        return merged;
    }

    /// <summary>Its first characters, and how many more there are.</summary>
    public Line Cut(int length)
    {
        var rest = Spans.Sum(span => span.Text.Length) - length;
        if (rest <= 0)
        {
            return this;
        }

        var kept = new List<Span>();
        foreach (var span in Spans.TakeWhile(_ => length >= 0))
        {
            kept.Add(span with { Text = length == 0 ? "…" : Excerpt.Of(span.Text, length) });
            length = length == 0 ? -1 : length - span.Text.Length;
        }

        return new Line([.. kept, new Span($"({rest} more characters)", Tone.Faint)]);
    }

    /// <summary>The rows that it takes on a terminal. Each after the first starts with an arrow.</summary>
    public IEnumerable<Line> Wrap(int width)
    {
        var row = new List<Span>();
        var column = 0;
        foreach (var span in Spans)
        {
            var (start, end) = (0, 0);
            foreach (var rune in span.Text.EnumerateRunes())
            {
                if (column > 1 && Span.WidthOf(rune) > width - column)
                {
                    yield return new Line([.. row, span with { Text = span.Text[start..end] }]);
                    (row, column, start) = ([new Span("↳", Tone.Faint)], 1, end);
                }

                column += Span.WidthOf(rune);
                end += rune.Utf16SequenceLength;
            }

            row.Add(span with { Text = span.Text[start..] });
        }

        yield return new Line(row);
    }
}
