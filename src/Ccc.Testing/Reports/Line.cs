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

    /// <summary>Carets under changed words, for output that has no colour to mark them with.</summary>
    Carets,
}

internal readonly record struct Span(string Text, Tone Tone = Tone.Plain);

/// <summary>One line of a report, before it becomes plain text, ANSI or HTML.</summary>
internal sealed record Line(params IReadOnlyList<Span> Spans)
{
    public Line(string text, Tone tone = Tone.Plain)
        : this([new Span(text, tone)])
    {
    }

    public bool IsCarets => Spans is [{ Tone: Tone.Carets }];

    /// <summary>The spans, with neighbours of one tone joined.</summary>
    public List<Span> Merged()
    {
        var merged = new List<Span>();
        foreach (var span in Spans)
        {
            if (merged is [.., var last] && last.Tone == span.Tone)
            {
                merged[^1] = last with { Text = last.Text + span.Text };
            }
            else
            {
                merged.Add(span);
            }
        }

        return merged;
    }
}
