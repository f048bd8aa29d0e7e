using System.Runtime.CompilerServices;
using Ccc.Emulator.Coverage;
using Ccc.Emulator.Sources;
using Ccc.Testing.Reports;
using Ccc.Testing.Sessions;

namespace Ccc.E2E.Tests;

/// <summary>
/// Does for these tests what <c>ccc test --coverage</c> does for scripts, when scripts/coverage.sh asks. Much of the
/// guest is tested by case files and C#, which the goldens alone would leave out.
/// </summary>
internal static class GuestCoverage
{
    private static readonly string[] Programs = ["kernel", "init", "sh", "utils"];

    [ModuleInitializer]
    public static void Start()
    {
        if (Environment.GetEnvironmentVariable("CCC_GUEST_COVERAGE") is not { Length: > 0 } report)
        {
            return;
        }

        var map = new CoverageMap();
        var files =
            Array.ConvertAll(Programs, name => new SymbolFile(Repository.PathOf($"artifacts/guest/{name}.debug")));
        Rig.Adjust = options => options with { Coverage = map, Symbols = [.. options.Symbols, .. files] };
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            var guest = Repository.PathOf("src/guest");
            var ours = map.Sources().FindAll(source => source.Path.StartsWith(guest, StringComparison.Ordinal));
            File.WriteAllText(report, CoberturaReport.Write(ours, Repository.PathOf("src")));
        };
    }
}
