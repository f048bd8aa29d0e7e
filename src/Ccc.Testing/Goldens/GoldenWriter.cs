using System.Text;
using Ccc.Terminal;

namespace Ccc.Testing.Goldens;

/// <summary>
/// Writes a transcript in the stored format of docs/goldens.md. Every shown byte can be read back from the result,
/// and the result has no CR, no blank at the end of a line and nothing else that an editor would change.
/// </summary>
internal sealed class GoldenWriter
{
    public const string MarkerStart = "=== ";
    public const string ScreenMarker = "screen: ";
    public const char RowPrefix = '|';
    public const char StylePrefix = '~';

    private const string MarkerEnd = " ===";

    /// <summary>A line this long is folded before its next cursor-position sequence.</summary>
    private const int FoldAfter = 60;

    private readonly StringBuilder _text = new();
    private readonly List<Origin> _lineEnds = [];
    private readonly Transcript _transcript;
    private readonly Masking _masking;
    private readonly bool _linesEndInLf;
    private readonly int _probe;
    private Origin? _probed;
    private int _lineStart;

    private GoldenWriter(Transcript transcript, string ending, int probe)
    {
        _transcript = transcript;
        _probe = probe;
        _masking = new Masking(
            transcript.Bytes,
            [.. transcript.Events.OfType<TranscriptEvent.Masking>().Select(each => (each.Offset, each.Mask))]);
        var parts = Split(transcript).ToList();
        _linesEndInLf = MostLinesEndInLf(parts);
        var afterScreen = false;
        foreach (var (shown, next) in parts)
        {
            if (shown.End.Value > shown.Start.Value)
            {
                if (afterScreen)
                {
                    Marker("output", new Origin(shown.Start.Value));
                }

                Output(shown.Start.Value, shown.End.Value);
                afterScreen = false;
            }

            if (next is not (null or TranscriptEvent.Visibility { Hidden: false }))
            {
                Event(next);
                afterScreen = next is TranscriptEvent.Screen;
            }
        }

        End(ending);
    }

    public static string Write(Transcript transcript, string ending) =>
        new GoldenWriter(transcript, ending, int.MaxValue)._text.ToString();

    /// <summary>Finds what produced the character at an index of the golden.</summary>
    public static Origin OriginOf(Transcript transcript, string ending, int index) =>
        new GoldenWriter(transcript, ending, index)._probed ?? new Origin(transcript.Length);

    /// <summary>Finds what produced the end of each line of the golden.</summary>
    public static List<Origin> LineEnds(Transcript transcript, string ending) =>
        new GoldenWriter(transcript, ending, int.MaxValue)._lineEnds;

    // Each stretch of output, empty where it is hidden, with the event that ends it.
    private static IEnumerable<(Range Shown, TranscriptEvent? Next)> Split(Transcript transcript)
    {
        var start = 0;
        var hidden = false;
        foreach (var next in transcript.Events.Where(next => next is not TranscriptEvent.Masking))
        {
            var toggle = next as TranscriptEvent.Visibility;
            if (toggle?.Hidden != hidden)
            {
                yield return (start..(hidden ? start : next.Offset), next);
                start = next.Offset;
                hidden = toggle?.Hidden ?? hidden;
            }
        }

        yield return (start..(hidden ? start : transcript.Length), null);
    }

    private bool MostLinesEndInLf(List<(Range Shown, TranscriptEvent? Next)> parts)
    {
        var all = parts.Sum(part => _transcript.Bytes[part.Shown].Count((byte)'\n'));
        var withReturn = parts.Sum(part => _transcript.Bytes[part.Shown].Count("\r\n"u8));
        return all - withReturn > withReturn;
    }

    // The last line has no line end of its own: the newline after it belongs to the marker that follows.
    private void Output(int start, int end)
    {
        var bytes = _transcript.Bytes;
        while (true)
        {
            var length = bytes[start..end].IndexOf((byte)'\n');
            if (length < 0)
            {
                Line(start, end);
                EndLine(new Origin(end));
                return;
            }

            var lineFeed = start + length;
            var isCrLf = !_linesEndInLf && length > 0 && bytes[lineFeed - 1] == '\r';
            var lineEnd = isCrLf ? lineFeed - 1 : lineFeed;
            Line(start, lineEnd);
            _text.Append(_linesEndInLf || isCrLf ? "" : Escapes.Byte((byte)'\n'));
            EndLine(new Origin(lineEnd));
            start = lineFeed + 1;
        }
    }

