namespace Ccc.Terminal.Parsing;

/// <summary>The parts of one escape or control sequence. Its size is fixed, however long the sequence is.</summary>
internal sealed class Sequence
{
    public const int MaxParameters = 32;
    public const int MaxValue = 65535;

    /// <summary>Stands for several intermediates, which no sequence that we know has.</summary>
    private const char ManyIntermediates = '\uFFFF';

    private readonly int[] _values = new int[MaxParameters + 1];
    private uint _subParameters;
    private int _last;

    /// <summary>The private marker (one of <c>&lt;=&gt;?</c>), or zero.</summary>
    public char Marker { get; set; }

    /// <summary>The character between the parameters and the final one, or zero.</summary>
    public char Intermediate { get; private set; }

    public char Final { get; set; }

    /// <summary>At least 1: a sequence without parameters has one that was left out.</summary>
    public int Count => Math.Min(_last + 1, MaxParameters);

    /// <summary>A parameter, or zero where it was left out.</summary>
    public int this[int index] => index < Count ? _values[index] : 0;

    /// <summary>A count or a position, for which zero and nothing both mean 1.</summary>
    public int AtLeastOne(int index) => Math.Max(this[index], 1);

    /// <summary>Whether a colon, not a semicolon, stands before this parameter.</summary>
    public bool IsSubParameter(int index) => index < Count && (_subParameters & (1u << index)) != 0;

    public void Clear()
    {
        Marker = Intermediate = Final = '\0';
        _subParameters = 0;
        _last = 0;
        _values[0] = 0;
    }

    public void AddDigit(int digit) => _values[_last] = Math.Min((_values[_last] * 10) + digit, MaxValue);

    public void NextParameter(bool isSubParameter)
    {
        // Parameters past the limit all land in one spare slot that nothing reads.
        _last = Math.Min(_last + 1, MaxParameters);
        _values[_last] = 0;
        if (isSubParameter && _last < MaxParameters)
        {
            _subParameters |= 1u << _last;
        }
    }

    public void AddIntermediate(char value) => Intermediate = Intermediate == 0 ? value : ManyIntermediates;

    public void CopyFrom(Sequence other)
    {
        other._values.CopyTo(_values, 0);
        (_subParameters, _last) = (other._subParameters, other._last);
        (Marker, Intermediate, Final) = (other.Marker, other.Intermediate, other.Final);
    }
}
