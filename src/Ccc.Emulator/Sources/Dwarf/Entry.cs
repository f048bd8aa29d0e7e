namespace Ccc.Emulator.Sources.Dwarf;

/// <summary>The kinds of entry that matter here (DWARF 5, section 7.5.3).</summary>
internal enum Tag
{
    ClassType = 0x02,
    StructureType = 0x13,
    InlinedSubroutine = 0x1D,
    Subprogram = 0x2E,
    Namespace = 0x39,
}

/// <summary>The attributes that matter here (DWARF 5, section 7.5.4).</summary>
internal enum Attribute
{
    Name = 0x03,
    StmtList = 0x10,
    LowPc = 0x11,
    HighPc = 0x12,
    CompDir = 0x1B,
    AbstractOrigin = 0x31,
    DeclFile = 0x3A,
    DeclLine = 0x3B,
    Specification = 0x47,
    Ranges = 0x55,
    CallFile = 0x58,
    CallLine = 0x59,
    StrOffsetsBase = 0x72,
    AddrBase = 0x73,
    RnglistsBase = 0x74,
}

/// <summary>One debugging information entry. A reader fills the same object again for each.</summary>
internal sealed class Entry
{
    private readonly List<(Attribute Name, Value Value)> _values = [];
    private readonly Dictionary<ulong, Abbreviation> _abbreviations = [];
    private readonly Sections _sections;
    private readonly int _addressSize;
    private readonly int _version;

    public Entry(Sections sections, ulong abbreviations, int addressSize, int version)
    {
        (_sections, _addressSize, _version) = (sections, addressSize, version);
        var at = sections.Open(".debug_abbrev", abbreviations);
        while (!at.AtEnd && at.Unsigned() is not 0 and var code)
        {
            var abbreviation = new Abbreviation((Tag)at.Unsigned(), at.Byte() != 0, []);
            while (((Attribute)at.Unsigned(), (Form)at.Unsigned()) is not (0, 0) and var (name, form))
            {
                var constant = form == Form.ImplicitConst ? (ulong)at.Signed() : 0;
                sections.Keep(abbreviation.Fields, (name, new Value(form, constant)));
            }

            sections.Spend(Sections.CostToKeep);
            _abbreviations[code] = abbreviation;
        }
    }

    /// <summary>Where it starts in .debug_info.</summary>
    public int Position { get; private set; }

    public Tag Tag { get; private set; }

    public bool HasChildren { get; private set; }

    public Value? this[Attribute name]
    {
        get
        {
            foreach (var field in _values)
            {
                if (field.Name == name)
                {
                    return field.Value;
                }
            }

            return null;
        }
    }

    /// <summary>Reads the next entry, or returns false at the mark that ends a list of children.</summary>
    public bool Read(Cursor at)
    {
        Position = at.Position;
        _values.Clear();
        _sections.Spend();
        if (at.Unsigned() is not (not 0 and var code))
        {
            return false;
        }

        var abbreviation = _abbreviations.GetValueOrDefault(code) ?? throw Cursor.Damaged();
        (Tag, HasChildren) = (abbreviation.Tag, abbreviation.HasChildren);
        _sections.Spend(abbreviation.Fields.Count);
        foreach (var (name, field) in abbreviation.Fields)
        {
            var isStored = field.Form != Form.ImplicitConst;
            _values.Add((name, isStored ? Value.Read(at, field.Form, _addressSize, _version) : field));
        }

        return true;
    }

    private sealed record Abbreviation(Tag Tag, bool HasChildren, List<(Attribute Name, Value Value)> Fields);
}
