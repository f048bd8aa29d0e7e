using System.Globalization;
using System.Text;
using Ccc.Emulator.Coverage;

namespace Ccc.Testing.Reports;

/// <summary>The guest's coverage as an lcov tracefile, which geninfo(1) describes. Each count is 0 or 1.</summary>
internal static class LcovReport
{
    public static bool CouldBegin(string start) => start.StartsWith("TN:", StringComparison.Ordinal)
        || start.StartsWith("SF:", StringComparison.Ordinal);

    public static string Write(IEnumerable<SourceCoverage> sources)
    {
        var text = new StringBuilder();
        foreach (var source in sources)
        {
            // A comma would end the name.
            var functions = source.Functions.OrderBy(function => function.Value.Line)
                .Select(function => (Name: function.Key.Replace(',', ';'), function.Value.Line, function.Value.HasRun))
                .ToList();
            Add($"TN:\nSF:{source.Path}");
            functions.ForEach(function => Add($"FN:{function.Line},{function.Name}"));
            functions.ForEach(function => Add($"FNDA:{(function.HasRun ? 1 : 0)},{function.Name}"));
            Add($"FNF:{functions.Count}\nFNH:{functions.Count(function => function.HasRun)}");
            foreach (var (line, hasRun) in source.Lines)
            {
                Add($"DA:{line},{(hasRun ? 1 : 0)}");
            }

            Add($"LF:{source.Lines.Count}\nLH:{source.LinesRun}\nend_of_record");
        }

        return text.ToString();

        void Add(FormattableString line) => text.Append(line.ToString(CultureInfo.InvariantCulture)).Append('\n');
    }
}
