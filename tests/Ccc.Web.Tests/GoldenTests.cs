using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;

namespace Ccc.Web.Tests;

[Collection(nameof(Site))]
public class GoldenTests(Site site)
{
    private const int PerFolder = 4;

    private const string ReplayInWorker = """
        (script) => new Promise((resolve, reject) => {
          self.replayer ??= new Worker("js/worker.js", { type: "module" });
          self.replayer.onmessage = ({ data }) => {
            if (data.type === "golden") resolve(data.golden);
            if (data.type === "broken") reject(new Error(data.message));
          };
          self.replayer.postMessage({ type: "replay", script, run: 0 });
        })
        """;

    [SkippableFact]
    public async Task Goldens_replayed_in_the_browser_have_the_same_bytes()
    {
        await using var visitor = await site.VisitShell();

        // A script that names a host file cannot run there.
        var scripts = Directory.GetFiles(Repository.PathOf("golden"), "*.keys", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .Select(Script.Load)
            .Where(script => script.Settings.All(IsSelfContained))
            .GroupBy(script => Path.GetDirectoryName(script.Name))
            .SelectMany(folder => folder.Take(PerFolder))
            .ToList();

        scripts.Count.Should().BeGreaterThan(10);
        foreach (var script in scripts)
        {
            var golden = await visitor.Page.EvaluateAsync<string>(ReplayInWorker, script.Text);
            golden.Should().Be(GoldenFile.Beside(script.Name).ReadVerified(), script.Name);
        }
    }

    private static bool IsSelfContained(SettingLine setting) =>
        setting is { Name: "trace" } or { Name: "program", Value: "os" or "snake" or "hello" };
}
