using System.Text.RegularExpressions;

namespace Ccc.Benchmarks;

/// <summary>Whole test suites: ISA binaries, keystroke scripts, and the repository's own tests.</summary>
internal sealed partial class SuiteCases(Bench bench)
{
    private const string Marker = "MARKER";

    public IEnumerable<Case> Cases() =>
    [
        new("suite/riscv-tests", UpstreamBinaries),
        new("suite/warm-script", WarmScript),
        new("suite/1000-scripts", () => Scripts(1_000)),
        new("suite/dotnet-test", DotnetTest),
        new("long/suite/10000-scripts", () => Scripts(10_000)),
    ];

    private Row UpstreamBinaries()
    {
        var folder = Environment.GetEnvironmentVariable("RISCV_TESTS_DIR")
            ?? Repository.PathOf("conformance", "riscv-tests");
        var files = Directory.Exists(folder) ? Directory.GetFiles(folder) : [];
        string[] binaries = [.. files.Where(path => SupportedSuite().IsMatch(Path.GetFileName(path)))];
        if (binaries.Length == 0)
        {
            return Row.Skipped("set RISCV_TESTS_DIR to a folder of built riscv-tests");
        }

        var test = Bench.Ccc(["test", .. binaries]) with { Expect = $"{binaries.Length} passed, 0 failed" };
        var ours = Sample.Median([.. Enumerable.Range(0, bench.Runs).Select(_ => test.Run())]);

        // QEMU is not charged for a binary that it fails or hangs on.
        var passes = binaries.Select(RunOnQemu).Where(sample => sample.ExitCode == 0).ToList();
        var qemu = new Sample(passes.Sum(sample => sample.Wall), passes.Sum(sample => sample.Cpu), 0);
        return Row.AgainstQemu(ours, qemu) with { Peer = $"QEMU, which passes {passes.Count} of {binaries.Length}" };
    }

    private static Sample RunOnQemu(string binary)
    {
        var xlen = Path.GetFileName(binary).StartsWith("rv64", StringComparison.Ordinal) ? 64 : 32;
        var qemu = Bench.Qemu(xlen, "spike", "-bios", "none", "-kernel", binary);
        return (qemu with { Limit = TimeSpan.FromSeconds(1) }).RunUnchecked();
    }

    // The difference between two suites leaves out start-up. One worker makes it a latency.
    private Row WarmScript()
    {
        const int Few = 100;
        const int Many = 400;
        Dictionary<string, string?> oneWorker = new() { ["DOTNET_PROCESSOR_COUNT"] = "1" };
        var (many, few) = Bench.Alternate(
            bench.Runs,
            (SuiteOf(Many) with { Variables = oneWorker }).Run,
            (SuiteOf(Few) with { Variables = oneWorker }).Run);
        var milliseconds = (many.Wall - few.Wall) * 1000 / (Many - Few);
        return new Row($"{milliseconds:F1} ms for one more script", many, $"{Few} scripts, not {Many}", few);
    }

    private static Row Scripts(int count)
    {
        var ours = SuiteOf(count).Run();
        return new Row($"{count / ours.Wall:F0} scripts a second", ours);
    }

    // Leaving out the oracles gives the tests that run where only the SDK is installed.
    private static Row DotnetTest()
    {
        new Command("dotnet", "build").Run();
        var test = new Command("dotnet", "test", "--no-build", "--filter", "Category!=Oracle") { Expect = "Passed" };
        return new Row("with only the SDK, already built", test.Run());
    }

    /// <summary>Writes scripts that each boot the system and run a different command, with their goldens.</summary>
    private static Command SuiteOf(int count)
    {
        const string Script = $"$ /bin/echo {Marker}\n";
        var seed = Bench.EmptyFolder("seed");
        File.WriteAllText(Path.Combine(seed, "seed.keys"), Script);
        (Bench.Ccc("test", seed) with { ExitCode = 1 }).Run();
        var golden = File.ReadAllText(Path.Combine(seed, "seed.received.txt"));

        var folder = Bench.EmptyFolder($"scripts-{count}");
        for (var i = 0; i < count; i++)
        {
            File.WriteAllText(Path.Combine(folder, $"{i}.keys"), Script.Replace(Marker, $"script {i}"));
            File.WriteAllText(Path.Combine(folder, $"{i}.verified.txt"), golden.Replace(Marker, $"script {i}"));
        }

        return Bench.Ccc("test", folder) with { Expect = $"{count} passed, 0 failed" };
    }

    [GeneratedRegex(@"^rv(32|64)(u[imacfd]|uzb[abcs]|uzicond|mi|si)-[pv]-[^.]+$")]
    private static partial Regex SupportedSuite();
}
