using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Loading;

namespace Ccc.Emulator.Sources;

/// <summary>An address as it is in the file that it was linked in.</summary>
internal sealed record Linked(DebugFile File, ulong Address)
{
    public Place[] Places => File.PlacesAt(Address);
}

/// <summary>
/// Finds the file behind a guest's address, among those that were booted and those that <c>symbols</c> names. User
/// programs share addresses, so they are told apart by the code that a hart sees there at the moment.
/// </summary>
internal sealed class SourceMap
{
    /// <summary>How many bytes on each side of an address are compared.</summary>
    public const int Reach = 512;

    /// <summary>The share of them that must be as in the file. It is not all, since kernels patch their code.</summary>
    private const double Likeness = 0.75;

    private readonly (Stage Stage, DebugFile File)[] _booted;
    private readonly SymbolFile[] _further;

    public SourceMap(IEnumerable<Stage?> booted, SymbolFile[] further)
    {
        _booted =
        [
            .. from stage in booted
               where stage?.Elf is not null
               select (stage, new DebugFile(stage.Name, stage.Elf!)),
        ];
        _further = further;
    }

    public IEnumerable<DebugFile> Booted => _booted.Select(each => each.File);

    /// <summary>The program and the firmware, then those that <c>symbols</c> names.</summary>
    public IEnumerable<DebugFile> Files => _booted.Select(each => each.File).Concat(Further);

    /// <summary>For each file of symbols that cannot be used, a line that says why.</summary>
    public IEnumerable<string> Problems => _further.Where(file => file.Contents is null).Select(file => file.Problem!)
        .Concat(
            from file in Further
            from booted in Booted
            where IsOtherBuild(file, booted)
            select $"{file.Name}: its code is not that of {booted.Name}, so its lines may be wrong");

    private IEnumerable<DebugFile> Further => _further.Select(file => file.Contents).OfType<DebugFile>();

    /// <summary>
    /// As in <c>main at src/main.c:12</c>, or with only symbols <c>main+0x1c</c>, or with none <c>0x80000010</c>. The
    /// address is a virtual one of the hart, as it is now.
    /// </summary>
    public string Describe(Hart hart, ulong address) =>
        Locate(hart, address)?.Places is [var place, ..] ? place.ToString() : $"0x{address:X8}";

    public Linked? Locate(Hart hart, ulong address) => Locate(new HartView.Live(hart), address);

    public Linked? Locate(HartView hart, ulong address)
    {
        // An unstripped copy of the program comes before the program itself.
        var (best, likeness) = (default(DebugFile), 0.0);
        foreach (var file in Further.Concat(_booted.Select(each => each.File)))
        {
            if (Compare(hart, address, file) is >= Likeness and var share && share > likeness)
            {
                (best, likeness) = (file, share);
            }
        }

        return best is not null ? new Linked(best, address) : AsLoaded(hart, address) ?? AsLinked(address);
    }

    /// <summary>
    /// Where a symbol is now: at a virtual address of a hart that has its file mapped, or else at the physical one to
    /// which it was loaded.
    /// </summary>
    public (ulong Address, ulong Size, Hart? Hart)? Find(string symbol, IReadOnlyList<Hart> harts)
    {
        var name = System.Text.Encoding.UTF8.GetBytes(symbol);

        // User programs share names and start-up code, so the one that is most like what is mapped comes first.
        foreach (var file in Booted.Concat(Further.OrderByDescending(file => harts.Max(hart => Compare(hart, file)))))
        {
            if (name is [] || file.Elf.Symbols?.FindWithSize(name) is not var (address, size))
            {
                continue;
            }

            if (harts.Where(hart => HasMapped(hart, file)).MaxBy(hart => Compare(hart, file)) is { } hart)
            {
                return (address, size, hart);
            }

            var stage = Array.Find(_booted, each => each.File == file).Stage;
            if (stage?.Segments.Find(segment => address - segment.VirtualAddress < segment.Size) is { } home)
            {
                return (address - home.VirtualAddress + home.Address, size, null);
            }
        }

        return null;
    }

    private static bool IsOtherBuild(DebugFile file, DebugFile booted) =>
        (file.Code, booted.Code) is ([var one, ..], [var other, ..]) && one.Address == other.Address
        && one.Bytes.Length > 0 && !one.Bytes.Span.SequenceEqual(other.Bytes.Span);

    private static bool HasMapped(Hart hart, DebugFile file) => file.Code.Select(code => code.Address).Append(hart.Pc)
        .Any(address => Compare(new HartView.Live(hart), address, file) >= Likeness);

    /// <summary>Over as much of the file's code as the hart has mapped, within a limit.</summary>
    private static double Compare(Hart hart, DebugFile file)
    {
        const int MostWindows = 256;
        var windows =
            from code in file.Code
            from index in Enumerable.Range(0, (code.Bytes.Length + Reach - 1) / Reach)
            select code.Address + (ulong)(index * Reach);
        return windows.Take(MostWindows).Where(address => hart.Mmu.Peek(address) is not null)
            .Select(address => Compare(new HartView.Live(hart), address, file)).DefaultIfEmpty().Average();
    }

    private static double Compare(HartView hart, ulong address, DebugFile file)
    {
        if (file.Elf.Xlen != hart.Isa.Xlen || file.CodeAt(address) is not { } code)
        {
            return 0;
        }

        // A file that was split from its program has none of the code, so it can only be taken on trust.
        if ((ulong)code.Bytes.Length != code.Size)
        {
            return Likeness;
        }

        var (offset, inPage) = (address - code.Address, (ulong)Page.Offset(address));
        var before = Math.Min(Reach, Math.Min(offset, inPage));
        var after = Math.Min(Reach, Math.Min(code.Size - offset, Page.Size - inPage));
        var expected = code.Bytes.Span.Slice((int)(offset - before), (int)(before + after));
        Span<byte> seen = stackalloc byte[expected.Length];
        if (!hart.TryRead(address - before, seen))
        {
            return 0;
        }

        var same = 0;
        for (var index = 0; index < seen.Length; index++)
        {
            same += seen[index] == expected[index] ? 1 : 0;
        }

        return (double)same / seen.Length;
    }

    // Code can run at another address than it was linked for: before paging is on, or through a second mapping.
    private Linked? AsLoaded(HartView hart, ulong address)
    {
        var physical = hart.Translate(address);
        foreach (var (stage, file) in _booted)
        {
            if (stage.Segments.Find(segment => physical - segment.Address < segment.Size) is { } home)
            {
                return new Linked(file, physical!.Value - home.Address + home.VirtualAddress);
            }
        }

        return null;
    }

    private Linked? AsLinked(ulong address) => _booted
        .Where(each => !each.File.Elf.IsPositionIndependent && each.File.CodeAt(address) is not null)
        .Select(each => new Linked(each.File, address))
        .FirstOrDefault();
}
