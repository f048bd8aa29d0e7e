using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ccc.Benchmarks;

/// <summary>Going back from the end of a long run, timed packet by packet as a debugger would see it.</summary>
internal sealed class ReverseCases(Bench bench)
{
    private const long Instructions = 1_000_000_000;

    /// <summary>It is written only at start-up, but the workload stores to its page all the time.</summary>
    private const string Watched = "tables_used";

    private static readonly string Elf = Bench.PathOf("workloads", "matrix-rv64.elf");
    private static readonly string[] Arguments = ["--max-instructions", $"{Instructions}", Elf];

    public IEnumerable<Case> Cases() => [new("reverse/watch", Watch), new("reverse/step", Step)];

    private Row Watch()
    {
        var symbols = new Command("riscv64-unknown-elf-nm", Elf).Run().Output.Split('\n');
        var address = symbols.Single(line => line.EndsWith(Watched, StringComparison.Ordinal)).Split(' ')[0];
        var plain = Bench.Ccc(Arguments) with { ExitCode = 124 };
        var (back, run) = Bench.Alternate(bench.Runs, () => FromEnd("bc", "watch:", $"Z2,{address},4"), plain.Run);
        return new Row($"{back.Wall / run.Wall:F2}x as long", back, "the run, with no debugger", run);
    }

    private Row Step()
    {
        var step = Sample.Median([.. Enumerable.Range(0, bench.Runs).Select(_ => FromEnd("bs", "T05"))]);
        return new Row("the first step back", step);
    }

    /// <summary>Runs to the end, sends the other packets, and measures the answer to this one.</summary>
    private static Sample FromEnd(string packet, string expected, params string[] before)
    {
        var start = new ProcessStartInfo(Bench.PathOf("ccc", "ccc"), [.. Arguments, "--gdb", "0"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var ccc = Process.Start(start)!;
        try
        {
            ccc.StandardInput.Close();
            var port = int.Parse(ccc.StandardError.ReadLine()!.Split(':')[^1], CultureInfo.InvariantCulture);
            using var client = new TcpClient { NoDelay = true };
            client.Connect(IPAddress.Loopback, port);
            Ask(client.GetStream(), "c", "T18");
            Array.ForEach(before, other => Ask(client.GetStream(), other, "OK"));

            var (clock, cpu) = (Stopwatch.StartNew(), ccc.TotalProcessorTime);
            Ask(client.GetStream(), packet, expected);
            var wall = clock.Elapsed.TotalSeconds;
            ccc.Refresh();
            return new Sample(wall, (ccc.TotalProcessorTime - cpu).TotalSeconds, ccc.PeakWorkingSet64 / 1e6);
        }
        finally
        {
            ccc.Kill();
        }
    }

    private static void Ask(NetworkStream stream, string packet, string expected)
    {
        stream.Write(Encoding.ASCII.GetBytes($"${packet}#{(byte)packet.Sum(letter => letter):x2}"));
        var reply = "";
        while (reply is not [.., '#', _, _] && stream.ReadByte() is >= 0 and var next)
        {
            reply += (char)next;
        }

        if (!reply.Contains(expected, StringComparison.Ordinal))
        {
            throw new BenchmarkException($"ccc answered {packet} with {reply}, which lacks {expected}");
        }
    }
}
