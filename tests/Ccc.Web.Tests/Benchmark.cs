using System.Globalization;

namespace Ccc.Web.Tests;

/// <summary>
/// Times the built site, and saves pictures of it under artifacts/screenshots for judging its look.
/// Times are taken inside the page, up to the change in the DOM, so the driver's own delays are left out.
/// </summary>
internal static class Benchmark
{
    private const int Loads = 9;
    private const int Keys = 41;

    private const string Probes = """
        self.times = { keys: [] };
        addEventListener("keydown", (event) => (times.pressed = event.timeStamp), true);
        new MutationObserver(() => {
          if (document.getElementById("rows")?.textContent.includes("$")) times.prompt ??= performance.now();
          if (times.pressed) times.keys.push(performance.now() - times.pressed);
          times.pressed = 0;
        }).observe(document, { childList: true, subtree: true });
        """;

    /// <summary>Chromium is busy with a new window for a while. A visitor's is open already.</summary>
    private static readonly TimeSpan WindowOpening = TimeSpan.FromSeconds(1.5);

    private static async Task Main()
    {
        var site = new Site();
        var (prompts, echoes) = (new List<double>(), new List<double>());
        for (var load = 0; load < Loads; load++)
        {
            await using var visitor = await site.NewVisitor();
            await visitor.Page.AddInitScriptAsync(Probes);
            await Task.Delay(WindowOpening);
            await visitor.Open();
            await visitor.Page.WaitForFunctionAsync("times.prompt", null, new() { PollingInterval = 500 });
            prompts.Add(await visitor.Page.EvaluateAsync<double>("times.prompt"));
            await visitor.Page.Keyboard.TypeAsync(new string('x', Keys), new() { Delay = 60 });
            echoes.AddRange(await visitor.Page.EvaluateAsync<double[]>("times.keys"));
        }

        Print("navigation to prompt, cold cache", prompts);
        Print("key to echo", echoes);
        Console.WriteLine($"whole site, gzipped: {ProgramTests.GzippedSize()} bytes");
        await Photograph(site, ColorScheme.Light, 1280, 800);
        await Photograph(site, ColorScheme.Dark, 1280, 800);
        await Photograph(site, ColorScheme.Light, 390, 844);
        await Photograph(site, ColorScheme.Dark, 390, 844);
        await site.DisposeAsync();
    }

    private static void Print(string what, List<double> times) => Console.WriteLine(string.Create(
        CultureInfo.InvariantCulture,
        $"{what}: median {times.Order().ElementAt(times.Count / 2):F1} ms, worst {times.Max():F1} ms"));

    private static async Task Photograph(Site site, ColorScheme scheme, int width, int height)
    {
        await using var visitor = await site.VisitShell(new()
        {
            ColorScheme = scheme,
            ViewportSize = new() { Width = width, Height = height },
            DeviceScaleFactor = width < height ? 2 : 1,
        });
        await visitor.Enter("ls /bin\ncat /etc/motd");
        await Shoot("shell", "phase 3");
        await visitor.Button("Snake").ClickAsync();
        await visitor.Press("Space");
        await Shoot("snake", "SCORE: 1");
        await visitor.Button("Hello").ClickAsync();
        await Shoot("hello", "hello world");

        async Task Shoot(string name, string awaited)
        {
            await Expect(visitor.Terminal).ToContainTextAsync(awaited);
            var path = Repository.PathOf("artifacts", "screenshots", $"{name}-{scheme}-{width}.png");
            await visitor.Page.ScreenshotAsync(new() { Path = path, FullPage = true });
        }
    }
}
