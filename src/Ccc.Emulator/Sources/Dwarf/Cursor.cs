using System.Text;

namespace Ccc.Emulator.Sources.Dwarf;

/// <summary>
/// Reads DWARF's encodings from a section. Whatever would take it out of its bounds throws an
/// <see cref="InvalidDataException"/>, which is how all damage is reported in this folder.
/// </summary>
internal sealed class Cursor(ReadOnlyMemory<byte> section)
{
    /// <summary>Longer names are cut, so that the text of a report stays small.</summary>
    private const int LongestText = 1024;

    private int _end = section.Length;

    /// <summary>From the start of the section.</summary>
    public int Position { get; private set; }

    public bool AtEnd => Position >= _end;

    /// <summary>The size of an offset into another section: 4, or 8 in 64-bit DWARF.</summary>
    public int OffsetSize { get; private set; } = sizeof(uint);

    public static InvalidDataException Damaged() => new("The debug information is damaged.");

    /// <summary>A name from a file, without the characters that could disturb a terminal.</summary>
    public static string Printable(ReadOnlySpan<byte> bytes)
    {
        var text = Encoding.UTF8.GetString(bytes);
        return text.Any(char.IsControl) ? string.Concat(text.Select(each => char.IsControl(each) ? '?' : each)) : text;
    }

    /// <summary>Another cursor with the same bounds, at an offset from the start of the section.</summary>
    public Cursor At(ulong position) => position <= (ulong)_end
        ? new Cursor(section) { _end = _end, Position = (int)position, OffsetSize = OffsetSize }
        : throw Damaged();

    /// <summary>Passes over the next bytes, and returns a cursor that ends with them.</summary>
    public Cursor Take(ulong length)
    {
        var part = At((ulong)Position);
        Skip(length);
        part._end = Position;
        return part;
    }

    /// <summary>Passes over a table that starts with its length, and returns a cursor for its contents.</summary>
    public Cursor Table()
    {
        var length = Number(sizeof(uint));
        var isWide = length == uint.MaxValue;
        var table = Take(isWide ? Number(sizeof(ulong)) : length);
        table.OffsetSize = isWide ? sizeof(ulong) : sizeof(uint);
        return table;
    }

    public void Skip(ulong count) => Position += count <= (ulong)(_end - Position) ? (int)count : throw Damaged();

    public byte Byte() => AtEnd ? throw Damaged() : section.Span[Position++];

    public ulong Number(int size)
    {
        if (size is < 1 or > sizeof(ulong))
        {
            throw Damaged();
        }

        ulong value = 0;
        for (var index = 0; index < size; index++)
        {
            value |= (ulong)Byte() << (8 * index);
        }

        return value;
    }

    public ulong Offset() => Number(OffsetSize);

    /// <summary>An unsigned LEB128 number.</summary>
    public ulong Unsigned() => Leb128(out _);

    /// <summary>A signed LEB128 number.</summary>
    public long Signed()
    {
        var value = (long)Leb128(out var bits);
        return bits < 64 ? value << (64 - bits) >> (64 - bits) : value;
    }

    /// <summary>The string that starts here. The cursor stays.</summary>
    public string PeekText()
    {
        var bytes = section.Span[Position.._end];
        bytes = bytes[..Math.Min(bytes.Length, LongestText)];
        return Printable(bytes.IndexOf((byte)0) is >= 0 and var length ? bytes[..length] : bytes);
    }

    public void SkipText() =>
        Position += section.Span[Position.._end].IndexOf((byte)0) is >= 0 and var length ? length + 1 : throw Damaged();

    public string Text()
    {
        var text = PeekText();
        SkipText();
        return text;
    }

    private ulong Leb128(out int bits)
    {
        const int MostBits = 7 * 16;
        ulong value = 0;
        byte next;
        bits = 0;
        do
        {
            next = bits < MostBits ? Byte() : throw Damaged();
            value |= bits < 64 ? (next & 0x7FUL) << bits : 0;
            bits += 7;
        }
        while (next >= 0x80);
        return value;
    }
}
