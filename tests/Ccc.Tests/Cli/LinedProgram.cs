using System.Text;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Cli.Tests;

/// <summary>
/// An RV32 ELF file whose DWARF says that each instruction is a line of one source file, counted from 1, and that all
/// are in the function <c>main</c>. It follows DWARF 3, so that tests of coverage need no compiler.
/// </summary>
internal sealed record LinedProgram(string Source, params uint[] Code)
{
    private const uint TextOffset = 0x1000;

    public uint Address { get; init; } = 0x8000_0000;

    /// <summary>A word of read-only data, in the page after the code.</summary>
    public uint Constant { get; init; }

    private uint End => Address + (4 * (uint)Code.Length);

    private byte[] Abbreviations { get; } =
    [
        1, 0x11, 1, 0x10, 0x06, 0, 0,                                                   // a unit, with its line table
        2, 0x2E, 0, 0x03, 0x08, 0x3A, 0x0B, 0x3B, 0x0B, 0x11, 0x01, 0x12, 0x01, 0, 0,   // name, file, line and range
        0,
    ];

    public byte[] Build()
    {
        byte[] info = [3, 0, .. Bytes(0), 4, 1, .. Bytes(0), 2, .. "main\0"u8, 1, 1, .. Bytes(Address, End), 0];
        var names = "\0.text\0.rodata\0.debug_abbrev\0.debug_info\0.debug_line\0.shstrtab\0";
        (string Name, uint Flags, byte[] Bytes)[] sections =
        [
            (".text", 6, [.. Bytes(Code), .. new byte[0x1000 - (4 * Code.Length)]]),
            (".rodata", 2, Bytes(Constant)),
            (".debug_abbrev", 0, Abbreviations),
            (".debug_info", 0, Sized(info)),
            (".debug_line", 0, LineTable()),
            (".shstrtab", 0, Encoding.ASCII.GetBytes(names)),
        ];
        var (table, offset) = (new List<uint>(new uint[10]), TextOffset);
        foreach (var (name, flags, bytes) in sections)
        {
            var address = flags == 0 ? 0 : Address + offset - TextOffset;
            var place = (uint)names.IndexOf($"{name}\0", StringComparison.Ordinal);
            var type = name == ".shstrtab" ? 3u : 1;
            table.AddRange([place, type, flags, address, offset, (uint)bytes.Length, 0, 0, 1, 0]);
            offset += (uint)bytes.Length;
        }

        uint[] headers =
        [
            0x464C457F, 0x00010101, 0, 0, 0x00F3_0002, 1, Address, 52, offset, 0, 0x0020_0034, 0x0028_0001, 0x0006_0007,
            1, TextOffset, Address, Address, 0x1004, 0x1004, 5, 0x1000,
        ];
        var padding = new byte[TextOffset - (4 * headers.Length)];
        return [.. Bytes(headers), .. padding, .. sections.SelectMany(each => each.Bytes), .. Bytes([.. table])];
    }

    private static byte[] Sized(byte[] contents) => [.. Bytes((uint)contents.Length), .. contents];

    private byte[] LineTable()
    {
        // Steps of 4 bytes, a line base of 0, a line range of 2, and no standard opcodes.
        byte[] header = [4, 1, 0, 2, 1, 0, .. Encoding.UTF8.GetBytes(Source), 0, 0, 0, 0, 0];
        const byte Row = 1, NextRow = Row + 1 + 2;
        byte[] rows = [0, 5, 2, .. Bytes(Address), Row, .. Enumerable.Repeat(NextRow, Code.Length - 1)];
        return Sized([3, 0, .. Sized(header), .. rows, 0, 5, 2, .. Bytes(End), 0, 1, 1]);
    }
}
