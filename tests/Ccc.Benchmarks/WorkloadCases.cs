using System.Globalization;
using System.Text.RegularExpressions;

namespace Ccc.Benchmarks;

/// <summary>The programs under workloads/, at both widths: the same ELF on ccc and on QEMU.</summary>
internal sealed partial class WorkloadCases(Bench bench)
{
    private const string FloatWorkload = "float";
    private const string Checksum = "checksum ";

    private readonly Dictionary<Workload, Sample> _qemuRuns = [];
    private readonly List<double> _integerRatios = [];
    private readonly List<(double Ours, double Qemu)> _interpreterMips = [];

    private sealed record Workload(string Name, int Xlen)
    {
        private string Elf => Bench.PathOf("workloads", $"{this}.elf");

        public Command OnQemu => Bench.Qemu(Xlen, "virt", "-bios", "none", "-kernel", Elf) with { Expect = Checksum };

        public Command OnCcc(string engine) => Bench.Ccc("--stats", "--engine", engine, Elf) with { Expect = Checksum };

        public override string ToString() => $"{Name}-rv{Xlen}";
    }

    public IEnumerable<Case> Cases()
    {
        var kinds = Directory.GetFiles(Repository.PathOf("tests", "Ccc.Benchmarks", "workloads"), "*.c")
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Order(StringComparer.Ordinal)
            .SelectMany(name => new Workload[] { new(name, 32), new(name, 64) })
            .ToLookup(workload => workload.Name == FloatWorkload);
        return
        [
            .. kinds[false].Select(workload => new Case($"integer/{workload}", () => ByDefault(workload))),
            .. kinds[true].Select(workload => new Case($"float/rv{workload.Xlen}", () => ByDefault(workload))),
            .. kinds[false].Select(workload => new Case($"long/interpreter/{workload}", () => Interpreted(workload))),
            new("coremark", CoreMark),
        ];
    }

    public IEnumerable<string> Summary()
    {
        if (_integerRatios.Count > 0)
        {
            yield return $"Integer workloads: {GeometricMean(_integerRatios):F2}x QEMU's speed "
                + $"(geometric mean of {_integerRatios.Count}), and {_integerRatios.Min():F2}x at the lowest.";
        }

        if (_interpreterMips.Count > 0)
        {
            yield return $"Interpreter alone: {GeometricMean(_interpreterMips.Select(mips => mips.Ours)):F0} MIPS, "
                + $"beside QEMU's {GeometricMean(_interpreterMips.Select(mips => mips.Qemu)):F0} "
                + $"(geometric means of {_interpreterMips.Count}).";
        }
    }

    private Row ByDefault(Workload workload)
    {
        var (ours, qemu) = bench.AlternateAndCompare(workload.OnCcc("auto"), workload.OnQemu);
        _qemuRuns[workload] = qemu;
        if (workload.Name != FloatWorkload)
        {
            _integerRatios.Add(qemu.Wall / ours.Wall);
        }

        var row = Row.AgainstQemu(ours, qemu);
        return row with { Result = $"{row.Result}, {Millions(ours) / ours.Wall:F0} MIPS" };
    }

    private Row CoreMark()
    {
        if (Environment.GetEnvironmentVariable("COREMARK_ELF") is not { Length: > 0 } elf)
        {
            return Row.Skipped("set COREMARK_ELF to an RV64 CoreMark for virt that reads no clock");
        }

        const string LastCrc = "crcfinal";
        var (ours, qemu) = bench.AlternateAndCompare(
            Bench.Ccc(elf) with { Expect = LastCrc },
            Bench.Qemu(64, "virt", "-bios", "none", "-kernel", elf) with { Expect = LastCrc });
        return Row.AgainstQemu(ours, qemu);
    }

    // One run each, because these are the slowest cases and there are many.
    private Row Interpreted(Workload workload)
    {
        var ours = workload.OnCcc("interpreter").Run();
        var qemu = _qemuRuns.GetValueOrDefault(workload) ?? workload.OnQemu.Run();
        if (ours.Output != qemu.Output)
        {
            throw new BenchmarkException($"ccc printed {ours.Output.Trim()}, but QEMU {qemu.Output.Trim()}");
        }

        var mips = (Ours: Millions(ours) / ours.Wall, Qemu: Millions(ours) / qemu.Wall);
        _interpreterMips.Add(mips);
        return new Row($"{mips.Ours:F0} MIPS, QEMU {mips.Qemu:F0}", ours, "QEMU", qemu);
    }

    private static double Millions(Sample ours) =>
        long.Parse(InstructionCount().Match(ours.Error).Groups[1].Value, CultureInfo.InvariantCulture) / 1e6;

    private static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    [GeneratedRegex(@"instructions: (\d+)")]
    private static partial Regex InstructionCount();
}
