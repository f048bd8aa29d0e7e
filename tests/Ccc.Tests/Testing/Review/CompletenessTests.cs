using System.Globalization;
using Ccc.Testing.Reports;
using CsCheck;

namespace Ccc.Testing.Tests.Review;

/// <summary>Every byte in which two goldens differ appears in their review, wherever it lies.</summary>
public class CompletenessTests
{
    private const string Screen = "=== screen: cursor at row 1, column 1 ===\n";

    private static readonly string LongLine = string.Concat(Enumerable.Repeat("so long ", 150));
    private static readonly string ManyLines = string.Concat(Enumerable.Range(0, 2500).Select(n => $"{n % 1500}\n"));
    private static readonly string[] ShortParts = ["a", "b", "1", " x", "日", "😀", "<ESC>", "$ ls\n", "-", "+", "\n"];

    private static readonly string[] AllParts =
    [
        .. ShortParts, "\u0301", LongLine, "\n" + Screen, "\n" + Screen + "|one\n|\n|\n|\n|\n|two\n", "|\n",
        $"\n{Screen}|{new string('.', 130)}\n", "~ 1: bold\n",
    ];

    [Fact]
    public void The_text_of_a_review_is_a_patch_that_turns_the_golden_into_the_received_file() =>
        Pairs([.. ShortParts, ManyLines]).Always(
            pair => Apply(Painter.Plain(PendingFolder.Review(GoldenDiff.AnyWidth, pair)), pair.Old) == pair.New,
            count: 100);

    [Fact]
    public void Every_character_that_comes_or_goes_is_shown_so_in_screens_and_long_lines_at_any_width() =>
        Gen.Select(Pairs(AllParts), Gen.Int[1, 300]).Always(
            trial =>
            {
                var ((old, @new), width) = trial;
                var spans = PendingFolder.Review(width, (old, @new))
                    .SelectMany(line => line.Wrap(width))
                    .SelectMany(row => row.Spans)
                    .ToList();
                return Covers(spans.Where(span => span.Tone is Tone.Removed or Tone.RemovedWord), old, @new)
                    && Covers(spans.Where(span => span.Tone is Tone.Added or Tone.AddedWord), @new, old);
            },
            count: 300);

    [Fact]
    public void A_character_planted_in_one_golden_is_shown_among_the_changes_that_many_share()
    {
        var text = Text([.. AllParts, ManyLines]).Select(body => "$ ls\n" + body);
        Gen.Select(text.Array[2, 4], Gen.Double.Unit.Array[3], Gen.Int[20, 200]).Always(
            trial =>
            {
                var (olds, places, width) = trial;
                var news = Array.ConvertAll(olds, old => old.Replace("$ ", "new$ ", StringComparison.Ordinal));
                news[^1] = places.Zip("αβγ").Aggregate(news[^1], (body, mark) => Plant(body, mark.First, mark.Second));
                var pairs = olds.Zip(news, (old, @new) => ((string?)old, @new));
                var diffs = Painter.Plain(PendingFolder.Review(width, pairs));
                return "αβγ".All(diffs[diffs.IndexOf("[1/", StringComparison.Ordinal)..].Contains);
            },
            count: 50);
    }

    [Fact]
    public void A_second_change_4000_lines_down_or_800_characters_along_is_shown()
    {
        var old = $"first {LongLine} along\n{ManyLines}{ManyLines}down\n";
        var @new = $"FIRST {LongLine} ALONG\n{ManyLines}{ManyLines}DOWN\n";

        Painter.Plain(PendingFolder.Review(80, (old, @new))).Should()
            .Match("*+FIRST so*…(* unchanged characters)…* ALONG\n*@@ line 4999 @@\n*-down\n+DOWN\n");
    }

    [Fact]
    public void Goldens_that_differ_in_every_other_line_are_compared_whole()
    {
        var old = string.Concat(Enumerable.Range(0, 20_000).Select(n => $"same {n}\nold {n}\n"));

        new Comparison(old, old.Replace("old", "new", StringComparison.Ordinal)).Changes
            .Should().HaveCount(20_000).And.OnlyContain(change => change.IsPair && change.Line % 2 == 0);
    }

    private static Gen<string> Text(string[] parts) =>
        Seeded.OneOf(parts).Array[0, 16].Select(chosen => TextFile.Clean(string.Concat(chosen)));

    // Two texts that have most of their parts in common.
    private static Gen<(string Old, string New)> Pairs(string[] parts) =>
        Gen.Select(Seeded.OneOf(parts), Gen.Int[0, 5]).Array[0, 24].Select(chosen => (
            TextFile.Clean(string.Concat(chosen.Where(part => part.Item2 != 0).Select(part => part.Item1))),
            TextFile.Clean(string.Concat(chosen.Where(part => part.Item2 != 1).Select(part => part.Item1)))));

    private static string Plant(string text, double place, char mark)
    {
        var index = (int)(place * (text.Length - 1));
        return text.Insert(char.IsLowSurrogate(text[index]) ? index - 1 : index, $"{mark}");
    }

    // Whether the spans hold each character at least as often as one text has it more than the other.
    private static bool Covers(IEnumerable<Span> spans, string text, string other)
    {
        var shown = string.Concat(spans.Select(span => span.Text));
        return text.Distinct().Where(letter => letter != '\n')
            .All(letter => shown.AsSpan().Count(letter) >= text.AsSpan().Count(letter) - other.AsSpan().Count(letter));
    }

    // What patch(1) does. Carets are dropped, and a line that is not where the review says makes the result wrong.
    private static string Apply(string review, string old)
    {
        var source = new Queue<string>(old.Split('\n')[..^1]);
        var result = new List<string>();
        foreach (var line in review.Split('\n').Where(line => !line.Contains('^', StringComparison.Ordinal)))
        {
            var start = line.Split(' ') is ["@@", "line", var number, "@@"] ? number : "0";
            while (result.Count + 1 < int.Parse(start, CultureInfo.InvariantCulture))
            {
                result.Add(source.Dequeue());
            }

            if (line is ['-' or ' ', ..] && source.Dequeue() != line[1..])
            {
                return "misplaced";
            }

            result.AddRange(line is ['+' or ' ', ..] ? [line[1..]] : []);
        }

        return string.Concat(result.Concat(source).Select(line => line + "\n"));
    }
}
