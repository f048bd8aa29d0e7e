namespace Ccc.Benchmarks;

/// <summary>What one run of a process cost and printed. Times are in seconds.</summary>
internal sealed record Sample(double Wall, double Cpu, double PeakMegabytes)
{
    public int ExitCode { get; init; }

    public string Output { get; init; } = "";

    public string Error { get; init; } = "";

    /// <summary>The median of each cost, with what the first run printed.</summary>
    public static Sample Median(IReadOnlyList<Sample> samples) => samples[0] with
    {
        Wall = Median(samples.Select(sample => sample.Wall)),
        Cpu = Median(samples.Select(sample => sample.Cpu)),
        PeakMegabytes = Median(samples.Select(sample => sample.PeakMegabytes)),
    };

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
