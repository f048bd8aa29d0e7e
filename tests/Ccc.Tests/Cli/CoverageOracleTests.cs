using System.Globalization;
using System.Text.RegularExpressions;

namespace Ccc.Cli.Tests;

/// <summary>One C program runs on the host under gcov, and on ccc with no instrumentation.</summary>
[Trait("Category", "Oracle")]
public sealed class CoverageOracleTests : IDisposable
{
    private const string Source = """
        static int unused(int n)
        {
            return n * 3;
        }

        static int classify(int n)
        {
            switch (n % 8) {
            case 0:
                n++;
                break;
            case 1:
            case 2:
                return 5;
            case 7:
                n = unused(n);
                break;
            default:
                n--;
            }
            if (n > 1000 && unused(n))
                goto out;
            while (n < 0)
                n++;
            do {
                n /= 2;
                if (n == 77)
                    continue;
                n &= ~1;
            } while (n > 1);
        out:
            return n;
        }

        static int depth(int n)
        {
            if (n == 0)
                return 0;
            else if (n < 0)
                return -1;
            return 1 + depth(n - 1);
        }

        int main(void)
        {
            int sum = 0;
            for (int i = 0; i < 6000; i++) {
                sum += classify(i % 6);
                if (i == 5990) {
                    sum += depth(3);
                    break;
                }
                if (sum < 0)
                    return 1;
            }
            return 0;
        }

        """;

    private const string Start = """
        .globl _start
        _start: li sp, 0x80100000
                call main
                li t0, 0x100000
                sb a0, 0(t0)

        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData(32, "interpreter")]
    [InlineData(64, "jit")]
    public void Without_optimisation_every_line_that_gcov_knows_has_run_here_if_it_has_there(int xlen, string engine)
    {
        var ours = Numbers(File.ReadAllText(Measure(xlen, engine)), @"^DA:(\d+),(\d)$");
        Succeed(Tool.Require("gcc", "gcc"), "-O0", "--coverage", "sample.c", "-o", "sample");
        Succeed(new Tool(_folder.PathOf("sample")));
        var listing = Succeed(Tool.Require("gcov", "gcc"), "--stdout", "sample.c").Replace("#####", "0");

        var theirs = Numbers(listing, @"^ *(?<2>\d+)\*?: *(?<1>\d+):");

        // A label has no code, so DWARF has no row for it.
        var lines = Source.Split('\n');
        var withCode = theirs.Where(line => !lines[line.Key - 1].EndsWith(':')).ToList();
        withCode.Should().HaveCountGreaterThan(25).And.Contain(line => !line.Value);
        ours.Should().Contain(withCode);
    }

    [SkippableFact]
    public void Genhtml_reads_it_without_a_warning()
    {
        var result = Tool.Require("genhtml", "lcov").Run(Measure(64, "auto"), "-o", _folder.PathOf("html"));

        (result.ExitCode, result.Error).Should().Be((0, ""));
        result.Output.Should().Contain("(3 of 4 functions)");
    }

    private static Dictionary<int, bool> Numbers(string text, string pattern) =>
        Regex.Matches(text, pattern, RegexOptions.Multiline).ToDictionary(
            match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture),
            match => match.Groups[2].Value != "0");

    private string Measure(int xlen, string engine)
    {
        var compiler = Tool.Require("riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf");
        string[] target = [$"-march=rv{xlen}imac", xlen == 32 ? "-mabi=ilp32" : "-mabi=lp64", "-mcmodel=medany"];
        _folder.Write("sample.c", Source);
        _folder.Write("start.S", Start);
        Succeed(compiler, [.. target, "-c", "start.S"]);
        Succeed(compiler, [.. target, "-O0", "-g", "-nostdlib", "-Ttext=0x80000000", "start.o", "sample.c"]);
        var report = _folder.PathOf("lcov.info");
        Cli.Run("test", _folder.PathOf("a.out"), "--engine", engine, "--coverage", report).ExitCode.Should().Be(0);
        return report;
    }

    private string Succeed(Tool tool, params string[] arguments)
    {
        var result = (tool with { WorkingDirectory = _folder.PathOf("") }).Run(arguments);
        result.ExitCode.Should().Be(0, result.Error);
        return result.Output;
    }
}
