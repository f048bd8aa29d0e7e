using System.Text.RegularExpressions;
using Ccc.Emulator;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>Runs src/guest/tests: each TEST in it is a case here, and Linux and QEMU run them too.</summary>
public partial class SystemCallTests
{
    internal const string RunEverything = "cd /tmp; /bin/syscalls";

    private static readonly string Sources = Repository.PathOf("src/guest/tests");

    /// <summary>One boot serves every case.</summary>
    private static readonly Lazy<(string Output, Medium Disk)> SharedRun = new(() =>
    {
        var disk = Unix.FreshDisk();
        using var session = Unix.Boot(disk);
        try
        {
            return (session.Run(RunEverything), disk);
        }
        catch (SessionException stuck)
        {
            return ($"{session.Output.ReplaceLineEndings("\n")}\n{stuck.Message}", disk);
        }
    });

    public static TheoryData<string> Names => [.. NamesIn(Sources)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Passes(string name)
    {
        var lines = SharedRun.Value.Output.Split('\n');

        Assert.True(lines.Contains($"ok {name}"), string.Join('\n', lines.Where(line => !IsPass(line))));
    }

    [Fact]
    public void They_leave_the_disk_clean() => Unix.ProblemsOf(SharedRun.Value.Disk).Should().BeEmpty();

    [Fact]
    public void A_failed_check_is_reported_with_its_line()
    {
        using var session = Unix.Boot(Unix.FreshDisk());

        var output = session.Run("cd /tmp; rm /dev/zero; /bin/syscalls null_swallows_and_zero_supplies; echo $?");

        output.Should().MatchRegex(@"^line \d+: read\(.* is -1, not 2\nFAILED: null_.*\n0 passed, 1 failed\n1\n$");
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void Linux_agrees_with_the_portable_tests()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs Linux");
        var compiler = Tool.Require("gcc", "gcc");
        using var folder = new TempFolder();
        var portable = Path.Combine(Sources, "posix");
        var program = folder.PathOf("syscalls");
        string[] sources = [Path.Combine(Sources, "check.c"), .. Directory.GetFiles(portable, "*.c")];
        var build = compiler.Run(["-D_GNU_SOURCE", "-I", Sources, "-o", program, .. sources]);
        build.ExitCode.Should().Be(0, build.Error);

        var result = (new Tool(program) with { WorkingDirectory = folder.Root }).Run();

        ShouldAllPass(result.Error + result.Output, portable);
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData("true")]
    [InlineData("false")]
    public void They_all_pass_on_QEMU(string legacyVirtio)
    {
        var qemu = Tool.Require("qemu-system-riscv32", "qemu-system-misc");
        using var folder = new TempFolder();
        var disk = Unix.FreshDisk();
        var profile = System.Text.Encoding.UTF8.GetBytes($"{RunEverything}; exit\n");
        BundledSystem.AddFiles(disk, [("/root/.profile", profile)]);
        var image = folder.Write("disk.img", disk.ToArray());

        var result = qemu.Run(
            "-M", "virt", "-bios", "none", "-display", "none", "-monitor", "none", "-serial", "stdio", "-nic", "none",
            "-global", $"virtio-mmio.force-legacy={legacyVirtio}", "-device", "virtio-blk-device,drive=disk",
            "-drive", $"file={image},format=raw,if=none,id=disk,cache=unsafe",
            "-kernel", Repository.PathOf("src/guest/prebuilt/kernel.elf"));

        ShouldAllPass(result.Output);
        result.ExitCode.Should().Be(0);
        Unix.ProblemsOf(new MemoryMedium(File.ReadAllBytes(image))).Should().BeEmpty();
    }

    internal static void ShouldAllPass(string output, string? folder = null) =>
        output.ReplaceLineEndings("\n").TrimEnd().Split('\n').Where(line => !IsPass(line))
            .Should().Equal($"{NamesIn(folder ?? Sources).Count()} passed, 0 failed");

    private static bool IsPass(string line) => line.StartsWith("ok ", StringComparison.Ordinal);

    private static IEnumerable<string> NamesIn(string folder) =>
        Directory.GetFiles(folder, "*.c", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .SelectMany(path => TestName().Matches(File.ReadAllText(path)))
            .Select(match => match.Groups[1].Value);

    [GeneratedRegex(@"^TEST\((\w+)\)", RegexOptions.Multiline)]
    private static partial Regex TestName();
}
