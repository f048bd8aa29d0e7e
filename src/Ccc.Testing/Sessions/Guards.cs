using Ccc.Testing.Goldens;

namespace Ccc.Testing.Sessions;

/// <summary>The <c>fail-on</c> patterns. They see each byte of output, and never change how the guest is run.</summary>
internal sealed class Guards(Transcript transcript)
{
    private readonly List<Guard> _guards = [];
    private Echoes _echoes = new();

    public void Add(Pattern pattern)
    {
        _guards.Add(FromNow(pattern));

        // An escape in one of its alternatives must not blind the others to coloured text.
        if (pattern is Pattern.RegexPattern { IsRaw: true } raw)
        {
            _guards.Add(FromNow(new Pattern.RegexPattern(raw.Regex, mayBeRaw: false)));
        }
    }

    /// <summary>After a reboot, no match can begin in what came before.</summary>
    public void Restart()
    {
        _echoes = new Echoes();
        for (var index = 0; index < _guards.Count; index++)
        {
            _guards[index] = FromNow(_guards[index].Pattern);
        }
    }

    public void NoteKey(byte key) => _echoes.NoteKey(key, transcript.Length);

    public void NoteSettled() => _echoes.NoteSettled(transcript.Length);

    /// <summary>Looks through the new output for something forbidden, and says at what offset it starts.</summary>
    /// <param name="isComplete">
    /// Whether the guest has finished printing. Until then, an expression that ends where the output does is not
    /// judged: the next byte may show that <c>$</c> or <c>\b</c> does not hold there.
    /// </param>
    public (Pattern Pattern, int Offset)? FindViolation(bool isComplete)
    {
        (Pattern Pattern, int Offset)? first = null;
        for (var index = 0; index < _guards.Count; index++)
        {
            var guard = _guards[index];
            if (Search(ref guard, isComplete) is { } offset && !(first?.Offset <= offset))
            {
                first = (guard.Pattern, offset);
            }

            _guards[index] = guard;
        }

        return first;
    }

    public Guards Clone(Transcript copy)
    {
        var clone = new Guards(copy) { _echoes = _echoes.Clone() };
        clone._guards.AddRange(_guards);
        return clone;
    }

    private Guard FromNow(Pattern pattern)
    {
        var length = transcript.ViewFor(pattern).Bytes.Length;
        return new Guard(pattern, length, length);
    }

    private int? Search(ref Guard guard, bool isComplete)
    {
        var view = transcript.ViewFor(guard.Pattern);
        var text = view.Bytes;
        while (guard.Searched < text.Length && guard.Pattern.Find(text, guard.From, guard.Searched) is var (start, end))
        {
            var mayGoOn = !isComplete && end - start < Limits.RegexWindowBytes
                && !text[end..].ContainsAnyExcept((byte)'\r');
            if (mayGoOn && guard.Pattern is Pattern.RegexPattern)
            {
                return null;
            }

            guard.From = guard.Searched = Math.Min(Math.Max(end, start + 1), text.Length);
            if (!_echoes.Explain(guard.Pattern, transcript.Bytes, view.OffsetAfter(end)))
            {
                return view.OffsetOf(start);
            }
        }

        guard.Searched = text.Length;
        return null;
    }

    /// <summary>A pattern, where its next match can start, and how far it has been sought, in its own view.</summary>
    private record struct Guard(Pattern Pattern, int From, int Searched);
}
