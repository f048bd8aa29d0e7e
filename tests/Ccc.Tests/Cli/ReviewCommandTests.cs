namespace Ccc.Cli.Tests;

/// <summary>Review and approve, on three scripts whose goldens say "old" and whose runs say "new".</summary>
public sealed class ReviewCommandTests : IDisposable
{
    private static readonly string[] Names = ["a", "b", "c"];

    private readonly Suite _suite = new();

    public ReviewCommandTests()
    {
        Array.ForEach(Names, name => _suite.Add(name, $"it is new{name}", $"it is old{name}"));
        _suite.Test();
    }

    public void Dispose() => _suite.Dispose();

    [Theory]
    [InlineData("a\nr\ns\n", "1 accepted, 1 rejected, 1 skipped", "new", "old", "pending")]
    [InlineData("x?aqa", "1 accepted, 0 rejected, 2 skipped", "new", "pending", "pending")]
    [InlineData("reject\n", "0 accepted, 1 rejected, 2 skipped", "old", "pending", "pending")]
    [InlineData("a\u0003a", "1 accepted, 0 rejected, 2 skipped", "new", "pending", "pending")]
    [InlineData("barbbsar", "1 accepted, 1 rejected, 1 skipped", "pending", "new", "old")]
    [InlineData("ab", "0 accepted, 0 rejected, 3 skipped", "pending", "pending", "pending")]
    [InlineData("sAy", "2 accepted, 0 rejected, 1 skipped", "pending", "new", "new")]
    [InlineData("aR", "1 accepted, 2 rejected, 0 skipped", "new", "old", "old")]
    [InlineData("\e[Ay\eOAy\e[1;5R", "0 accepted, 0 rejected, 3 skipped", "pending", "pending", "pending")]
    public void Review_does_what_it_is_told(string answers, string tally, params string[] states)
    {
        var result = (Cli.WithInput(answers) with { IsTerminal = true }).Invoke("review", _suite.Root);

        result.Output.Should().EndWith(tally + "\n");
        States().Should().Equal(states);
    }

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "true")]
    public void Review_only_shows_the_changes_without_a_terminal_or_in_CI(bool isTerminal, string ci)
    {
        var cli = Cli.WithInput("a\na\na\n") with { IsTerminal = isTerminal, Variables = new() { ["CI"] = ci } };

        cli.Invoke("review", _suite.Root).Output.Should().Match("*[3/3]*old*new*3 pending*").And.NotContain("[a]ccept");
        States().Should().AllBe("pending");
    }

    [Theory]
    [InlineData(true, "NO_COLOR", "", true)]
    [InlineData(true, "NO_COLOR", "1", false)]
    [InlineData(true, "TERM", "dumb", false)]
    [InlineData(false, "NO_COLOR", "", false)]
    public void Colour_is_for_terminals_that_want_it(bool isTerminal, string variable, string value, bool hasColour)
    {
        var cli = new Cli { IsTerminal = isTerminal, Variables = { [variable] = value } };

        var output = cli.Invoke("review", _suite.Root).Output;

        output.Contains('\e', StringComparison.Ordinal).Should().Be(hasColour);
        output.Contains("+it is newa\n       ^^^^\n", StringComparison.Ordinal).Should().Be(!hasColour);
    }

    [Theory]
    [InlineData("a", false)]
    [InlineData("       a", true)]
    public void A_long_change_comes_a_page_at_a_time_and_is_not_accepted_before_its_end(string keys, bool isAccepted)
    {
        var script = _suite.Add("long", new string('x', 1000) + "END", null);
        Cli.Run("test", script);
        var size = new Dictionary<string, string> { ["LINES"] = "10", ["COLUMNS"] = "40", ["TERM"] = "dumb" };

        var output = (Cli.WithInput(keys) with { IsTerminal = true, Variables = size }).Invoke("review", script).Output;

        output[..output.IndexOf(" more lines --", StringComparison.Ordinal)].Split('\n').Should().HaveCountLessThan(10);
        output.Contains("xEND", StringComparison.Ordinal).Should().Be(isAccepted);
        (_suite.Read("long.verified.txt") is not null).Should().Be(isAccepted);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("-1")]
    [InlineData("wide")]
    public void A_size_that_makes_no_sense_is_as_none(string size)
    {
        var script = _suite.Add("long", "some text", null);
        Cli.Run("test", script);

        Review(new() { ["LINES"] = size, ["COLUMNS"] = size }).Should().Be(Review([]));

        string Review(Dictionary<string, string> variables) =>
            (Cli.WithInput("s\n") with { IsTerminal = true, Variables = variables }).Invoke("review", script).Output;
    }

    [Fact]
    public void Approve_takes_what_it_is_given_and_the_tests_then_pass()
    {
        Cli.Run("approve", _suite.PathOf("b.keys")).Output.Should().EndWith("b.verified.txt\n1 approved\n");
        States().Should().Equal("pending", "new", "pending");

        Cli.Run("approve", _suite.Root).ExitCode.Should().Be(0);

        _suite.Test().ExitCode.Should().Be(0);
        Directory.GetFiles(_suite.Root).Should().HaveCount(7, "only scripts, goldens and the guest remain");
        Cli.Run("approve", _suite.Root).Output.Should().StartWith("Nothing to approve.");
        Cli.Run("review", _suite.Root).Output.Should().StartWith("Nothing to review.");
    }

    [Fact]
    public void Approve_is_refused_in_CI()
    {
        var result = new Cli { Variables = { ["CI"] = "true" } }.Invoke("approve", _suite.Root);

        result.ExitCode.Should().Be(1);
        result.Error.Should().Contain("CI is set");
        States().Should().AllBe("pending");
    }

    [Fact]
    public void Another_tool_s_received_file_is_left_alone()
    {
        _suite.Write("Other.Test.received.txt", "theirs");

        Cli.Run("approve", _suite.Root);

        _suite.Read("Other.Test.received.txt").Should().Be("theirs");
    }

    [Fact]
    public void An_approval_that_cannot_be_written_loses_nothing()
    {
        File.Delete(_suite.PathOf("a.verified.txt"));
        Directory.CreateDirectory(_suite.PathOf("a.verified.txt"));

        Cli.Run("approve", _suite.PathOf("a.keys")).Error.Should().MatchRegex(@"\Accc: .*a\.verified\.txt: .*\n\z");
        _suite.Read("a.received.txt").Should().Be(Suite.Golden("it is newa"));
        Directory.GetFiles(_suite.Root, "*.tmp").Should().BeEmpty();
    }

    [Fact]
    public void An_undecodable_golden_is_named_and_can_be_mended()
    {
        _suite.Write("a.verified.txt", [(byte)'a', (byte)'\n', 0xE9]);

        _suite.Test().Output.Should().Contain("a.verified.txt:2: this line is not valid UTF-8");
        (Cli.WithInput("a\n") with { IsTerminal = true }).Invoke("review", _suite.Root);

        States().First().Should().Be("new");
    }

    private IEnumerable<string> States() => Names.Select(name =>
        (_suite.Read($"{name}.verified.txt")![6..9], _suite.Read($"{name}.received.txt")) switch
        {
            ("old", not null) => "pending",
            (var word, null) => word,
            _ => "both",
        });
}
