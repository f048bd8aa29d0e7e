namespace Ccc.Benchmarks;

/// <summary>One golden through each of the other ways to start ccc, beside the published command.</summary>
internal sealed class CommandCases(Bench bench)
{
    private const string Golden = "golden/console/erase.keys";

    // These are short and noisy, so they get more runs than other cases.
    private const int RunsPerRun = 5;

    public IEnumerable<Case> Cases() =>
    [
        new("command/checkout", () => OneGolden(Repository.PathOf("ccc"))),
        new("command/tool", () => OneGolden(InstalledTool())),
    ];

    private static string InstalledTool()
    {
        var (feed, tools) = (Bench.EmptyFolder("feed"), Bench.EmptyFolder("tools"));
        new Command("dotnet", "pack", "src/Ccc.Cli", "-o", feed).Run();

        // With a cache of its own, so that an older package of the same version cannot stand in.
        var install = new Command("dotnet", "tool", "install", "ccc", "--source", feed, "--tool-path", tools);
        (install with { Variables = new() { ["NUGET_PACKAGES"] = Bench.EmptyFolder("cache") } }).Run();
        return Path.Combine(tools, "ccc");
    }

    private Row OneGolden(string ccc)
    {
        var test = new Command(ccc, "test", Golden) { Expect = "1 passed" };

        // The first run may have to build.
        test.Run();
        var (ours, published) = Bench.Alternate(bench.Runs * RunsPerRun, test.Run, Bench.Ccc("test", Golden).Run);
        return new Row($"{ours.Wall / published.Wall:F2}x as long", ours, "the published command", published);
    }
}
