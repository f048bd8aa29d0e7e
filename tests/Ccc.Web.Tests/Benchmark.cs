using System.Globalization;

namespace Ccc.Web.Tests;

/// <summary>
/// What scripts/measure-site.sh runs. Times are taken inside the page, up to the change in the DOM, so the driver's
/// own delays are left out.
/// </summary>
internal static class Benchmark
{
    private const int Loads = 9;
    private const int Keys = 41;

    private const string Probes = """
        self.times = { keys: [] };
        addEventListener("keydown", (event) => (times.pressed = event.timeStamp), true);
        new MutationObserver(() => {
          const text = document.getElementById("rows")?.textContent ?? "";
          if (text.includes("$")) times.prompt ??= performance.now();
          if (text.includes("[begin]")) times.begin ??= performance.now();
          if (text.includes("[end]")) times.end ??= performance.now();
          if (times.pressed) times.keys.push(performance.now() - times.pressed);
          times.pressed = 0;
        }).observe(document, { childList: true, subtree: true });
        """;

    private static readonly string[] Workloads = ["seq 100000 | sort | wc", "seq 20000"];

    /// <param name="arguments">
    /// Other built sites, each of which takes turns with this one. After <c>--start</c>, only the start is timed.
    /// </param>
    private static async Task Main(string[] arguments)
    {
        if (arguments is ["--screenshots"])
        {
            await Screenshots.Take();
            return;
        }

        var onlyStart = arguments is ["--start", ..];
        string[] folders = [Site.Built, .. arguments.Skip(onlyStart ? 1 : 0).Select(Path.GetFullPath)];
        var figures = new List<(string What, string Folder, double Value)>();
        for (var load = 0; load < Loads; load++)
        {
            foreach (var folder in folders)
            {
                await using var site = new Site { Folder = folder };
                await using var visitor = await site.NewVisitor();
                await MeasureStart(visitor, Note);
                if (!onlyStart)
                {
                    await MeasureUse(visitor, Workloads.ElementAtOrDefault(load / 3), Note);
                }

                void Note(string what, double value) => figures.Add((what, folder, value));
            }
        }

        foreach (var group in figures.GroupBy(figure => (figure.What, figure.Folder)).OrderBy(group => group.Key.What))
        {
            var values = group.Select(figure => figure.Value).Order().ToList();
            Console.WriteLine(string.Create(
                CultureInfo.InvariantCulture,
                $"{group.Key.What}: median {values[values.Count / 2]:F1}, {values[0]:F1} to {values[^1]:F1}, "
                + $"in {group.Key.Folder}"));
        }

        Console.WriteLine($"whole site, gzipped: {ProgramTests.GzippedSize()} bytes");
    }

    /// <summary>The browser is new, and navigates as soon as it has a tab.</summary>
    private static async Task MeasureStart(Visitor visitor, Action<string, double> note)
    {
        await visitor.Page.AddInitScriptAsync(Probes);
        await visitor.Open();
        note("navigation to prompt (ms)", await Await(visitor, "times.prompt"));
    }

    private static async Task MeasureUse(Visitor visitor, string? workload, Action<string, double> note)
    {
        await visitor.Page.Keyboard.TypeAsync(new string(' ', Keys), new() { Delay = 60 });
        foreach (var echo in await visitor.Page.EvaluateAsync<double[]>("times.keys"))
        {
            note("key to echo (ms)", echo);
        }

        if (workload is not null)
        {
            // A slice may end anywhere, so the pause makes sure that the first mark is seen.
            var line = $"printf [%s] begin; sleep 0.1; {workload}; printf [%s] end";
            await visitor.Enter(line);
            var milliseconds = await Await(visitor, "times.end - times.begin") - 100;
            note($"{workload} (MIPS)", InstructionsOf(workload) / milliseconds / 1000);
        }
    }

    private static async Task<double> Await(Visitor visitor, string expression)
    {
        await visitor.Page.WaitForFunctionAsync(expression, null, new() { PollingInterval = 500, Timeout = 0 });
        return await visitor.Page.EvaluateAsync<double>(expression);
    }

    private static long InstructionsOf(string command)
    {
        using var session = Testing.Session.Boot();
        session.Run("");
        var before = session.Instructions;
        session.Run(command);
        return session.Instructions - before;
    }
}
