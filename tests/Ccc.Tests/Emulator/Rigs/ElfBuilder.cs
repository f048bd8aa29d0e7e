using System.Text;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Tests.Rigs;

/// <summary>Writes small ELF files by the System V ABI's layout, so that tests need no cross-compiler.</summary>
internal sealed class ElfBuilder(int xlen = 32)
{
    private readonly List<(ulong Physical, ulong Virtual, byte[] Bytes, ulong Size)> _segments = [];
    private readonly List<(string Name, ulong Value)> _symbols = [];

    public ulong Entry { get; init; } = Ram.Base;

    public ushort Type { get; init; } = 2;

    public ushort Architecture { get; init; } = 243;

    /// <summary>Makes the first segment start at offset 0 and take in this many bytes of headers and padding.</summary>
    public int MappedHeaders { get; init; }

    /// <summary>The contents of a .riscv.attributes section.</summary>
    public byte[]? Attributes { get; init; }

    private bool Wide => xlen == 64;

    public ElfBuilder Text(params uint[] code) => Segment(Ram.Base, Code.Bytes([.. code, Code.Spin]));

    public ElfBuilder Segment(ulong address, byte[] bytes, ulong? size = null, ulong? linkedAt = null)
    {
        _segments.Add((address, linkedAt ?? address, bytes, size ?? (ulong)bytes.Length));
        return this;
    }

    public ElfBuilder Symbol(string name, ulong value)
    {
        _symbols.Add((name, value));
        return this;
    }

    public GuestImage Build(string name = "test.elf")
    {
        using var stream = new MemoryStream();
        using var file = new BinaryWriter(stream);
        var (headerSize, programSize, sectionSize) = Wide ? (64, 56, 64) : (52, 32, 40);
        stream.SetLength(Math.Max(MappedHeaders, headerSize + (programSize * _segments.Count)));
        var offsets = _segments.Select(segment => Append(stream, segment.Bytes)).ToList();
        var sections = AppendSections(stream, file, sectionSize);

        stream.Position = 0;
        file.Write([0x7F, .. "ELF"u8, (byte)(Wide ? 2 : 1), 1, 1, .. new byte[9]]);
        WriteHalves(file, Type, Architecture, 1, 0);
        WriteAddresses(file, Entry, (ulong)headerSize, sections);
        WriteHalves(file, 0, 0, headerSize, programSize, _segments.Count, sectionSize, Attributes is null ? 3 : 4, 2);
        foreach (var (index, (physical, linked, bytes, size)) in _segments.Index())
        {
            var extra = index == 0 ? (ulong)MappedHeaders : 0;
            WriteHalves(file, Wide ? [1, 0, 7, 0] : [1, 0]);
            WriteAddresses(file, offsets[index] - extra, linked - extra, physical - extra);
            WriteAddresses(file, (ulong)bytes.Length + extra, size + extra);
            WriteAddresses(file, Wide ? [1] : [7, 1]);
        }

        return new GuestImage(name, stream.ToArray());
    }

    private ulong AppendSections(MemoryStream stream, BinaryWriter file, int sectionSize)
    {
        var text = Encoding.ASCII.GetBytes(string.Concat(_symbols.Select(symbol => "\0" + symbol.Name)) + "\0");
        var attributes = Append(stream, Attributes ?? []);
        var names = Append(stream, text);
        var symbols = Append(stream, new byte[Wide ? 24 : 16]);
        var nameOffset = 1;
        foreach (var (name, value) in _symbols)
        {
            file.Write(nameOffset);
            WriteAddresses(file, Wide ? [] : [value, 0]);
            WriteHalves(file, 0x10, 1); // a global label in section 1
            WriteAddresses(file, Wide ? [value, 0] : []);
            nameOffset += name.Length + 1;
        }

        var sections = Append(stream, new byte[sectionSize]);
        WriteSection(file, type: 2, symbols, sections - symbols, link: 2, entrySize: Wide ? 24u : 16u);
        WriteSection(file, type: 3, names, (ulong)text.Length, link: 0, entrySize: 0);
        if (Attributes is not null)
        {
            WriteSection(file, type: 0x7000_0003, attributes, (ulong)Attributes.Length, link: 0, entrySize: 0);
        }

        return sections;
    }

    private void WriteSection(BinaryWriter file, int type, ulong offset, ulong size, int link, ulong entrySize)
    {
        WriteHalves(file, 0, 0, type, type >> 16);
        WriteAddresses(file, 0, 0, offset, size);
        WriteHalves(file, link, 0, 1, 0);
        WriteAddresses(file, 1, entrySize);
    }

    private static ulong Append(MemoryStream stream, byte[] bytes)
    {
        var offset = stream.Seek(0, SeekOrigin.End);
        stream.Write(bytes);
        return (ulong)offset;
    }

    private static void WriteHalves(BinaryWriter file, params int[] values) =>
        Array.ForEach(values, value => file.Write((ushort)value));

    private void WriteAddresses(BinaryWriter file, params ulong[] values) =>
        Array.ForEach(values, value => file.Write(BitConverter.GetBytes(value)[..(xlen / 8)]));
}
