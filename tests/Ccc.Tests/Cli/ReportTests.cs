using System.Security.Cryptography;
using System.Text;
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
        root.Descendants("testcase").Select(test => test.Elements().FirstOrDefault()?.Name.LocalName)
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
            .And.NotContainAny("<script>", "<link", "src=", "url(").And.NotMatchRegex("href=\"[^#]");
    }

    [Fact]
    public void Markup_in_coloured_text_comments_and_changed_words_stays_text_on_the_page()
    {
        _suite.Write("red.keys", "# <u>comment\nprogram echo.elf\ntype \"\\e[31m<u>&red\"\nscreen colour");
        _suite.Write("red.verified.txt", "<u>old\n");

        _suite.Test("--html", _suite.PathOf("report.html"));

        _suite.Read("report.html").Should()
            .ContainAll("background:var(--paper)\">&lt;u&gt;&amp;red</span>", "&lt;u&gt;comment", "&lt;u&gt;old")
            .And.NotContain("<u>");
    }

    [Fact]
    public void The_page_s_policy_admits_its_own_script_and_no_other()
    {
        _suite.Test("--html", _suite.PathOf("report.html"));

        var page = _suite.Read("report.html")!;
        var script = page.Split("<script type=\"module\">")[1].Split("</script>")[0];
        var hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        page.Should().Contain($"; script-src 'sha256-{hash}'\">");
    }

    [Theory]
    [InlineData("", "*output differs*%0Areproduce: *%0Aapprove: *+line 0 *… and * more lines, in the log")]
    [InlineData("timeout 1ms\nwait never", "*waited for*%0Areproduce: *lines are left out here*|line 99 *%0Apc: *")]
    public void An_annotation_fits_GitHub_s_limit_with_what_matters_first(string ending, string expected)
    {
        var lines = Enumerable.Range(0, 100).Select(number => $"\\r\\nline {number} {new string('%', 70)}");
        var script = _suite.Write("long.keys", $"program echo.elf\ntype \"{string.Concat(lines)}\"\n{ending}");
        _suite.Write("long.verified.txt", "other");

        var output = new Cli { Variables = { ["GITHUB_ACTIONS"] = "true" } }.Invoke("test", script).Output;

        var message = output.Split('\n').Single(line => line.StartsWith("::error ", StringComparison.Ordinal))
            .Split("::", 3)[2];
        message.Should().Match(expected);
        message.Length.Should().BeInRange(3500, 4096);
    }

    [Theory]
    [InlineData("--junit", "other.bin", "\u007FELF", "is not a JUnit report")]
    [InlineData("--html", "index.html", "<!doctype html><title>Mine</title>", "is not an HTML report")]
    [InlineData("--junit", "fixture.xml", "<testsuites/>", "this command also uses it")]
    [InlineData("--html", "lib/empty", "", "this command also uses it")]
    public void A_report_replaces_no_input_or_other_kind_of_file(string option, string name, string text, string why)
    {
        _suite.Write("put.keys", "put fixture.xml /tmp/a");
        _suite.Write("lib/.base.keys", "put empty /tmp/a");
        _suite.Write("from.keys", "from lib/.base.keys");
        var path = _suite.Write(name, text);

        var result = _suite.Test(option, path);

        result.Error.Should().Contain(why);
        result.Output.Should().BeEmpty("no test has run");
        _suite.Read(name).Should().Be(text);
    }

    [Fact]
    public void Each_report_replaces_an_earlier_one_but_not_the_other()
    {
        var (junit, html) = (_suite.PathOf("a.xml"), _suite.PathOf("a.html"));
        _suite.Test("--junit", junit, "--html", _suite.PathOf("./a.xml")).Error.Should().Contain("also uses it");
        _suite.Test("--junit", junit, "--html", html);

        _suite.Test("--junit", junit, "--html", html, "--filter", "good").ExitCode.Should().Be(0);

        (_suite.Read("a.xml") + _suite.Read("a.html")).Should().NotContain("skip.keys");
    }

    [SkippableFact]
    public void Control_characters_in_a_file_s_name_are_spelled_out_everywhere()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows allows no such name.");
        var script = _suite.Add("a\e[2J\rb", "x", null);
        var github = new Cli { Variables = { ["GITHUB_ACTIONS"] = "true" } };

        ToolResult[] results =
        [
            github.Invoke("test", script),
            Cli.Run("review", script),
            Cli.Run("approve", script),
            Cli.Run("test", script + ".gone"),
        ];

        results.Select(result => result.Output + result.Error).Should()
            .AllSatisfy(text => text.Should().Contain("a<ESC>[2J").And.NotContainAny("\e", "\r"));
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
