using Ccc.Testing.Reports;

namespace Ccc.Testing.Tests.Review;

public class GroupingTests
{
    [Fact]
    public void A_new_prompt_is_one_change_whatever_follows_it_and_wherever_it_stands() =>
        Members(
            ("$ ls\na\n$<SP>\n", "ccc$ ls\na\nccc$<SP>\n"),
            ("$ printf x\nx$ pwd\n", "ccc$ printf x\nxccc$ pwd\n"),
            (Screen(1, "|$ date"), Screen(1, "|ccc$ date")))
            .Should().Equal("012");

    [Theory]
    [InlineData("ccc$ a\nONE\nccc$ b\n")]
    [InlineData("ccc$ a\none\nextra\nccc$ b\n")]
    [InlineData("ccc$ a\nccc$ b\n")]
    [InlineData("ccc$ a\none\nccc$  b\n")]
    public void A_golden_that_also_changed_in_another_way_gets_a_decision_of_its_own(string odd)
    {
        var (old, @new) = ("$ a\none\n$ b\n", "ccc$ a\none\nccc$ b\n");

        var groups = PendingFolder.Groups((old, @new), (old, odd), (old, @new));

        groups.Select(group => (group.Goldens.Count, group.StandsOut)).Should().Equal((3, false), (1, true));
        groups[1].Name.Should().EndWith("1.keys");
        groups[1].Lines(80, everywhere: false).Count(line => line.Spans[0].Text is "+" or "-")
            .Should().BeInRange(1, 2, "the shared change is not shown again");
    }

    [Theory]
    [InlineData("status 0\n", "status 1\n", "0 errors\n", "1 errors\n")]
    [InlineData("$ a\n", "% a\n", "cost $\n", "cost %\n")]
    [InlineData("colour: yes\n", "colour: no\n", "password: yes\n", "password: no\n")]
    [InlineData("a took 5ms\n", "a took 6ms\n", "b took 5ms\n", "b took 6ms\n")]
    [InlineData("a file\n", "a files\n", "a dog\n", "a dogs\n")]
    [InlineData("a b\n", "a  b\n", "a c\n", "a  c\n")]
    [InlineData(null, "same\n", null, "same\n")]
    public void Changes_that_are_alike_by_chance_stay_apart(string? old, string @new, string? otherOld, string other) =>
        Members((old, @new), (otherOld, other)).Should().Equal("0", "1");

    [Fact]
    public void The_list_names_the_odd_edit_of_a_screen_that_also_has_the_shared_one() =>
        PendingFolder.Groups(("$ a\n", "ccc$ a\n"), (Screen(1, "|$ a\n|one"), Screen(1, "|ccc$ a\n|two")))
            .Select(group => group.Gist).Should().Contain("\"one\" becomes \"two\"");

    [Fact]
    public void Cursors_that_move_as_far_are_one_change() =>
        Members((Screen(3), Screen(6)), (Screen(10), Screen(13)), (Screen(3), Screen(7))).Should().Equal("01", "2");

    [Fact]
    public void Edits_that_are_made_in_the_same_goldens_are_one_decision_and_each_is_shown()
    {
        var old = string.Concat("abcdef".Select(letter => $"{letter}\n-\n"));

        var group = PendingFolder.Groups((old, old.ToUpperInvariant()), (old, old.ToUpperInvariant())).Single();

        Painter.Plain(group.Lines(80, everywhere: false)).Should().ContainAll("+A", "+B", "+C", "+D", "+E", "+F");
    }

    [Fact]
    public void A_received_file_that_no_longer_differs_is_still_decided() =>
        PendingFolder.Groups(("a\n", "a\n")).Single().Gist.Should().Be("no longer differs");

    private static string Screen(int column, string row = "|") =>
        $"=== screen: cursor at row 1, column {column} ===\n{row}\n";

    private static IEnumerable<string> Members(params (string?, string)[] pairs) => PendingFolder.Groups(pairs)
        .Select(group => string.Concat(group.Goldens.Select(golden => Path.GetFileName(golden.Files.Stem))));
}
