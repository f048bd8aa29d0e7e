namespace Ccc.Cli.Tests;

/// <summary>Twelve goldens in which "old" becomes "new". In one of them, "fine" also becomes "odd".</summary>
public sealed class GroupedReviewTests : IDisposable
{
    private readonly Suite _suite = new();

    public GroupedReviewTests()
    {
        foreach (var name in "abcdefghijkl")
        {
            _suite.Add($"{name}", $"new {name} fine", $"old {name} fine");
        }

        _suite.Write("k.keys", """
            # What k is about.
            program echo.elf
            type "new k\n"
            # Why this is typed.
            type odd
            """);
        _suite.Write("k.verified.txt", "old k\nfine\n=== end: waiting; lines end in LF ===\n");
        _suite.Test();
    }

    public void Dispose() => _suite.Dispose();

    [Theory]
    [InlineData("aa", "12 accepted, 0 rejected, 0 skipped")]
    [InlineData("ar", "11 accepted, 1 rejected, 0 skipped")]
    [InlineData("aq", "11 accepted, 0 rejected, 1 skipped")]
    [InlineData("sa", "0 accepted, 0 rejected, 12 skipped")]
    [InlineData("ra", "0 accepted, 12 rejected, 0 skipped")]
    public void A_golden_is_replaced_only_when_all_its_changes_are_accepted(string keys, string tally)
    {
        Review(keys).Should().EndWith(tally + "\n");

        _suite.Read("k.verified.txt")!.StartsWith("new k\nodd", StringComparison.Ordinal).Should().Be(keys == "aa");
    }

    [Fact]
    public void The_shared_change_is_shown_once_and_the_odd_golden_stands_out_with_its_script() =>
        Review("aa").Should().Match("""
            2 changes in 12 goldens:
              1  12 goldens * "old" becomes "new"
              2  *k.keys  "fine" becomes "odd"

            [1/2] 12 goldens  the same change in 12 places
            *… and the same in 9 more places. Press e to see them.
            *[2/2] *k.keys  also changed in a way of its own
            # What k is about.
            @@ line 1 @@
            @ script:2  program echo.elf
            @ script:3  type "new k\n"
            @ script:4  # Why this is typed.
            @ script:5  type odd
             new k
            -fine
            +odd
            *
            """).And.NotContain("+new l");

    [Fact]
    public void Every_place_can_be_seen() => Review("e").Should().Contain("+new l");

    [Fact]
    public void Accepting_the_rest_first_names_what_has_not_been_seen() =>
        Review("An").Should().Match("*You have not seen all of these:\n  2  *k.keys*\"odd\"\n*0 accepted*");

    [Fact]
    public void The_page_has_the_same_groups_and_an_index_of_them()
    {
        _suite.Test("--html", _suite.PathOf("report.html"));

        _suite.Read("report.html").Should().Match(
            "*<a href=\"#change-1\">12 goldens</a>*<a href=\"#change-2\">*k.keys</a>*<details id=\"change-1\" open>*"
            + "9 more places repeat it*<details id=\"change-2\" open>*a way of its own*<details id=\"test-1\">*");
    }

    [Fact]
    public void GitHub_gets_ten_annotations_with_the_telling_ones_first_and_the_rest_named()
    {
        _suite.Write("z.keys", "press Rigth");

        var output = new Cli { Variables = { ["GITHUB_ACTIONS"] = "true" } }.Invoke("test", _suite.Root).Output;

        var errors = output.Split('\n').Where(line => line.StartsWith("::error ", StringComparison.Ordinal)).ToList();
        errors.Should().HaveCount(10);
        errors[0].Should().Contain("z.keys,line=1");
        errors[1].Should().Contain("k.keys,line=3");
        errors[9].Should().Match("::error title=4 more tests failed::*/h.keys%0A*/i.keys%0A*/j.keys%0A*/l.keys");
    }

    private string Review(string keys) =>
        (Cli.WithInput(keys) with { IsTerminal = true, Variables = new() { ["NO_COLOR"] = "1" } })
            .Invoke("review", _suite.Root).Output;
}
