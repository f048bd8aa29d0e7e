using System.Text;
using System.Text.RegularExpressions;

namespace Ccc.Conformance.Tests.Sources;

[Trait("Category", "Oracle")]
public partial class LineOracleTests
{
    public static TheoryData<string, int, string> Builds
    {
        get
        {
            TheoryData<string, int, string> builds = [];
            foreach (var compiler in new[] { "gcc", "clang" })
            {
                foreach (var xlen in new[] { 32, 64 })
                {
                    builds.Add(compiler, xlen, "-g -O0");
                    builds.Add(compiler, xlen, "-g -O2");
                }
            }

            return builds;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Builds))]
    [InlineData("gcc", 64, "-O2 -gdwarf-2")]
    [InlineData("gcc", 32, "-O2 -gdwarf-4 -gz")]
    [InlineData("gcc", 64, "-O2 -g -gdwarf64 -gz")]
    [InlineData("gcc", 64, "-O2 -g -ffunction-sections -Wl,--gc-sections")]
    [InlineData("clang", 32, "-O2 -gdwarf-4 -ffunction-sections")]
    [InlineData("clang", 64, "-O2 -g -ffunction-sections")]
    public void Every_address_has_the_places_that_addr2line_gives(string compiler, int xlen, string options)
    {
        // GNU's, in version 2.40, misses some of clang's inlined calls, and cannot read 64-bit DWARF.
        var isGnu = compiler == "gcc" && !options.Contains("dwarf64");
        var addr2line = isGnu
            ? Tool.Require("riscv64-unknown-elf-addr2line", "binutils-riscv64-unknown-elf")
            : Tool.Require("llvm-addr2line-14", "llvm-14");
        using var folder = new TempFolder();
        var file = Faults.Read(Faults.Build(folder, compiler, xlen, options));
        var addresses = Faults.Addresses(file)
            .Where(address => file.LabelAt(address) is { } function && address - function.Address < function.Size)
            .Where(address => file.PlacesAt(address)[0].Line > 0).ToList();
        var input = Encoding.ASCII.GetBytes(string.Concat(addresses.Select(address => $"{address:x}\n")));

        var expected = addr2line.RunWithInput(input, isGnu ? "-f" : "--functions=short", "-i", "-p", "-e", file.Name);

        var places = addresses.SelectMany(file.PlacesAt).Select(at => $"{at.Function} at {at.File?.Path}:{at.Line}");
        Assert.Equal(Remarks().Replace(expected.Output, "").TrimEnd().Split('\n'), places);
        addresses.Should().HaveCountGreaterThan(Faults.Addresses(file).Count() * 8 / 10);
    }

    [GeneratedRegex(@" \(inlined by\) | \(discriminator \d+\)")]
    private static partial Regex Remarks();
}
