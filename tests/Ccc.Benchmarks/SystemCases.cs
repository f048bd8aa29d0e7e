namespace Ccc.Benchmarks;

/// <summary>Whole systems: our kernel and other people's, how fast they run and how much memory they take.</summary>
internal sealed class SystemCases(Bench bench)
{
    private const string OpenSbi = "/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_jump.bin";
    private const string UBoot = "/usr/lib/u-boot/qemu-riscv64_smode/u-boot.bin";
    private const int InstructionLimitReached = 124;

    // Start-up is short and noisy, so it gets more runs than other cases.
    private const int StartUpRunsPerRun = 7;

    // QEMU drops what is in the UART's FIFO each time a guest resets it, so blanks go first.
    private static readonly string Padding = new(' ', 64);

    public IEnumerable<Case> Cases() =>
    [
        new("system/shell", Shell),
        new("system/firmware", Firmware),
        new("start-up", StartUp),
        new("memory/execs", Execs),
        new("long/memory/instructions", Instructions),
        new("long/xv6", () => Xv6(harts: 1)),
        new("long/xv6-harts", () => Xv6(harts: 3)),
    ];

    private Row Shell()
    {
        const string LastLine = "finished";
        var disk = DiskThatRuns(File.ReadAllText(Repository.PathOf("tests", "Ccc.Benchmarks", "pipelines.sh")));
        var kernel = Repository.PathOf("src", "guest", "prebuilt", "kernel.elf");
        var (ours, qemu) = bench.AlternateAndCompare(
            Bench.Ccc("--disk", disk, kernel) with { Expect = LastLine },
            QemuWithDisk(32, kernel, disk) with { Expect = LastLine });
        return Row.AgainstQemu(ours, qemu);
    }

    private Row Firmware()
    {
        if (!File.Exists(OpenSbi) || !File.Exists(UBoot))
        {
            return Row.Skipped("apt-get install opensbi u-boot-qemu");
        }

        string[] images = ["--board", "virt", "--bios", OpenSbi, "--raw", "80200000", "--isa", "rv64imafdc", UBoot];
        var (ours, qemu) = Bench.Alternate(
            bench.Runs,
            () => ToCountdown(Bench.Ccc(images)),
            () => ToCountdown(Bench.Qemu(64, "virt", "-bios", OpenSbi, "-kernel", UBoot)));
        return Row.AgainstQemu(ours, qemu);

        // The run ends where U-Boot's countdown begins: only QEMU would sit through that in real time.
        static Sample ToCountdown(Command boot) => (boot with { Expect = "Hit any key", NeverHalts = true }).Run();
    }

    private static Row Xv6(int harts)
    {
        if (Environment.GetEnvironmentVariable("XV6_DIR") is not { Length: > 0 } folder)
        {
            return Row.Skipped("set XV6_DIR to a built xv6-riscv");
        }

        var kernel = Path.Combine(folder, "kernel", "kernel");
        var disk = Path.Combine(Bench.EmptyFolder("xv6"), "fs.img");
        var (ours, qemu) = Bench.Alternate(
            runs: 1,
            () => UserTests(Bench.Ccc("--board", "virt", "--harts", $"{harts}", "--disk", disk, kernel)),
            () => UserTests(QemuWithDisk(64, kernel, disk, harts)));
        return Row.AgainstQemu(ours, qemu);

        Sample UserTests(Command boot)
        {
            File.Copy(Path.Combine(folder, "fs.img"), disk, overwrite: true);
            var tests = boot with { Input = Padding + "usertests\n", Expect = "ALL TESTS PASSED", NeverHalts = true };
            return tests.Run();
        }
    }

    private Row StartUp()
    {
        var (ours, empty) = Bench.Alternate(
            bench.Runs * StartUpRunsPerRun,
            (Bench.Ccc() with { Input = "exit\n", Expect = "$ exit" }).Run,
            new Command(Bench.PathOf("empty", "empty")).Run);
        return new Row($"{ours.Wall / empty.Wall:F2}x as long", ours, "an empty .NET program", empty);
    }

    private static Row Execs()
    {
        return Growth(Run(10_000), Run(1_000), "10,000 execs", "1,000 execs");

        static Sample Run(int count)
        {
            var script = $"i=0; while [ $i -lt {count} ] && /bin/true; do i=$((i + 1)); done; echo ran $i";
            return (Bench.Ccc("--disk", DiskThatRuns(script)) with { Expect = $"ran {count}" }).Run();
        }
    }

    private static Row Instructions()
    {
        var disk = DiskThatRuns("while seq 1000 | sort -r | grep -c 7 >/tmp/count; do :; done");
        return Growth(Run(100_000_000_000), Run(10_000_000_000), "100 billion", "10 billion instructions");

        Sample Run(long count)
        {
            var endless = Bench.Ccc("--disk", disk, "--max-instructions", $"{count}");
            return (endless with { ExitCode = InstructionLimitReached }).Run();
        }
    }

    private static Row Growth(Sample large, Sample small, string largeName, string smallName) =>
        new($"{(int)Math.Round(large.PeakMegabytes - small.PeakMegabytes):+0;-0} MB at {largeName}",
            large, smallName, small);

    // The script runs from the profile, so that no time goes into typing it.
    private static string DiskThatRuns(string script)
    {
        var folder = Bench.EmptyFolder("disk");
        var etc = Directory.CreateDirectory(Path.Combine(folder, "files", "etc"));
        File.WriteAllText(Path.Combine(etc.FullName, "profile"), script + "\nexit\n");
        var image = Path.Combine(folder, "disk.img");
        Bench.Ccc("disk", "create", image, "--from", etc.Parent!.FullName).Run();
        return image;
    }

    // With cache=unsafe QEMU does not wait for the host's disk, and neither does ccc.
    private static Command QemuWithDisk(int xlen, string kernel, string disk, int harts = 1) => Bench.Qemu(
        xlen, "virt", "-smp", $"{harts}", "-bios", "none", "-kernel", kernel,
        "-global", "virtio-mmio.force-legacy=false",
        "-drive", $"file={disk.Replace(",", ",,")},if=none,format=raw,cache=unsafe,id=disk",
        "-device", "virtio-blk-device,drive=disk,bus=virtio-mmio-bus.0");
}
