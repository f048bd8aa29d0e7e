using System.Text.RegularExpressions;

namespace Ccc.Conformance.Tests.Firmware;

/// <summary>Our SBI firmware, and the supervisor-mode program in src/guest/sbi/check that checks it.</summary>
internal static partial class Sbi
{
    public static string Firmware(int xlen) => Repository.PathOf($"src/guest/prebuilt/sbi{xlen}.elf");

    public static string Check(int xlen) => Repository.PathOf($"src/guest/prebuilt/sbi/check{xlen}.elf");

    public static MachineOptions Options(int xlen) => new()
    {
        Board = BoardKind.Virt,
        Bios = GuestImage.FromFile(Firmware(xlen)),
        Program = GuestImage.FromFile(Check(xlen)),
    };

    /// <summary>The lines that the program prints when every test in its source passes.</summary>
    public static IEnumerable<string> PassingReport(int harts) =>
        Directory.GetFiles(Repository.PathOf("src/guest/sbi/check"), "*.c")
            .Order(StringComparer.Ordinal)
            .SelectMany(path => TestName().Matches(File.ReadAllText(path)))
            .Select(match => $"ok {match.Groups[1].Value}")
            .Prepend($"harts: {harts}");

    public static string[] Lines(string output) => output.TrimEnd('\n').Split('\n');

    [GeneratedRegex(@"^TEST\((\w+)\)", RegexOptions.Multiline)]
    private static partial Regex TestName();
}
