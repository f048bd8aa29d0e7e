using System.Diagnostics;
using System.Text.Json;

namespace Ccc.Mutation;

/// <summary>Starts a <see cref="Worker"/>, and ends it if a test hangs.</summary>
internal static class TestRun
{
    private const double SpareSeconds = 5;
    private const double Slowdown = 5;
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(60);

    /// <summary>Runs the tests whose names match, which must all pass.</summary>
    public static List<Test> Survey(string pattern)
    {
        var (done, ended) = Run([], pattern, _ => LongestWait.TotalSeconds);
        return ended && done is [.., { Error: null }] ? done : throw new MutationException(
            done is [.., var last] ? $"the tests fail with no mutant, at or after {last.Name}\n{last.Error}"
                : $"no test's name matches \"{pattern}\"");
    }

    /// <summary>The first of the tests that fails, crashes or hangs.</summary>
    /// <param name="all">Every test. Those of a class may share work, which falls to whichever runs first.</param>
    public static Test? FirstFailure(IReadOnlyList<Test> tests, List<Test> all)
    {
        if (tests.Count == 0)
        {
            return null;
        }

        var slowest = all.GroupBy(test => test.Class).ToDictionary(each => each.Key, each => each.Max(t => t.Seconds));
        var (done, _) = Run(tests, "", count =>
            SpareSeconds + (Slowdown * slowest[tests[Math.Min(count, tests.Count - 1)].Class]));
        return done is [.., { Error: { } error }] ? tests[done.Count - 1] with { Error = error }
            : done.Count < tests.Count ? tests[done.Count] with { Error = "It crashed or hung." }
            : null;
    }

    /// <param name="limit">The processor seconds for a test, given how many have finished.</param>
    private static (List<Test> Done, bool Ended) Run(IReadOnlyList<Test> tests, string pattern, Func<int, double> limit)
    {
        // A test that is cut short leaves its files behind.
        var scratch = Directory.CreateTempSubdirectory("mutant").FullName;
        var keys = Path.Combine(scratch, "keys");
        File.WriteAllText(keys, JsonSerializer.Serialize(tests.Select(test => test.Key)));
        using var worker = Process.Start(new ProcessStartInfo(Environment.ProcessPath!, ["--worker", keys, pattern])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = tests.Count > 0,
            Environment =
            {
                ["TMPDIR"] = scratch,
                ["DOTNET_EnableDiagnostics"] = "0",
            },
        })!;
        worker.StandardInput.Close();
        if (tests.Count > 0)
        {
            worker.BeginErrorReadLine();
        }

        var done = new List<Test>();
        while (NextLine(worker, limit(done.Count)) is { } line)
        {
            if (line.Split(Worker.Mark) is [_, var report])
            {
                done.Add(JsonSerializer.Deserialize<Test>(report)!);
            }
        }

        worker.WaitForExit(TimeSpan.FromMilliseconds(tests.Count > 0 ? 0 : 5000));
        worker.Kill(entireProcessTree: true);
        worker.WaitForExit();
        Shell.Succeeds("rm", "-rf", scratch);
        return (done, worker.ExitCode == 0);
    }

    /// <summary>Null at the end, or when the worker has had its time, or more memory than any test needs.</summary>
    private static string? NextLine(Process worker, double seconds)
    {
        const long MostBytes = 4L << 30;
        var line = worker.StandardOutput.ReadLineAsync();
        var started = Stopwatch.GetTimestamp();
        double? deadline = null;
        while (!line.Wait(200))
        {
            worker.Refresh();
            try
            {
                deadline ??= worker.TotalProcessorTime.TotalSeconds + seconds;
                if (worker.TotalProcessorTime.TotalSeconds > deadline || worker.WorkingSet64 > MostBytes
                    || Stopwatch.GetElapsedTime(started) > LongestWait)
                {
                    return null;
                }
            }
            catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // It has ended, and perhaps left a child that holds the pipe open.
                return line.Wait(1000) ? line.Result : null;
            }
        }

        return line.Result;
    }
}
