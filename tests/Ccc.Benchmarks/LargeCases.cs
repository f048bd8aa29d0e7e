namespace Ccc.Benchmarks;

/// <summary>Guests with much code, much RAM or much output. Most are built from programs/.</summary>
internal sealed class LargeCases(Bench bench)
{
    private const int PageSize = 4096;

    public IEnumerable<Case> Cases() =>
    [
        new("code/1100-pages", () => CodePages(1_100)),
        new("code/3000-pages", () => CodePages(3_000)),
        new("code/20000-pages", () => CodePages(20_000)),
        new("memory/sparse", SparseRam),
        new("terminal/repeat", RepeatedCharacter),
        new("long/linux", Linux),
    ];

    private Row CodePages(int count)
    {
        var elf = Bench.Built($"pages-{count}.elf");
        var (ours, qemu) = bench.AlternateAndCompare(
            Bench.Ccc(elf), Bench.Qemu(32, "virt", "-bios", "none", "-kernel", elf));
        return Row.AgainstQemu(ours, qemu);
    }

    private Row SparseRam()
    {
        const int PagesEachWay = 1020;
        const double Touched = 2 * PagesEachWay * PageSize / 1e6;
        var (sparse, least) = Bench.Alternate(bench.Runs, Touching(PagesEachWay).Run, Touching(1).Run);
        var cost = sparse.PeakMegabytes - least.PeakMegabytes;
        return new Row($"+{cost:F0} MB for {Touched:F0} MB touched in 2 GiB", sparse, "two pages touched", least);

        static Command Touching(int pages) => Bench.Ccc("--memory", "2048", Bench.Built($"sparse-{pages}.elf"));
    }

    private Row RepeatedCharacter()
    {
        var (most, screenful) = Bench.Alternate(bench.Runs, Repeating(65535).Run, Repeating(80 * 24).Run);
        return new Row($"{most.Wall / screenful.Wall:F2}x as long", most, "repeats of one screenful", screenful);

        static Command Repeating(int count)
        {
            var script = Path.Combine(Bench.EmptyFolder($"repeat-{count}"), "repeat.keys");
            File.WriteAllText(script, $"$ for i in $(seq 1000); do printf 'a\\033[{count}b'; done\n");
            return Bench.Ccc("test", script) with { ExitCode = 1, Expect = "there is no golden yet" };
        }
    }

    private Row Linux()
    {
        if (Environment.GetEnvironmentVariable("LINUX_IMAGE") is not { Length: > 0 } image)
        {
            return Row.Skipped("set LINUX_IMAGE to the Image from scripts/build-linux.sh");
        }

        const string CommandLine = "root=/dev/vda ro init=/init loglevel=0 panic=-1";
        var firmware = Repository.PathOf("src", "guest", "prebuilt", "sbi64.elf");
        var disk = Path.Combine(Bench.EmptyFolder("linux"), "disk.img");
        Bench.Ccc("disk", "create", disk, "--from", Path.GetDirectoryName(Bench.Built("linux/init"))!).Run();
        var ccc = Bench.Ccc("--board", "virt", "--bios", firmware, "--disk", disk, "--append", CommandLine, image);
        var qemu = Bench.Qemu(
            64, "virt", "-bios", firmware, "-kernel", image, "-append", CommandLine,
            "-drive", $"file={disk.Replace(",", ",,")},if=none,format=raw,id=disk",
            "-device", "virtio-blk-device,drive=disk");
        var (ours, theirs) = bench.AlternateAndCompare(Checked(ccc), Checked(qemu));
        return Row.AgainstQemu(ours, theirs);

        static Command Checked(Command boot) => boot with { Expect = "checksum ", Limit = TimeSpan.FromMinutes(5) };
    }
}
