namespace Ccc.Emulator.Sources.Dwarf;

/// <summary>
/// One compilation unit of DWARF 2 to 5. At first only its root is read, which says what addresses it covers. Its
/// lines and its functions wait until they are asked for.
/// </summary>
internal sealed class Unit
{
    private const int CompileUnit = 1;
    private const int PartialUnit = 3;
    private const int SkeletonUnit = 4;

    private readonly Cursor _children;
    private readonly int _start;
    private readonly int _version;
    private readonly int _addressSize;
    private readonly ulong _abbreviations;
    private readonly ulong _stringBase;
    private readonly ulong _addressBase;
    private readonly ulong _rangeBase;
    private readonly ulong _lowPc;
    private readonly ulong? _lineTable;
    private LineTable? _lines;
    private Scopes? _scopes;

    /// <param name="sections">Those of the file.</param>
    /// <param name="start">Where the unit starts in .debug_info.</param>
    /// <param name="at">What follows its length.</param>
    public Unit(Sections sections, int start, Cursor at)
    {
        (Sections, _start, _children) = (sections, start, at);
        _version = (int)at.Number(2);
        var kind = _version == 5 ? at.Byte() : CompileUnit;
        if (_version is < 2 or > 5 || kind is not (CompileUnit or PartialUnit or SkeletonUnit))
        {
            throw Cursor.Damaged();
        }

        if (_version == 5)
        {
            (_addressSize, _abbreviations) = (at.Byte(), at.Offset());
            at.Skip(kind == SkeletonUnit ? sizeof(ulong) : 0u);
        }
        else
        {
            (_abbreviations, _addressSize) = (at.Offset(), at.Byte());
        }

        var root = NewEntry();
        root.Read(at);
        _stringBase = root[Attribute.StrOffsetsBase]?.Number ?? 0;
        _addressBase = root[Attribute.AddrBase]?.Number ?? 0;
        _rangeBase = root[Attribute.RnglistsBase]?.Number ?? 0;
        _lineTable = root[Attribute.StmtList]?.Number;
        _lowPc = root[Attribute.LowPc] is { } low ? Address(low) : 0;
        Name = Text(root[Attribute.Name]) ?? "";
        Folder = Text(root[Attribute.CompDir]) ?? "";
        Ranges = RangesOf(root);
    }

    public Sections Sections { get; }

    public int Start => _start;

    public string Name { get; }

    /// <summary>Where the compiler was run.</summary>
    public string Folder { get; }

    public List<AddressRange> Ranges { get; }

    public LineTable Lines => _lines ??= new LineTable(this, _lineTable);

    public Scopes Scopes => _scopes ??= new Scopes(this, _children);

    public Entry NewEntry() => new(Sections, _abbreviations, _addressSize, _version);

    public string? Text(Value? value)
    {
        var at = value switch
        {
            { Text: { } inline } => inline,
            { Form: Form.Strp, Number: var offset } => Sections.Open(".debug_str", offset),
            { Form: Form.LineStrp, Number: var offset } => Sections.Open(".debug_line_str", offset),
            { IsStringIndex: true, Number: var index } =>
                Sections.Open(".debug_str", Item(".debug_str_offsets", _stringBase, index, _children.OffsetSize)),
            _ => null,
        };
        return at is null ? null : Sections.Keep(at.PeekText());
    }

    /// <summary>Where in .debug_info the entry is to which a value refers.</summary>
    public ulong? Reference(Value? value) => value switch
    {
        { Form: Form.RefAddr, Number: var offset } => offset,
        { Form: >= Form.Ref1 and <= Form.RefUdata, Number: var offset } => (ulong)_start + offset,
        _ => null,
    };

    /// <summary>The code that belongs to an entry.</summary>
    public List<AddressRange> RangesOf(Entry entry)
    {
        List<AddressRange> ranges = [];
        if (entry[Attribute.Ranges] is { } list && _version < 5)
        {
            ReadPairs(Sections.Open(".debug_ranges", list.Number), ranges);
        }
        else if (entry[Attribute.Ranges] is var (form, number, _))
        {
            const string Section = ".debug_rnglists";
            var offset = form == Form.Rnglistx
                ? _rangeBase + Item(Section, _rangeBase, number, _children.OffsetSize)
                : number;
            ReadList(Sections.Open(Section, offset), ranges);
        }
        else if (entry[Attribute.LowPc] is { } low && entry[Attribute.HighPc] is { } high)
        {
            var isLength = high is { Form: not Form.Addr, IsAddressIndex: false };
            Sections.Keep(ranges, new(Address(low), isLength ? Address(low) + high.Number : Address(high)));
        }

        ranges.RemoveAll(range => range.End <= range.Start);
        return ranges;
    }

    private ulong Address(Value value) => value.IsAddressIndex ? AddressAt(value.Number) : value.Number;

    private ulong AddressAt(ulong index) => Item(".debug_addr", _addressBase, index, _addressSize);

    private ulong Item(string section, ulong table, ulong index, int size) =>
        Sections.Open(section, table + (index * (ulong)size)).Number(size);

    // DWARF 4, section 2.17.3.
    private void ReadPairs(Cursor at, List<AddressRange> ranges)
    {
        var (origin, selectsOrigin) = (_lowPc, ulong.MaxValue >> (64 - (8 * _addressSize)));
        while ((at.Number(_addressSize), at.Number(_addressSize)) is not (0, 0) and var (start, end))
        {
            origin = start == selectsOrigin ? end : origin;
            Sections.Keep(ranges, start == selectsOrigin ? default : new AddressRange(origin + start, origin + end));
        }
    }

    // DWARF 5, section 7.25.
    private void ReadList(Cursor at, List<AddressRange> ranges)
    {
        var origin = _lowPc;
        while ((RangeKind)at.Byte() is not RangeKind.EndOfList and var kind)
        {
            var start = kind switch
            {
                RangeKind.BaseAddressx or RangeKind.StartxEndx or RangeKind.StartxLength => AddressAt(at.Unsigned()),
                RangeKind.BaseAddress or RangeKind.StartEnd or RangeKind.StartLength => at.Number(_addressSize),
                RangeKind.OffsetPair => origin + at.Unsigned(),
                _ => throw Cursor.Damaged(),
            };
            var end = kind switch
            {
                RangeKind.StartxEndx => AddressAt(at.Unsigned()),
                RangeKind.StartEnd => at.Number(_addressSize),
                RangeKind.StartxLength or RangeKind.StartLength => start + at.Unsigned(),
                RangeKind.OffsetPair => origin + at.Unsigned(),
                _ => origin = start,
            };
            Sections.Keep(ranges, new AddressRange(start, end));
        }
    }

    private enum RangeKind
    {
        EndOfList, BaseAddressx, StartxEndx, StartxLength, OffsetPair, BaseAddress, StartEnd, StartLength,
    }
}
