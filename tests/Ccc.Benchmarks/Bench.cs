namespace Ccc.Benchmarks;

/// <summary>What the cases share: the programs that scripts/bench.sh built, and the way of comparing two.</summary>
internal sealed class Bench(int runs)
{
    public int Runs => runs;

    public static string PathOf(params string[] parts) => Repository.PathOf(["artifacts", "bench", .. parts]);

    public static string EmptyFolder(string name)
    {
        var folder = PathOf("scratch", name);
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        return Directory.CreateDirectory(folder).FullName;
    }

    /// <summary>Makes one of the programs in programs/.</summary>
    public static string Built(string name)
    {
        var path = PathOf("programs", name);
        var sources = Repository.PathOf("tests", "Ccc.Benchmarks", "programs");
        new Command("make", "-C", sources, $"OUT={PathOf("programs")}", path).Run();
        return path;
    }

    public static Command Ccc(params string[] arguments) => new([PathOf("ccc", "ccc"), .. arguments]);

    public static Command Qemu(int xlen, string board, params string[] arguments) => new(
    [
        $"qemu-system-riscv{xlen}", "-M", board, "-display", "none", "-monitor", "none", "-serial", "stdio",
        "-nic", "none", .. arguments,
    ]);

    /// <summary>Runs two things in turn, so that a change in the host's speed reaches both. Gives medians.</summary>
    public static (Sample First, Sample Second) Alternate(int runs, Func<Sample> first, Func<Sample> second)
    {
        var pairs = Enumerable.Range(0, runs).Select(_ => (First: first(), Second: second())).ToList();
        return (Sample.Median([.. pairs.Select(p => p.First)]), Sample.Median([.. pairs.Select(p => p.Second)]));
    }

    /// <summary>Compares ccc with QEMU on a guest that must print the same text on both, every time.</summary>
    public (Sample Ours, Sample Qemu) AlternateAndCompare(Command ours, Command qemu)
    {
        string? agreed = null;
        return Alternate(runs, () => Check(ours.Run()), () => Check(qemu.Run()));

        Sample Check(Sample sample) => sample.Output == (agreed ??= sample.Output)
            ? sample
            : throw new BenchmarkException($"ccc printed\n{agreed}\nbut a later run printed\n{sample.Output}");
    }
}
