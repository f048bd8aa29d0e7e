namespace Ccc.Cli.Tests;

/// <summary>What <c>ccc test</c> keeps of a failure, and points out in a pass.</summary>
public sealed class EvidenceTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_failed_wait_leaves_all_the_output_in_a_file_and_in_the_reports_until_the_test_passes()
    {
        const string Steps = "hide\n$ printf '\\033[31m%s\\n' ex\"cep\"tion; seq 100\nreboot\n";
        var script = _folder.Write("a.keys", Steps + "wait never");
        var (junit, html) = (_folder.PathOf("r.xml"), _folder.PathOf("r.html"));

        var result = Cli.Run("test", script, "--junit", junit, "--html", html);

        result.Output.Should().Contain("a.output.received.log").And.NotContain("exception");
        File.ReadAllText(_folder.PathOf("a.output.received.log"))
            .Should().Match("*\nexception\n1\n*100\n$ \n=== reboot ===\n$ \n");
        File.ReadAllText(junit).Should().Contain("exception");
        File.ReadAllText(html).Should().Contain("exception");

        _folder.Write("a.verified.txt", "other");
        Cli.Run("test", _folder.Write("a.keys", Steps)).Output.Should().Contain("a.output.received.log");
        Cli.Run("approve", script);
        File.Exists(_folder.PathOf("a.output.received.log")).Should().BeFalse();
    }

    [Theory]
    [InlineData("virtio legacy", "a.keys:1: virtio does nothing without board virt.")]
    [InlineData("type \"\"", "a.keys:1: this types nothing.")]
    [InlineData("sleep 0s", "a.keys:1: this lets no time pass.")]
    [InlineData("show", "a.keys:1: output is not hidden here.")]
    [InlineData("hide\nhide", "a.keys:2: output is hidden already.")]
    [InlineData("wait /^$/", "a.keys:1: this is met even when nothing is printed.")]
    [InlineData("fail-on 'panic'", "a.keys:1: these quotes are part of the text.")]
    [InlineData("fail-on panic # why", "a.keys:1: the # is part of the text")]
    [InlineData("fail-on /panic", "a.keys:1: with no slash at its end, this is plain text.")]
    [InlineData("fail-on /a/ /b/", "a.keys:1: this is one expression")]
    [InlineData("$ ls\n-- /a --\nfail-on b", "a.keys:3: this is in /a.")]
    [InlineData("$ ls\nmask /a/ A", "a.keys:2: a mask acts on later commands.")]
    [InlineData("-- /a --\nb\n$ cat /a", "a.keys:3: this is in /a. Steps go before the files.")]
    [InlineData("-- /a --\n-- tmp/b --", "a.keys:2: this is in /a. A file's line is not indented")]
    public void A_line_that_does_nothing_is_pointed_out(string script, string warning) =>
        Cli.Run("test", _folder.Write("a.keys", script)).Output.Should().Match($"*warning: *{warning}*");

    [Fact]
    public void Lines_that_do_something_are_not() =>
        Cli.Run("test", _folder.Write("a.keys", "mask /a/ A\nhide\n$ cat /a\nshow\n-- /a --\n$ b"))
            .Output.Should().NotContain("warning");
}