    private void Line(int start, int end)
    {
        var rest = _transcript.Bytes[start..end];
        if (rest.StartsWith("=== "u8) && rest.EndsWith(" ==="u8))
        {
            _text.Append(Escapes.Byte(rest[0]));
            Produced(new Origin(start));
            rest = rest[1..];
        }

        Span<char> plain = stackalloc char[2];
        while (!rest.IsEmpty)
        {
            var origin = new Origin(end - rest.Length);
            if (_text.Length - _lineStart >= FoldAfter && StartsWithCursorPosition(rest))
            {
                _text.Append(Escapes.Fold);
                EndLine(origin);
            }

            var escape = _masking.First(rest, origin.Offset, out var length);
            _text.Append(escape is null ? plain[..Encoding.UTF8.GetChars(rest[..length], plain)] : escape.AsSpan());
            Produced(origin);
            rest = rest[length..];
        }
    }

    private static bool StartsWithCursorPosition(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("\e["u8) && bytes[2..].TrimStart("0123456789;"u8) is [(byte)'H', ..];

    private void Event(TranscriptEvent next)
    {
        var origin = new Origin(next.Offset, next);
        switch (next)
        {
            case TranscriptEvent.Screen screen:
                Screen(screen, origin);
                break;
            case TranscriptEvent.Reboot reboot:
                Marker(reboot.Stopped is null ? "reboot" : $"reboot: {reboot.Stopped}", origin);
                break;
            default:
                Marker("hidden", origin);
                break;
        }
    }

    private void Screen(TranscriptEvent.Screen screen, Origin origin)
    {
        Marker(ScreenMarker + screen.Shot.DescribeCursor(), origin);
        var masks = MasksBefore(screen);
        foreach (var row in screen.Shot.UsedRows(screen.Colour))
        {
            _text.Append(RowPrefix).Append(Masking.Line(row.Text, masks));
            EndLine(origin);
            foreach (var run in screen.Colour ? row.StyledRuns : [])
            {
                _text.Append(RowStyle(run));
                EndLine(origin);
            }
        }
    }

    /// <summary>The masks for a line that stands by itself at an event. Later ones act on none of it.</summary>
    private List<(int From, Mask Mask)> MasksBefore(TranscriptEvent? place)
    {
        var masks = new List<(int From, Mask Mask)>();
        var from = 0;
        foreach (var next in _transcript.HasMasks ? _transcript.Events : [])
        {
            from = ReferenceEquals(next, place) ? int.MaxValue : from;
            if (next is TranscriptEvent.Masking masking)
            {
                masks.Add((from, masking.Mask));
            }
        }

        return masks;
    }

    private static string RowStyle(StyledRun run) => run.Width == 1
        ? $"{StylePrefix} {run.Column + 1}: {run.Style}"
        : $"{StylePrefix} {run.Column + 1}-{run.Column + run.Width}: {run.Style}";

    private void End(string ending)
    {
        var origin = new Origin(_transcript.Length);
        if (_transcript.Trace.Count > 0)
        {
            Marker("trace", origin);
        }

        var masks = MasksBefore(null);
        foreach (var line in _transcript.Trace)
        {
            _text.Append(Masking.Line(line, masks));
            EndLine(origin);
        }

        Marker($"end: {ending}{(_linesEndInLf ? "; lines end in LF" : "")}", origin);
    }

    private void Marker(string words, Origin origin)
    {
        _text.Append(MarkerStart).Append(words).Append(MarkerEnd);
        EndLine(origin);
    }

    private void EndLine(Origin origin)
    {
        _text.Append('\n');
        _lineStart = _text.Length;
        _lineEnds.Add(origin);
        Produced(origin);
    }

    private void Produced(Origin origin)
    {
        if (_text.Length > _probe)
        {
            _probed ??= origin;
        }
    }
}

/// <summary>Where a piece of a golden came from: an offset in the output, and the event there if it is one.</summary>
internal readonly record struct Origin(int Offset, TranscriptEvent? Event = null);
