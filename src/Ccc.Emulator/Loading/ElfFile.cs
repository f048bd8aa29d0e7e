using System.Text;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Loading;

/// <summary>
/// A little-endian RISC-V executable of either class. Every offset and size in the file is checked when it is
/// parsed, and what is wrong becomes a <see cref="LoadException"/>.
/// </summary>
internal sealed class ElfFile
{
    /// <summary>The first bytes of the header, which say what the file is for.</summary>
    public const int IdentitySize = 20;

    private const int IdentSize = 16;
    private const int ClassOffset = 4;
    private const int DataOffset = 5;
    private const byte Class32 = 1;
    private const byte Class64 = 2;
    private const byte LittleEndian = 1;
    private const ushort TypeRelocatable = 1;
    private const ushort TypeExecutable = 2;
    private const ushort TypeShared = 3;
    private const ushort MachineRiscV = 243;
    private const uint SegmentLoad = 1;
    private const uint SectionSymbols = 2;
    private const uint SectionNoBits = 8;
    private const uint SectionAttributes = 0x7000_0003;

    private readonly GuestImage _image;
    private readonly bool _wide;
    private readonly Table _sections;
    private readonly int _sectionNames;

    public ElfFile(GuestImage image)
    {
        _image = image;
        _wide = ReadClass() == Class64;
        var header = new ElfReader(Slice(0, _wide ? 64u : 52u, "the ELF header").Span[IdentSize..], _wide);
        var type = header.Half();
        CheckKind(type, machine: header.Half());
        IsPositionIndependent = type == TypeShared;
        header.Skip(sizeof(uint)); // e_version
        var entry = header.Address();
        var programOffset = header.Address();
        var sectionOffset = header.Address();
        header.Skip(sizeof(uint) + sizeof(ushort)); // e_flags, e_ehsize
        var programs = ReadTable(programOffset, header.Half(), header.Half(), _wide ? 56 : 32, "the program headers");
        var sections = ReadTable(sectionOffset, header.Half(), header.Half(), _wide ? 64 : 40, "the section headers");
        (_sections, _sectionNames) = (sections, header.Half());

        for (var index = 0; index < programs.Count; index++)
        {
            ReadSegment(programs[index], headersEnd: programOffset + (ulong)programs.Bytes.Length);
        }

        DropZerosThatOverlap();
        if (Segments.Count == 0)
        {
            throw Bad("the ELF file has nothing to load");
        }

        Symbols = ReadSymbols(sections);
        Architecture = ReadArchitecture(sections);
        Entry = Segments.Exists(segment => entry - segment.Address < segment.Size) ? entry : ToPhysical(entry);
    }

    public int Xlen => _wide ? 64 : 32;

    public int Length => _image.Bytes.Length;

    /// <summary>The physical address of the first instruction.</summary>
    public ulong Entry { get; }

    public bool IsPositionIndependent { get; }

    public List<Segment> Segments { get; } = [];

    public SymbolTable? Symbols { get; }

    /// <summary>The ISA string that it was built for, if its attributes say.</summary>
    public string? Architecture { get; }

    private static ReadOnlySpan<byte> Magic => [0x7F, (byte)'E', (byte)'L', (byte)'F'];

    public static bool HasMagic(ReadOnlySpan<byte> bytes) => bytes.StartsWith(Magic);

    public static bool IsForRiscV(ReadOnlySpan<byte> identity) =>
        HasMagic(identity) && identity[..IdentitySize] is [.., (byte)MachineRiscV, 0];

