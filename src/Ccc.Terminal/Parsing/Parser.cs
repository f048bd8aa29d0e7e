namespace Ccc.Terminal.Parsing;

/// <summary>
/// Splits UTF-8 bytes into text, controls and sequences by the grammar of ECMA-48, and gives them no meaning.
/// It takes one byte at a time, so how a stream is chunked cannot matter. Strings (OSC, DCS and the like) are
/// skipped without being stored.
/// </summary>
internal sealed class Parser(IParserTarget target)
{
    private readonly Sequence _sequence = new();
    private Utf8Decoder _decoder;
    private Phase _phase;

    private enum Phase
    {
        Ground,
        Escape,
        SequenceStart,
        SequenceBody,
        SequenceIgnored,
        OperatingSystemCommand,
        OtherString,
    }

    public void Write(byte value)
    {
        if (value <= ControlCode.Delete && _decoder.IsEmpty)
        {
            Accept(value);
            return;
        }

        _decoder.Add(value);
        while (_decoder.TryTake(out var rune))
        {
            Accept(rune.Value);
        }
    }

    public void CopyFrom(Parser other)
    {
        _sequence.CopyFrom(other._sequence);
        _decoder = other._decoder;
        _phase = other._phase;
    }

    private static bool IsIntermediate(int code) => code is >= ' ' and <= '/';

    private void Accept(int code)
    {
        switch (code)
        {
            case ControlCode.Escape:
                // This also ends a string: the backslash of its terminator is then a sequence that does nothing.
                _sequence.Clear();
                _phase = Phase.Escape;
                break;
            case >= ControlCode.FirstC1 and <= ControlCode.LastC1:
                Accept(ControlCode.Escape);
                Accept(code - ControlCode.C1Offset);
                break;
            case ControlCode.Cancel or ControlCode.Substitute:
            case ControlCode.Bell when _phase == Phase.OperatingSystemCommand:
                _phase = Phase.Ground;
                break;
            case ControlCode.Delete:
            case var _ when _phase is Phase.OperatingSystemCommand or Phase.OtherString:
                break;
            case < ' ':
                // A control in the middle of a sequence acts at once, and the sequence goes on.
                target.Control(code);
                break;
            case var _ when _phase == Phase.Ground:
                target.Print(code);
                break;
            case > ControlCode.Delete:
                // No sequence holds such a character, so this one is broken.
                _phase = Phase.Ground;
                break;
            case var _ when _phase == Phase.Escape:
                ContinueEscape((char)code);
                break;
            default:
                ContinueControlSequence((char)code);
                break;
        }
    }

    private void ContinueEscape(char code)
    {
        if (IsIntermediate(code))
        {
            _sequence.AddIntermediate(code);
            return;
        }

        _phase = (_sequence.Intermediate, code) switch
        {
            ('\0', '[') => Phase.SequenceStart,
            ('\0', ']') => Phase.OperatingSystemCommand,
            ('\0', 'P' or 'X' or '^' or '_') => Phase.OtherString,
            _ => Phase.Ground,
        };
        if (_phase == Phase.Ground)
        {
            _sequence.Final = code;
            target.Escape(_sequence);
        }
    }

    private void ContinueControlSequence(char code)
    {
        if (code >= '@')
        {
            var wellFormed = _phase != Phase.SequenceIgnored;
            _phase = Phase.Ground;
            _sequence.Final = code;
            if (wellFormed)
            {
                target.ControlSequence(_sequence);
            }
        }
        else if (_phase != Phase.SequenceIgnored)
        {
            _phase = TryCollect(code) ? Phase.SequenceBody : Phase.SequenceIgnored;
        }
    }

    /// <summary>Fails when the character is out of place: the order is marker, parameters, intermediates.</summary>
    private bool TryCollect(char code)
    {
        switch (code)
        {
            case var _ when IsIntermediate(code):
                _sequence.AddIntermediate(code);
                return true;
            case var _ when _sequence.Intermediate != 0:
                return false;
            case >= '0' and <= '9':
                _sequence.AddDigit(code - '0');
                return true;
            case ';' or ':':
                _sequence.NextParameter(isSubParameter: code == ':');
                return true;
            default:
                _sequence.Marker = code;
                return _phase == Phase.SequenceStart;
        }
    }
}
