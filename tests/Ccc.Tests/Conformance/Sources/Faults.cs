using Ccc.Emulator.Loading;
using Ccc.Emulator.Sources;

namespace Ccc.Conformance.Tests.Sources;

/// <summary>Programs/faults.c: its committed builds, other builds of it, and the lines of its source.</summary>
internal static class Faults
{
    public const string Name = "tests/Ccc.Tests/Conformance/Programs/faults.c";

    private static Tool Lld => Tool.Require("ld.lld-19", "lld-19");

    public static string Elf(int xlen = 64) => Guest.Program("faults", xlen);

    /// <summary>The number of the line that ends with this comment.</summary>
    public static int Line(string comment) => 1 + File.ReadLines(Repository.PathOf(Name)).Index()
        .Single(line => line.Item.EndsWith($"// {comment}", StringComparison.Ordinal)).Index;

    public static string At(string function, string comment) => $"{function} at {Name}:{Line(comment)}";

    public static DebugFile Read(string path) => new(path, new ElfFile(GuestImage.FromFile(path)));

    public static IEnumerable<ulong> Addresses(DebugFile file) => file.Code.SelectMany(
        code => Enumerable.Range(0, (int)code.Size / 2).Select(index => code.Address + (2 * (ulong)index)));

    /// <summary>Stops before each instruction, until the program has made its first calls and prints.</summary>
    public static IEnumerable<ulong> StepsToPrompt(Machine machine)
    {
        var hasPrinted = false;
        machine.Output = _ => hasPrinted = true;
        for (; !hasPrinted; machine.Run(1))
        {
            yield return machine.Pc;
        }
    }

    /// <summary>Builds it with compressed instructions and the linker's relaxation, as most programs are.</summary>
    public static string Build(TempFolder folder, string compiler, int xlen, string options)
    {
        var tool = compiler == "gcc"
            ? Tool.Require("riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf")
            : Tool.Require("clang-19", "clang-19");
        string[] own = compiler == "gcc"
            ? [$"-march=rv{xlen}imac_zicsr"]
            : [$"--target=riscv{xlen}", $"-march=rv{xlen}imac", $"--ld-path={Lld.Path}"];
        var elf = folder.PathOf("faults.elf");
        var result = (tool with { WorkingDirectory = Repository.PathOf() }).Run(
        [
            .. own, xlen == 32 ? "-mabi=ilp32" : "-mabi=lp64", "-mcmodel=medany", "-ffreestanding", "-nostdlib",
            .. options.Split(' '), "-T", Path.ChangeExtension(Name, ".ld"), "-o", elf, Name,
        ]);
        result.ExitCode.Should().Be(0, "the compiler said {0}", result.Error);
        return elf;
    }
}
