using System.Xml.Linq;
using Ccc.Testing.Reports;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Tests.Reports;

public sealed class RunOutputTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_failure_names_the_file_and_both_reports_hold_its_text_as_text()
    {
        var failure = Failure("early <b>]]> \e[31m\nlate\n");

        failure.Output.Should().BeNull("a suite keeps only the file");
        failure.Message.Should().EndWith($"output:    {failure.OutputPath}");
        SystemOut(failure).Should().Equal("early <b>]]> <ESC>[31m\nlate\n");
        HtmlReport.Write([failure]).Should().Contain("early &lt;b&gt;]]&gt; &lt;ESC&gt;[31m\nlate\n");
    }

    [Fact]
    public void Many_failures_share_a_fixed_room_and_each_says_what_it_leaves_out()
    {
        var failure = Failure($"start{new string('.', 300_000)}panic\n");

        var outputs = SystemOut([.. Enumerable.Repeat(failure, 64)]);

        outputs.Should().HaveCount(64);
        outputs[^1].Should().StartWith("start.").And.EndWith(".panic\n")
            .And.Contain($"\n[{300_011 - (1 << 18)} characters are left out here. {failure.OutputPath} has them all.]");
    }

    [Fact]
    public void Output_that_has_no_file_is_kept_short() =>
        RunOutput.Release(new TestResult("a.elf", Outcome.Failed) { Output = new string('.', 100_000) })
            .Output.Should().Contain("characters are left out here.]").And.Subject.Length.Should().BeLessThan(20_000);

    [Fact]
    public void A_file_that_has_gone_is_said_to_be_left_out()
    {
        var failure = Failure("text");
        File.Delete(failure.OutputPath!);

        SystemOut(failure).Should().ContainMatch("[The output is left out. *a.output.received.log: no such file*");
    }

    private static List<string> SystemOut(params TestResult[] results) =>
        [.. XDocument.Parse(JUnitReport.Write(results)).Descendants("system-out").Select(element => element.Value)];

    private TestResult Failure(string output) => RunOutput.Release(new TestResult("a.keys", Outcome.Failed, "no")
    {
        Output = output,
        OutputPath = _folder.Write("a.output.received.log", output),
    });
}
