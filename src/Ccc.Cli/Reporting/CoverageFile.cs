using Ccc.Emulator.Coverage;
using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;

namespace Ccc.Cli.Reporting;

/// <summary>The file that <c>ccc test --coverage</c> names, and the lines that sum it up.</summary>
internal sealed class CoverageFile(string path)
{
    public CoverageMap Map { get; } = new();

    public string Kind => IsXml ? "a Cobertura report" : "an lcov report";

    private bool IsXml => path.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);

    public bool CouldBegin(string start) => IsXml ? CoberturaReport.CouldBegin(start) : LcovReport.CouldBegin(start);

    public void Write(OutputFile file, Host host)
    {
        var all = Map.Sources();
        foreach (var problem in Map.Problems)
        {
            host.Error.WriteLine($"ccc: {Escapes.Visible(problem)}");
        }

        // genhtml stops at a source that it cannot read, such as the C library's. With none here, all are elsewhere.
        var here = all.FindAll(source => File.Exists(source.Path));
        var sources = here is [] ? all : here;
        file.Write(IsXml ? CoberturaReport.Write(sources, Environment.CurrentDirectory) : LcovReport.Write(sources));

        var (run, lines) = (sources.Sum(source => source.LinesRun), sources.Sum(source => source.Lines.Count));
        var absent = all.Count - sources.Count;
        var note = absent == 0 ? "" : $"; left out {absent} of {all.Count} source files, which are not on this host";
        host.Error.WriteLine(lines == 0
            ? "ccc: coverage: no program has line numbers. Compile with -g, or name an unstripped copy with --symbols"
            : $"ccc: coverage: {run} of {lines} lines ran ({100L * run / lines}%){note}");
    }
}