    /// <summary>For debug information. Nothing that is wrong with a section is an error.</summary>
    public ElfSection[] AllSections()
    {
        const int LongestName = 32;
        var names = _sectionNames < _sections.Count ? Contents(ReadSection(_sections[_sectionNames])) : default;
        var all = new ElfSection[_sections.Count];
        for (var index = 0; index < all.Length; index++)
        {
            var fields = new ElfReader(_sections[index], _wide);
            var name = names.Span[(int)Math.Min(fields.Word(), names.Length)..];
            name = name[..Math.Max(0, name[..Math.Min(name.Length, LongestName)].IndexOf((byte)0))];
            fields.Skip(sizeof(uint)); // sh_type
            var section = ReadSection(_sections[index]);
            all[index] = new ElfSection(
                Encoding.UTF8.GetString(name), fields.Address(), fields.Address(), section.Size, Contents(section));
        }

        return all;
    }

    /// <summary>The physical address of a symbol, or null if the file has none of that name.</summary>
    public ulong? Locate(ReadOnlySpan<byte> symbol) => Symbols?.Find(symbol) is { } value ? ToPhysical(value) : null;

    private ulong ToPhysical(ulong address)
    {
        // A label just past a segment, such as end_signature, belongs to it unless another segment starts there.
        var home = Segments.Find(segment => address - segment.VirtualAddress < segment.Size)
            ?? Segments.Find(segment => address - segment.VirtualAddress == segment.Size);
        return home is null ? address : address - home.VirtualAddress + home.Address;
    }

    private byte ReadClass()
    {
        if (!HasMagic(_image.Bytes.Span))
        {
            throw Bad(_image.Bytes.IsEmpty ? "the file is empty" : "not an ELF file (a flat image needs --raw ADDR)");
        }

        var ident = Slice(0, IdentSize, "the ELF header").Span;
        if (ident[DataOffset] != LittleEndian)
        {
            throw Bad("not a little-endian ELF file");
        }

        return ident[ClassOffset] is Class32 or Class64
            ? ident[ClassOffset]
            : throw Bad($"unknown ELF class {ident[ClassOffset]}");
    }

    private void CheckKind(ushort type, ushort machine)
    {
        if (machine != MachineRiscV)
        {
            var name = machine switch
            {
                3 => "x86",
                40 => "Arm",
                62 => "x86-64",
                183 => "AArch64",
                _ => $"machine {machine}",
            };
            throw Bad($"an ELF file for {name}, not RISC-V");
        }

        if (type is not (TypeExecutable or TypeShared))
        {
            throw Bad(type == TypeRelocatable ? "an object file; link it first" : $"not an executable (type {type})");
        }
    }

    private void ReadSegment(ReadOnlySpan<byte> programHeader, ulong headersEnd)
    {
        var fields = new ElfReader(programHeader, _wide);
        var type = fields.Word();
        fields.Skip(_wide ? sizeof(uint) : 0); // p_flags
        var offset = fields.Address();
        var virtualAddress = fields.Address();
        var address = fields.Address();
        var fileSize = fields.Address();
        var size = fields.Address();
        if (type != SegmentLoad || (size == 0 && fileSize == 0))
        {
            return;
        }

        if (fileSize > size)
        {
            throw Bad($"the segment at 0x{address:x} is larger in the file than in memory");
        }

        // A browser is slow to format its first number, so the segment is named only if it is cut short.
        var bytes = Slice(offset, fileSize, IsInFile(offset, fileSize) ? "" : $"the segment at 0x{address:x}");
        var skip = offset == 0 ? HeadersBelowRam(bytes.Span, address, headersEnd) : 0;
        if ((ulong)skip < size)
        {
            Segments.Add(new Segment(_image.Name, address + (ulong)skip, bytes[skip..], size - (ulong)skip)
            {
                VirtualAddress = virtualAddress + (ulong)skip,
            });
        }
    }

