using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Sources;

namespace Ccc.Emulator.Coverage;

/// <summary>An ELF file whose coverage is measured: its code and constants, page by page.</summary>
internal sealed class CoveredFile
{
    /// <summary>A damaged file may list the same bytes over and over.</summary>
    private const int MostPieces = 1 << 16;

    private readonly Dictionary<ulong, CoveredPage> _pages = [];

    public CoveredFile(DebugFile debug)
    {
        Debug = debug;
        var pieces = 0;
        foreach (var section in debug.Elf.AllSections().Where(section => section.IsCode || section.IsConstant))
        {
            for (var done = 0; done < section.Bytes.Length && pieces++ < MostPieces;)
            {
                var address = section.Address + (ulong)done;
                var length = Page.Portion(address, section.Bytes.Length - done);
                var start = Page.Start(address);
                _pages.TryAdd(start, new CoveredPage(start));
                _pages[start].Add(Page.Offset(address), section.Bytes.Slice(done, length), section.IsCode);
                done += length;
            }
        }

        Pages = [.. _pages.Values.OrderBy(page => page.Address)];
    }

    public DebugFile Debug { get; }

    /// <summary>In order of address.</summary>
    public CoveredPage[] Pages { get; }

    public CoveredPage? CodeAt(ulong address) =>
        _pages.GetValueOrDefault(Page.Start(address)) is { HasCode: true } page ? page : null;

    /// <summary>Adds its lines and functions to those of the sources.</summary>
    public void AddTo(Func<SourceFile, SourceCoverage> sourceOf)
    {
        var run = Pages.SelectMany(page => page.AddressesRun).ToArray();
        var firstRows = new Dictionary<ulong, LineRow>();

        // An optimiser scatters bits of a line over paths on which it does not run. Those rows are not statements.
        foreach (var row in Debug.Lines().Where(row => row is { IsStatement: true, Line: > 0 }))
        {
            sourceOf(row.File).AddLine(row.Line, HasRun(new AddressRange(row.Address, row.End)));
            firstRows.TryAdd(row.Address, row);
        }

        foreach (var function in Debug.Functions())
        {
            // An assembler does not say where a function is declared.
            var first = firstRows.GetValueOrDefault(function.Ranges[0].Start);
            var (file, line) = function is { File: { } declaring, Line: > 0 }
                ? (declaring, function.Line)
                : (first.File, first.Line);
            if (line > 0)
            {
                sourceOf(file).AddFunction(function.Name, line, function.Ranges.Any(HasRun));
            }
        }

        // An empty range stands for the instruction at its start.
        bool HasRun(AddressRange range)
        {
            var index = Array.BinarySearch(run, range.Start);
            return index >= 0 || (~index < run.Length && run[~index] < range.End);
        }
    }
}
