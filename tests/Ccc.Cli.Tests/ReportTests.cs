using System.Xml.Linq;

namespace Ccc.Cli.Tests;

/// <summary>Reports of a pass, a skip, and a failure whose guest prints what looks like markup.</summary>
public sealed class ReportTests : IDisposable
{
    private const string Markup = "</pre><script>x</script> & ]]> ``` 100%";

    private readonly Suite _suite = new();

    public ReportTests()
    {
        _suite.Add("good", "x", "x");
        _suite.Write("skip.keys", "require gone install it");
        _suite.Write("bad, really.keys", $"program echo.elf\ntype \"{Markup}\\x01\\n\\e[1;31m::warning::red\"\nscreen");
        _suite.Write("bad, really.verified.txt", Suite.Golden("other"));
    }

    public void Dispose() => _suite.Dispose();

    [Fact]
    public void JUnit_holds_every_result_and_guest_text_stays_text()
    {
        _suite.Test("--junit", _suite.PathOf("new folder/report.xml")).ExitCode.Should().Be(1);

        var root = XDocument.Load(_suite.PathOf("new folder/report.xml")).Root!;
        root.Attributes().Select(each => each.ToString())
            .Should().Contain(["tests=\"3\"", "failures=\"1\"", "skipped=\"1\""]);
        root.Descendants("testcase").Select(test => test.Elements().SingleOrDefault()?.Name.LocalName)
            .Should().Equal("failure", null, "skipped");
        root.Descendants("failure").Single().Value.Should().Contain($"\n+{Markup}<x01>");
    }

    [Fact]
    public void The_page_is_self_contained_and_shows_screens_in_colour()
    {
        _suite.Test("--html", _suite.PathOf("report.html"));

        _suite.Read("report.html").Should()
            .ContainAll("1 passed, 1 failed, 1 skipped", "good.keys", "install it", "&lt;/pre&gt;&lt;script&gt;")
            .And.Contain("<span class=\"bold\" style=\"color:var(--c1);background:var(--paper)\">::warning::red</span>")
            .And.NotContainAny("<script", "<link", "src=", "href=", "url(");
    }

    [Fact]
    public void GitHub_gets_an_annotation_on_the_line_and_the_diff_in_its_summary()
    {
        var summary = _suite.Write("summary.md", "earlier\n");
        var cli = new Cli
        {
            Variables =
            {
                ["GITHUB_ACTIONS"] = "true",
                ["GITHUB_WORKSPACE"] = _suite.Root,
                ["GITHUB_STEP_SUMMARY"] = summary,
            },
        };

        var lines = cli.Invoke("test", _suite.Root).Output.Split('\n');

        var obeyed = lines.SkipWhile(line => line != $"::{lines[0]["::stop-commands::".Length..]}::").Skip(1).ToList();
        obeyed[0].Should().StartWith("::error file=bad%2C really.keys,line=2,").And.Contain("100%25<x01>%0A");
        obeyed[1..].Should().Equal("", "1 skipped", "1 passed, 1 failed", "");
        _suite.Read("summary.md").Should()
            .Match($"earlier\n### ccc test: 1 passed, 1 failed\n*\n``````diff\n*+{Markup}*\n``````\n\n");
    }
}