    // A program that runs from flash copies its data to RAM and clears what follows there. In flash, the place of
    // those zeros holds whatever comes next.
    private void DropZerosThatOverlap()
    {
        var ordered = new List<Segment>(Segments);
        ordered.Sort((a, b) =>
            a.Address != b.Address ? a.Address.CompareTo(b.Address) : a.Bytes.Length - b.Bytes.Length);
        var overlapping = new HashSet<object>(ReferenceEqualityComparer.Instance);
        for (var index = 1; index < ordered.Count; index++)
        {
            if (ordered[index].Address < ordered[index - 1].End)
            {
                overlapping.Add(ordered[index - 1]);
            }
        }

        for (var index = 0; index < Segments.Count; index++)
        {
            if (overlapping.Contains(Segments[index]))
            {
                Segments[index] = Segments[index] with { Size = (ulong)Segments[index].Bytes.Length };
            }
        }

        Segments.RemoveAll(segment => segment.Size == 0);
    }

    // Given only -Ttext=0x80000000, a linker maps the file's own headers just below the code. Nothing needs them.
    private static int HeadersBelowRam(ReadOnlySpan<byte> bytes, ulong address, ulong headersEnd)
    {
        var below = (int)Math.Min(address < Ram.Base ? Ram.Base - address : 0, (ulong)bytes.Length);
        var padding = bytes[(int)Math.Min(headersEnd, (ulong)below)..below];
        return padding.ContainsAnyExcept((byte)0) ? 0 : below;
    }

    private SymbolTable? ReadSymbols(Table sections)
    {
        for (var index = 0; index < sections.Count; index++)
        {
            if (ReadSection(sections[index]) is (SectionSymbols, var offset, var size, var link))
            {
                var names = link < sections.Count
                    ? ReadSection(sections[(int)link])
                    : throw Bad("the symbol table has no names");
                return new SymbolTable(
                    Slice(offset, size, "the symbol table"),
                    Slice(names.Offset, names.Size, "the symbol names"),
                    _wide);
            }
        }

        return null;
    }

    private string? ReadArchitecture(Table sections)
    {
        for (var index = 0; index < sections.Count; index++)
        {
            if (ReadSection(sections[index]) is { Type: SectionAttributes } section)
            {
                return Contents(section) is { IsEmpty: false } bytes ? ElfAttributes.Architecture(bytes.Span) : null;
            }
        }

        return null;
    }

    private ReadOnlyMemory<byte> Contents(Section section) =>
        IsInFile(section.Offset, section.Size) && section.Type != SectionNoBits
            ? Slice(section.Offset, section.Size, "a section")
            : default;

    private bool IsInFile(ulong offset, ulong size) => offset <= (ulong)Length && size <= (ulong)Length - offset;

    private Section ReadSection(ReadOnlySpan<byte> sectionHeader)
    {
        var fields = new ElfReader(sectionHeader, _wide);
        fields.Skip(sizeof(uint)); // sh_name
        var type = fields.Word();
        fields.SkipAddresses(2); // sh_flags, sh_addr
        return new Section(type, Offset: fields.Address(), Size: fields.Address(), Link: fields.Word());
    }

    private Table ReadTable(ulong offset, int entrySize, int count, int neededSize, string what)
    {
        if (count > 0 && entrySize < neededSize)
        {
            throw Bad($"{what} are too small for a {Xlen}-bit ELF file");
        }

        return new Table(Slice(offset, (ulong)entrySize * (ulong)count, what), entrySize, count);
    }

    private ReadOnlyMemory<byte> Slice(ulong offset, ulong size, string what)
    {
        if (size == 0)
        {
            return default;
        }

        return IsInFile(offset, size)
            ? _image.Bytes.Slice((int)offset, (int)size)
            : throw Bad($"truncated: the file ends at byte {Length}, before the end of {what}");
    }

    private LoadException Bad(string cause) => new(_image.Name, cause);

    private readonly record struct Section(uint Type, ulong Offset, ulong Size, uint Link);

    private readonly record struct Table(ReadOnlyMemory<byte> Bytes, int EntrySize, int Count)
    {
        public ReadOnlySpan<byte> this[int index] => Bytes.Span.Slice(index * EntrySize, EntrySize);
    }
}
