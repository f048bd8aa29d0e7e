using System.Runtime.InteropServices;
using System.Text;
using Ccc.Terminal.Parsing;

namespace Ccc.Hosting;

/// <summary>
/// A guest's output as a person sees it: its text and line ends, without escape sequences. Each byte of it knows its
/// offset in the output. It uses the terminal's own parser, so the two agree on where a sequence ends.
/// </summary>
internal sealed class ShownText : IParserTarget
{
    private const int MostBlanks = 16;

    private readonly List<byte> _bytes = [];

    /// <summary>For each byte, the offset in the output just past the character that it is part of.</summary>
    private readonly List<int> _ends = [];

    private Parser _parser;
    private int _read;

    public ShownText() => _parser = new Parser(this);

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(_bytes);

    public static ShownText Of(ReadOnlySpan<byte> output) => new ShownText().CatchUp(output);

    /// <summary>The text of some output, with LF line ends.</summary>
    public static string TextOf(ReadOnlySpan<byte> output) =>
        Encoding.UTF8.GetString(Of(output).Bytes).Replace("\r", "", StringComparison.Ordinal);

    /// <summary>Takes in what has been added to the output since the last call.</summary>
    public ShownText CatchUp(ReadOnlySpan<byte> output)
    {
        while (_read < output.Length)
        {
            _parser.Write(output[_read++]);
        }

        return this;
    }

    /// <summary>Forgets a sequence that is half written, as a terminal does when the power is cut.</summary>
    public void Restart() => _parser = new Parser(this);

    /// <summary>How many bytes of text the output holds before an offset.</summary>
    public int IndexAt(int offset)
    {
        var index = _ends.BinarySearch(offset);
        while (index >= 0 && index < _ends.Count && _ends[index] == offset)
        {
            index++;
        }

        return index < 0 ? ~index : index;
    }

    /// <summary>The offset in the output just past so many bytes of text.</summary>
    public int OffsetAfter(int count) => count == 0 ? 0 : _ends[count - 1];

    /// <summary>The offset in the output of the character at an index, after any sequences that precede it.</summary>
    public int OffsetOf(int index)
    {
        if (index == _bytes.Count)
        {
            return _read;
        }

        Rune.DecodeFromUtf8(Bytes[index..], out _, out var length);
        return Math.Max(OffsetAfter(index), _ends[index] - length);
    }

    void IParserTarget.Print(int codePoint)
    {
        Span<byte> encoded = stackalloc byte[4];
        foreach (var value in encoded[..new Rune(codePoint).EncodeToUtf8(encoded)])
        {
            _bytes.Add(value);
            _ends.Add(_read);
        }
    }

    void IParserTarget.Control(int code) => ((IParserTarget)this).Print(code);

    void IParserTarget.Escape(Sequence sequence)
    {
    }

    // A move to another row starts a line, and a move to the right leaves blanks.
    void IParserTarget.ControlSequence(Sequence sequence)
    {
        var function = sequence is { Marker: '\0', Intermediate: '\0' } ? sequence.Final : '\0';
        var blanks = function == 'C' ? sequence.AtLeastOne(0) : 0;
        for (var count = Math.Min(blanks, MostBlanks); count > 0; count--)
        {
            ((IParserTarget)this).Print(' ');
        }

        var changesRow = function is 'A' or 'B' or 'E' or 'F' or 'H' or 'd' or 'f';
        if (changesRow && _bytes is [.., not (byte)'\n'])
        {
            ((IParserTarget)this).Print('\n');
        }
    }
}
