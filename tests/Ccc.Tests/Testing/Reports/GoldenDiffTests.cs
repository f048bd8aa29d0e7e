using Ccc.Testing.Reports;
using CsCheck;

namespace Ccc.Testing.Tests.Reports;

public class GoldenDiffTests
{
    private const string Screen = "=== screen: cursor at row 1, column 1 ===\n";

    [Fact]
    public void Changed_words_are_marked_among_three_lines_of_context() =>
        Plain("1\n2\n3\n4\nno such file<BS>\n6\n7\n8\n9\n", "1\n2\n3\n4\nno such folder<CR>\n6\n7\n8\n9\n")
            .Should().Be("""
            @@ line 2 @@
             2
             3
             4
            -no such file<BS>
                     ^^^^^^^^
            +no such folder<CR>
                     ^^^^^^^^^^
             6
             7
             8
            """);

    [Fact]
    public void Changes_far_apart_get_a_heading_each() =>
        Plain(Numbers(1, 30), Numbers(2, 29) + "31\n").Split('\n').Where(line => line[0] != ' ')
            .Should().Equal("@@ line 1 @@", "-1", "@@ line 27 @@", "+31");

    [Fact]
    public void Colour_takes_the_place_of_carets() =>
        Painter.Paint(new GoldenDiff("a b\n", "a c\n").Lines(80), colour: true).Split('\n')[1..]
            .Should().Equal("\e[31m-a \e[0m\e[1;7;31mb\e[0m", "\e[32m+a \e[0m\e[1;7;32mc\e[0m");

    [Fact]
    public void Control_bytes_in_a_damaged_golden_are_spelled_out() =>
        Plain("\e[2J\ta\n", "b\n").Should().Contain("-<ESC>[2J<TAB>a");

    [Fact]
    public void A_tab_keeps_its_column_unless_it_is_what_changed() =>
        Plain("bin\tdev\nlibrary\told\na\tb\n", "bin\tdev\nlibrary\tnew\na b\nnew\tline\n").Should().Be("""
            @@ line 1 @@
             bin     dev
            -library old
                     ^^^
            +library new
                     ^^^
            -a<TAB>b
              ^^^^^
            +a b
              ^
            +new→    line
            """);

    [Fact]
    public void A_failure_cuts_a_long_new_line_and_says_so() =>
        Plain("", new string('x', 1000)).Should().EndWith("x…(501 more characters)");

    [Fact]
    public void Screens_stand_side_by_side() =>
        Plain(Screen + "|title\n|日本 one\n|end\n", Screen + "|title\n|日本 two\n~ 6-8: bold\n|end\n").Should().Be("""
            @@ line 1 @@
             === screen: cursor at row 1, column 1 ===
             golden        received
             |title        |title
            !|日本 one     |日本 two
                   ^^^           ^^^
            !              ~ 6-8: bold
                           ^^^^^^^^^^^
             |end          |end
            """);

    [Fact]
    public void Rows_that_are_empty_on_both_screens_are_counted_and_not_shown() =>
        Plain(Screen + "|\n|\n|\n|\n|a\n", Screen + "|\n|\n|\n|\n|b\n")
            .Should().Contain("received\n (4 empty rows)  (4 empty rows)\n!|a ");

    [Fact]
    public void A_narrow_terminal_shows_the_columns_that_changed()
    {
        var dots = new string('.', 50);

        var lines = Plain($"{Screen}|{dots}a{dots}\n", $"{Screen}|{dots}b{dots}\n", width: 45).Split('\n');

        lines.Should().OnlyContain(line => line.Length <= 45);
        lines.Should().ContainMatch("!*.a.*.b.*");
    }

    [Fact]
    public void Changes_too_far_apart_for_two_panes_stand_above_each_other()
    {
        var dots = new string('.', 50);

        Plain($"{Screen}|a{dots}a\n", $"{Screen}|b{dots}b\n", width: 60).Should().Contain($"\n-|a{dots}a\n");
    }

    [Fact]
    public void A_change_deep_in_a_long_line_is_shown()
    {
        var filler = string.Concat(Enumerable.Repeat("word ", 5000));

        Plain($"{filler}old {filler}\n", $"{filler}new {filler}\n").Should().Contain(" old ").And.Contain(" new ")
            .And.Subject.Length.Should().BeLessThan(2000);
    }

    [Fact]
    public void Goldens_that_differ_everywhere_are_compared_in_part_and_say_so() =>
        Plain(Numbers(1, 100_000), "other\n").Should().EndWith("too long to compare here; ccc review shows it");

    [Fact]
    public void Any_two_different_texts_show_a_change()
    {
        string[] lines = [Screen, "|a\n", "|\n", "|😀 b\n", "~ 1: bold\n", "~\n", "a\n", "\n", "=== output ===\n"];
        var text = Seeded.OneOf(lines).Array[0, 8].Select(parts => TextFile.Clean(string.Concat(parts)));
        Gen.Select(text, text, Gen.Int[1, 60]).Always(
            trial => trial.Item1 == trial.Item2
                || Plain(trial.Item1, trial.Item2, trial.Item3).Split('\n')
                    .Any(line => line is ['-' or '+' or '!', ..]),
            count: 1000);
    }

    private static string Numbers(int first, int count) =>
        string.Concat(Enumerable.Range(first, count).Select(number => $"{number}\n"));

    private static string Plain(string old, string @new, int width = GoldenDiff.AnyWidth) =>
        Painter.Plain(new GoldenDiff(old, @new).Lines(width));
}
