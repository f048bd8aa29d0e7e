namespace Ccc.Emulator.Sources.Dwarf;

/// <summary>
/// What an entry says of a function. What it leaves out is said by its <paramref name="Origin"/>, the position of
/// another entry, which may be in another unit.
/// </summary>
internal sealed record Declaration(string? Name, ulong? Origin, ulong? File, int Line);

/// <summary>A function's code, or a copy of it that was inlined in <paramref name="Caller"/> at a line.</summary>
internal sealed record Scope(ulong Position, List<AddressRange> Ranges, Scope? Caller, ulong? CallFile, int CallLine);

/// <summary>The functions of a unit, from its tree of entries.</summary>
internal sealed class Scopes
{
    private const int DeepestNesting = 1000;

    private readonly Unit _unit;

    public Scopes(Unit unit, Cursor children)
    {
        _unit = unit;
        unit.Sections.Tolerate(() => Read(children));
    }

    /// <summary>An inlined copy comes after its caller.</summary>
    public List<Scope> All { get; } = [];

    public Dictionary<ulong, Declaration> Declarations { get; } = [];

    private void Read(Cursor at)
    {
        var entry = _unit.NewEntry();
        var outer = new Stack<(Scope? Function, string Prefix)>();
        (Scope? Function, string Prefix) context = (null, "");
        while (!at.AtEnd && outer.Count < DeepestNesting)
        {
            if (!entry.Read(at))
            {
                outer.TryPop(out context);
                continue;
            }

            var inner = context;
            if (entry.Tag is Tag.Subprogram or Tag.InlinedSubroutine)
            {
                inner.Function = Add(entry, context.Function, context.Prefix);
            }
            else if (entry is { Tag: Tag.Namespace or Tag.ClassType or Tag.StructureType, HasChildren: true }
                && _unit.Text(entry[Attribute.Name]) is { } name)
            {
                // C++ and Rust have many functions of one name.
                inner.Prefix = _unit.Sections.Keep($"{context.Prefix}{name}::");
            }

            if (entry.HasChildren)
            {
                outer.Push(context);
                context = inner;
            }
        }
    }

    private Scope Add(Entry entry, Scope? around, string prefix)
    {
        var position = (ulong)entry.Position;
        _unit.Sections.Spend(2 * Sections.CostToKeep);
        Declarations[position] = new Declaration(
            _unit.Text(entry[Attribute.Name]) is { } name ? _unit.Sections.Keep(prefix + name) : null,
            _unit.Reference(entry[Attribute.AbstractOrigin] ?? entry[Attribute.Specification]),
            entry[Attribute.DeclFile]?.Number,
            (int)(entry[Attribute.DeclLine]?.Number ?? 0));
        var scope = new Scope(
            position,
            _unit.RangesOf(entry),
            entry.Tag == Tag.InlinedSubroutine ? around : null,
            entry[Attribute.CallFile]?.Number,
            (int)(entry[Attribute.CallLine]?.Number ?? 0));
        _unit.Sections.Keep(All, scope);
        return scope;
    }
}
