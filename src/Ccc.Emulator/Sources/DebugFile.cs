using Ccc.Emulator.Loading;
using Ccc.Emulator.Sources.Dwarf;
using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Emulator.Sources;

/// <summary>
/// What one ELF file says about its own code, from DWARF where it has some and else from its symbols. Addresses are
/// those at which it was linked. It reads only what it is asked about, any thread may ask, and damage only lowers the
/// detail.
/// </summary>
internal sealed class DebugFile
{
    /// <summary>How many entries a search for a function's name follows. They could form a circle.</summary>
    private const int LongestChain = 8;

    private const int MostCodeSections = 256;

    private readonly Lock _gate = new();
    private readonly Sections _sections;
    private readonly Dictionary<ulong, Place[]> _places = [];
    private List<Unit>? _units;
    private CallFrames? _callFrames;
    private Label[]? _labels;

    public DebugFile(string name, ElfFile elf)
    {
        (Name, Elf) = (name, elf);
        _sections = new Sections(elf);
        Code = [.. elf.AllSections().Where(section => section.IsCode).Take(MostCodeSections)];
    }

    public string Name { get; }

    public ElfFile Elf { get; }

    /// <summary>The sections that hold instructions.</summary>
    public ElfSection[] Code { get; }

    /// <inheritdoc cref="Sections.HasLoss"/>
    public bool HasLoss => _sections.HasLoss;

    private List<Unit> Units => _units ??= ReadUnits();

    public ElfSection? CodeAt(ulong address) => Array.Find(Code, section => address - section.Address < section.Size);

    /// <summary>The place of an instruction, then each place at which that was inlined. Empty if unknown.</summary>
    public Place[] PlacesAt(ulong address)
    {
        const int MostRemembered = 1 << 16;
        lock (_gate)
        {
            if (!_places.TryGetValue(address, out var places))
            {
                places = CodeAt(address) is null ? [] : FindPlaces(address);
                if (_places.Count < MostRemembered)
                {
                    _places[address] = places;
                }
            }

            return places;
        }
    }

    /// <summary>Every row of every line table, apart from those of code that the linker left out.</summary>
    public List<LineRow> Lines()
    {
        lock (_gate)
        {
            return [.. Units.SelectMany(unit => unit.Lines.Sequences).Where(IsLinked).SelectMany(rows => rows)];
        }
    }

    /// <summary>Every function that DWARF describes and that has code in the file.</summary>
    public List<SourceFunction> Functions()
    {
        lock (_gate)
        {
            return
            [
                .. from unit in Units
                   from scope in unit.Scopes.All
                   where IsLinked(scope)
                   select Describe(unit, scope),
            ];
        }
    }

    public FrameRule? FrameRuleAt(ulong address)
    {
        lock (_gate)
        {
            return (_callFrames ??= new CallFrames(_sections)).RuleAt(address);
        }
    }

    /// <summary>The nearest symbol at or below an address, in the same section of code.</summary>
    public Label? LabelAt(ulong address)
    {
        var labels = _labels ??= Elf.Symbols?.Labels() ?? [];
        var index = LastAtOrBelow(labels, label => label.Address, address);
        return index >= 0 && labels[index].Address >= CodeAt(address)?.Address ? labels[index] : null;
    }

    private static int LastAtOrBelow<T>(IReadOnlyList<T> sorted, Func<T, ulong> addressOf, ulong address)
    {
        var (low, high) = (0, sorted.Count);
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            (low, high) = addressOf(sorted[middle]) <= address ? (middle + 1, high) : (low, middle);
        }

        return low - 1;
    }

    // A linker leaves the description of code that it drops, and gives it an address where there is no code.
    private bool IsLinked(List<LineRow> rows) =>
        rows is [var first, ..] && rows[^1].End > first.Address && CodeAt(first.Address) is not null;

    private bool IsLinked(Scope scope) => scope.Ranges is [var first, ..] && CodeAt(first.Start) is not null;

    private List<Unit> ReadUnits()
    {
        List<Unit> units = [];
        var at = _sections.Open(".debug_info");
        _sections.Tolerate(() =>
        {
            while (!at.AtEnd)
            {
                // An exception is slow, so a file that is all damaged units has to pay for them.
                _sections.Spend(4096);
                var (start, contents) = (at.Position, at.Table());
                _sections.Tolerate(() => units.Add(new Unit(_sections, start, contents)));
            }
        });
        return units;
    }

    private Place[] FindPlaces(ulong address)
    {
        var label = LabelAt(address);
        foreach (var unit in Units.Where(unit => unit.Ranges is [] || unit.Ranges.Exists(each => each.Holds(address))))
        {
            if (RowAt(unit, address) is { } row)
            {
                return [.. Inlining(unit, address, row, label?.Name)];
            }
        }

        return label is null ? [] : [new Place(label.Name, address - label.Address, null, 0, IsInlined: false)];
    }

    private LineRow? RowAt(Unit unit, ulong address)
    {
        var rows = unit.Lines.Sequences.Find(
            rows => rows is [var first, ..] && first.Address <= address && address < rows[^1].End && IsLinked(rows));
        return rows?[Math.Max(0, LastAtOrBelow(rows, row => row.Address, address))];
    }

    private IEnumerable<Place> Inlining(Unit unit, ulong address, LineRow row, string? symbol)
    {
        var scope = unit.Scopes.All.FindLast(
            each => each.Ranges.Exists(range => range.Holds(address)) && IsLinked(each));
        (SourceFile? file, var line) = (row.File, row.Line);
        for (; scope?.Caller is not null; scope = scope.Caller)
        {
            yield return new Place(Describe(unit, scope).Name, 0, file, line, IsInlined: true);
            (file, line) = (unit.Lines.File(scope.CallFile), scope.CallLine);
        }

        var name = scope is null ? symbol : Describe(unit, scope).Name;
        yield return new Place(name, 0, file, line, IsInlined: false);
    }

    private SourceFunction Describe(Unit unit, Scope scope)
    {
        (string? name, SourceFile? file, var line) = (null, null, 0);
        ulong? position = scope.Position;
        for (var step = 0; step < LongestChain && position is { } next; step++)
        {
            unit = step == 0 ? unit : Units[Math.Max(0, LastAtOrBelow(Units, each => (ulong)each.Start, next))];
            var declaration = unit.Scopes.Declarations.GetValueOrDefault(next);
            name ??= declaration?.Name;
            file ??= unit.Lines.File(declaration?.File);
            line = line > 0 ? line : declaration?.Line ?? 0;
            position = declaration?.Origin;
        }

        name ??= scope is { Caller: null, Ranges: [var first, ..] } ? LabelAt(first.Start)?.Name : null;
        return new SourceFunction(name ?? "??", file, line, scope.Ranges, IsInlined: scope.Caller is not null);
    }
}
