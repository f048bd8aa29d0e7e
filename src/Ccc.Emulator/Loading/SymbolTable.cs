using System.Buffers.Binary;
using System.Text;

namespace Ccc.Emulator.Loading;

/// <summary>A symbol that names a place. Its size is 0 if the file does not give one.</summary>
internal sealed record Label(string Name, ulong Address, ulong Size);

/// <summary>An ELF symbol table, searched where it lies: a machine looks up very few names.</summary>
internal sealed class SymbolTable(ReadOnlyMemory<byte> entries, ReadOnlyMemory<byte> names, bool wide)
{
    private const ushort Undefined = 0;
    private const ushort FirstReservedSection = 0xFF00;
    private const int TypeMask = 0xF;
    private const int TypeFunction = 2;
    private const int LongestName = 256;

    private int EntrySize => wide ? 24 : 16;

    public ulong? Find(ReadOnlySpan<byte> name) => FindWithSize(name)?.Address;

    public (ulong Address, ulong Size)? FindWithSize(ReadOnlySpan<byte> name)
    {
        var table = entries.Span;
        var text = names.Span;
        for (int offset = 0, size = EntrySize; offset <= table.Length - size; offset += size)
        {
            // Every boot looks for tohost. In a browser, reading each symbol whole would hold that up.
            var start = BinaryPrimitives.ReadUInt32LittleEndian(table[offset..]);
            var last = (long)start + name.Length - 1;
            if (!name.IsEmpty && last < text.Length && text[(int)start] == name[0] && text[(int)last] == name[^1]
                && Read(offset) is { Section: not Undefined } symbol && NameOf(symbol).SequenceEqual(name))
            {
                return (symbol.Value, symbol.Size);
            }
        }

        return null;
    }

    /// <summary>Names an address after the nearest label at or below it, as in <c>main+0x1c</c>.</summary>
    public string? Describe(ulong address)
    {
        Symbol? best = null;
        for (var offset = 0; offset <= entries.Length - EntrySize; offset += EntrySize)
        {
            var symbol = Read(offset);
            var nearer = best is not { } held || symbol.Value > held.Value
                || (symbol.Value == held.Value && symbol.Type > held.Type);
            if (symbol.Value <= address && nearer && IsLabel(symbol))
            {
                best = symbol;
            }
        }

        if (best is not { } found)
        {
            return null;
        }

        var name = Sources.Dwarf.Cursor.Printable(NameOf(found));
        return address == found.Value ? name : $"{name}+0x{address - found.Value:x}";
    }

    /// <summary>The best label for each address that has one, in order of address.</summary>
    public Label[] Labels()
    {
        const int MostLabels = 1 << 20;
        return
        [
            .. Enumerable.Range(0, entries.Length / EntrySize).Select(index => Read(index * EntrySize))
                .Where(IsLabel).Take(MostLabels)
                .OrderBy(symbol => symbol.Value).ThenByDescending(symbol => symbol.Type)
                .DistinctBy(symbol => symbol.Value)
                .Select(symbol => new Label(Sources.Dwarf.Cursor.Printable(NameOf(symbol)), symbol.Value, symbol.Size)),
        ];
    }

    // Leaves out constants, file and section symbols, and the assembler's own "$x" and ".L1" marks.
    private bool IsLabel(Symbol symbol) =>
        symbol is { Section: > Undefined and < FirstReservedSection, Type: <= TypeFunction }
        && NameOf(symbol) is not ([] or [(byte)'$', ..] or [(byte)'.', (byte)'L', ..]);

    private ReadOnlySpan<byte> NameOf(Symbol symbol)
    {
        var rest = names.Span[(int)Math.Min(symbol.Name, names.Length)..];
        rest = rest[..Math.Min(rest.Length, LongestName)];
        var end = rest.IndexOf((byte)0);
        return end < 0 ? rest : rest[..end];
    }

    // The two classes hold the same fields in different orders.
    private Symbol Read(int offset)
    {
        var fields = new ElfReader(entries.Span.Slice(offset, EntrySize), wide);
        var name = fields.Word();
        var value = wide ? 0 : fields.Address();
        var size = wide ? 0 : fields.Address();
        var type = fields.Byte() & TypeMask;
        fields.Skip(sizeof(byte)); // st_other
        var section = fields.Half();
        return new Symbol(name, wide ? fields.Address() : value, wide ? fields.Address() : size, type, section);
    }

    private readonly record struct Symbol(uint Name, ulong Value, ulong Size, int Type, ushort Section);
}
