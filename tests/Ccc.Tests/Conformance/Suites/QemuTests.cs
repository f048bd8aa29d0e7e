using System.Text.RegularExpressions;

namespace Ccc.Conformance.Tests.Suites;

/// <summary>Checks the suites themselves, by running them on an emulator that we did not write.</summary>
[Trait("Category", "Oracle")]
public class QemuTests
{
    // Time follows the instruction count, so that a run does not depend on the host.
    private static readonly string[] CountedTime = ["-icount", "shift=0,sleep=off"];
    private static readonly string[] Exceptions = [.. Suite.Lines("qemu-exceptions.txt")];

    public static TheoryData<string> Names =>
        [.. Suite.All.Where(suite => !Exceptions.Contains(suite.Source)).Select(suite => suite.Name)];

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void Only_the_listed_cases_fail(string name) =>
        Failures(Suite.Named(name)).Except(Exceptions).Should().BeEmpty("qemu-exceptions.txt gives no reason for it");

    // Later versions mend some of these, so there the list only has to be long enough.
    [SkippableFact]
    public void Every_listed_case_does_fail_on_version_7_2()
    {
        Skip.IfNot(new Qemu(32).Version.Contains("version 7.2.", StringComparison.Ordinal), "Needs QEMU 7.2.");
        var cases = Exceptions.Where(line => line.Contains(':', StringComparison.Ordinal)).ToList();
        var suites = Suite.All.Where(suite => cases.Any(line => line.Split(':')[0] == suite.Source));

        cases.Except(suites.SelectMany(Failures)).Should().BeEmpty("a case that passes needs no exception");
    }

    [SkippableFact]
    public void A_failing_ELF_fails()
    {
        var result = new Qemu(64).Run(Guest.Program("failing", 64));

        result.ExitCode.Should().Be(1);
        result.Output.Should().StartWith("case 2 ");
    }

    /// <summary>The cases that fail, as the list of exceptions would name them.</summary>
    private static List<string> Failures(Suite suite) =>
    [
        .. Failures(suite, suite.Way == "" ? "" : Qemu.OptionalExtensions),
        .. suite.Source == "mi/alignment" ? Failures(suite, ",c=false") : [],
    ];

    private static List<string> Failures(Suite suite, string processor)
    {
        var result = new Qemu(suite.Xlen) { Processor = processor }.Run(suite.Elf, CountedTime);
        var failures = Regex.Matches(result.Output, "^case \\d+ \"(.*)\": ", RegexOptions.Multiline)
            .Select(match => $"{suite.Source}: {match.Groups[1]}")
            .ToList();
        result.ExitCode.Should().Be(failures.Count == 0 ? 0 : 1, "QEMU printed {0}{1}", result.Output, result.Error);
        return failures;
    }
}
