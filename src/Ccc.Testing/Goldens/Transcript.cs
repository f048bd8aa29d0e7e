using System.Runtime.InteropServices;

namespace Ccc.Testing.Goldens;

/// <summary>Everything that a run printed, and the events that fall between its bytes.</summary>
internal sealed class Transcript
{
    private readonly List<byte> _bytes = [];
    private readonly List<TranscriptEvent> _events = [];
    private readonly List<string> _trace = [];
    private readonly ShownText _shown = new();
    private int _eventsShown;
    private long _otherBytes;

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(_bytes);

    public int Length => _bytes.Count;

    /// <summary>In order of offset.</summary>
    public IReadOnlyList<TranscriptEvent> Events => _events;

    public IReadOnlyList<string> Trace => _trace;

    public bool HasMasks { get; private set; }

    /// <summary>True once the limit has been passed. Nothing more is kept from then on.</summary>
    public bool IsFull => _bytes.Count + _otherBytes > Limits.TranscriptBytes;

    /// <summary>The output as a pattern sees it. What it shows is worked out only for a run that asks.</summary>
    public OutputView ViewFor(Pattern pattern)
    {
        if (pattern.IsRaw)
        {
            return new OutputView(Bytes, shown: null);
        }

        for (; _eventsShown < _events.Count; _eventsShown++)
        {
            if (_events[_eventsShown] is TranscriptEvent.Reboot reboot)
            {
                _shown.CatchUp(Bytes[..reboot.Offset]).Restart();
            }
        }

        return new OutputView(Bytes, _shown.CatchUp(Bytes));
    }

    public void Append(byte value)
    {
        if (!IsFull)
        {
            _bytes.Add(value);
        }
    }

    public void Append(ReadOnlySpan<byte> values)
    {
        foreach (var value in values)
        {
            Append(value);
        }
    }

    /// <summary>An event may lie in the past, but it cannot overtake the event before it.</summary>
    public void Add(TranscriptEvent next)
    {
        var earliest = _events.Count == 0 ? 0 : _events[^1].Offset;
        _events.Add(next with { Offset = Math.Max(next.Offset, earliest) });
        HasMasks |= next is TranscriptEvent.Masking;
        _otherBytes += next is TranscriptEvent.Screen screen ? screen.Shot.Size : 0;
    }

    public void AddTrace(string line)
    {
        if (!IsFull)
        {
            _trace.Add(line);
            _otherBytes += line.Length + 1;
        }
    }

    /// <param name="ending">One of <see cref="Endings"/>.</param>
    public string ToGolden(string ending) => GoldenWriter.Write(this, ending);

    public Transcript Clone()
    {
        var clone = new Transcript { _otherBytes = _otherBytes, HasMasks = HasMasks };
        clone._bytes.AddRange(_bytes);
        clone._events.AddRange(_events);
        clone._trace.AddRange(_trace);
        return clone;
    }
}

/// <summary>Something that happened when <paramref name="Offset"/> bytes had been printed.</summary>
internal abstract record TranscriptEvent(int Offset)
{
    public sealed record Screen(int Offset, ScreenShot Shot, bool Colour, Scripts.Location? At)
        : TranscriptEvent(Offset);

    public sealed record Visibility(int Offset, bool Hidden) : TranscriptEvent(Offset);

    public sealed record Masking(int Offset, Mask Mask) : TranscriptEvent(Offset);

    /// <summary><paramref name="Stopped"/> says how the guest had stopped, or is null if the power was cut.</summary>
    public sealed record Reboot(int Offset, string? Stopped) : TranscriptEvent(Offset);
}

/// <summary>The ways in which a run can end, in the words of its golden.</summary>
internal static class Endings
{
    public const string AtPrompt = "at the prompt";
    public const string Waiting = "waiting";
    public const string Running = "still running";
    public const string InstructionLimit = "stopped at the instruction limit";

    public static string Halted(int exitCode) => $"halted with exit code {exitCode}";
}
