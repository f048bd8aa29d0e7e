namespace Ccc.Benchmarks;

/// <summary>One thing to measure. Names that start with "long/" are left out by default.</summary>
internal sealed record Case(string Name, Func<Row> Measure);

/// <summary>One line of the table: what ccc took, what it was compared with, and what follows.</summary>
internal sealed record Row(string Result, Sample? Ours = null, string Peer = "", Sample? Theirs = null)
{
    public const string Header = """
        | Case | Wall | CPU | Memory | Compared with | Wall | CPU | Result |
        |---|--:|--:|--:|---|--:|--:|---|
        """;

    public static Row Skipped(string advice) => new($"skipped: {advice}");

    public static Row AgainstQemu(Sample ours, Sample qemu) =>
        new($"{qemu.Wall / ours.Wall:F2}x QEMU's speed", ours, "QEMU", qemu);

    public string Format(string name)
    {
        var memory = Ours is null ? "" : $"{Ours.PeakMegabytes:F0} MB";
        return $"| {name} | {Times(Ours)} | {memory} | {Peer} | {Times(Theirs)} | {Result} |";
    }

    private static string Times(Sample? sample) => sample is null ? "|" : $"{sample.Wall:F3} s | {sample.Cpu:F2} s";
}
