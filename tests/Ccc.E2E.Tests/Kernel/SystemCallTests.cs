using System.Text.RegularExpressions;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>Runs src/guest/tests: each TEST in it is a case here, and Linux and QEMU run them too.</summary>
public partial class SystemCallTests
{
    private static readonly string Sources = Repository.PathOf("src/guest/tests");

    public static TheoryData<string> Names => [.. NamesIn(Sources)];

    /// <summary>A command line that runs every test, and what it prints.</summary>
    internal static (string Command, string Output) Everything =>
        ("cd /tmp; /bin/syscalls", $"{NamesIn(Sources).Count()} passed, 0 failed\n");

    [Theory]
    [MemberData(nameof(Names))]
    public void Passes_and_leaves_the_disk_clean(string name)
    {
        var disk = Unix.FreshDisk();
        using var session = Unix.Boot(disk);

        session.Type($"cd /tmp; /bin/syscalls {name}; exit\n");
        var exitCode = session.WaitForHalt();

        session.Output.Should().EndWith("exit\r\n1 passed, 0 failed\r\n");
        exitCode.Should().Be(0);
        Unix.ProblemsOf(disk).Should().BeEmpty();
    }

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

        (result.Error + result.Output).Should().Be($"{NamesIn(portable).Count()} passed, 0 failed\n");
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
        var profile = System.Text.Encoding.UTF8.GetBytes($"{Everything.Command}; exit\n");
        Testing.Guest.BundledSystem.AddFiles(disk, [("/root/.profile", profile)]);
        var image = folder.Write("disk.img", disk.ToArray());

        var result = qemu.Run(
            "-M", "virt", "-bios", "none", "-display", "none", "-monitor", "none", "-serial", "stdio", "-nic", "none",
            "-global", $"virtio-mmio.force-legacy={legacyVirtio}", "-device", "virtio-blk-device,drive=disk",
            "-drive", $"file={image},format=raw,if=none,id=disk,cache=unsafe",
            "-kernel", Repository.PathOf("src/guest/prebuilt/kernel.elf"));

        result.Output.ReplaceLineEndings("\n").Should().Be(Everything.Output);
        result.ExitCode.Should().Be(0);
        Unix.ProblemsOf(new Emulator.MemoryMedium(File.ReadAllBytes(image))).Should().BeEmpty();
    }

    private static IEnumerable<string> NamesIn(string folder) =>
        Directory.GetFiles(folder, "*.c", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .SelectMany(path => TestName().Matches(File.ReadAllText(path)))
            .Select(match => match.Groups[1].Value);

    [GeneratedRegex(@"^TEST\((\w+)\)", RegexOptions.Multiline)]
    private static partial Regex TestName();
}
