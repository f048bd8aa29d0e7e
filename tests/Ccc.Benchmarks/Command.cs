using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Ccc.Benchmarks;

/// <summary>A whole process to measure, start-up included. GNU time supplies its CPU time and peak memory.</summary>
internal sealed record Command(params string[] Words)
{
    private const int ShownOnFailure = 2000;

    public string Input { get; init; } = "";

    /// <summary>Text that a correct run prints.</summary>
    public string Expect { get; init; } = "";

    public int ExitCode { get; init; }

    /// <summary>For a guest that cannot power off: the run ends once it has printed <see cref="Expect"/>.</summary>
    public bool NeverHalts { get; init; }

    public TimeSpan Limit { get; init; } = TimeSpan.FromHours(1);

    /// <summary>Variables to set, or to remove where the value is null.</summary>
    public Dictionary<string, string?> Variables { get; init; } = [];

    /// <summary>Runs the command and checks that it did its job.</summary>
    public Sample Run()
    {
        var sample = RunUnchecked();
        if ((NeverHalts || sample.ExitCode == ExitCode) && sample.Output.Contains(Expect, StringComparison.Ordinal))
        {
            return sample;
        }

        var printed = sample.Output + sample.Error;
        throw new BenchmarkException(
            $"{string.Join(' ', Words.Take(20))} should print \"{Expect}\" and exit with {ExitCode}, "
            + $"but gave {sample.ExitCode} after:\n{printed[Math.Max(0, printed.Length - ShownOnFailure)..]}");
    }

    public Sample RunUnchecked()
    {
        var usageFile = Bench.PathOf("usage.txt");
        var start = new ProcessStartInfo("/usr/bin/time", ["--quiet", "-f", "%U %S %M", "-o", usageFile, .. Words])
        {
            WorkingDirectory = Repository.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        var clock = Stopwatch.StartNew();
        using var time = Process.Start(start)!;
        using var watchdog = new Timer(_ => StopChildOf(time), null, Limit, Timeout.InfiniteTimeSpan);
        var error = time.StandardError.ReadToEndAsync();
        time.StandardInput.Write(Input);
        time.StandardInput.Close();
        var output = ReadOutput(time);
        time.WaitForExit();
        var wall = clock.Elapsed.TotalSeconds;

        var usage = File.ReadAllText(usageFile).Split(' ')
            .Select(field => double.Parse(field, CultureInfo.InvariantCulture))
            .ToArray();
        return new Sample(wall, Cpu: usage[0] + usage[1], PeakMegabytes: usage[2] * 1024 / 1e6)
        {
            ExitCode = time.ExitCode,
            Output = output,
            Error = error.Result,
        };
    }

    private string ReadOutput(Process time)
    {
        var output = new StringBuilder();
        var buffer = new char[4096];
        while (time.StandardOutput.Read(buffer) is > 0 and var count)
        {
            output.Append(buffer, 0, count);
            if (NeverHalts && output.ToString().Contains(Expect, StringComparison.Ordinal))
            {
                StopChildOf(time);
                break;
            }
        }

        return output.ToString();
    }

    // GNU time itself must live, to write its report.
    private static void StopChildOf(Process time)
    {
        var children = File.ReadAllText($"/proc/{time.Id}/task/{time.Id}/children");
        foreach (var id in children.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            using var child = Process.GetProcessById(int.Parse(id, CultureInfo.InvariantCulture));
            child.Kill(entireProcessTree: true);
        }
    }
}
