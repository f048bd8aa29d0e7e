using System.Globalization;
using System.Text.RegularExpressions;
using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;

namespace Ccc.Testing.Review;

/// <summary>
/// What makes two changes the same, wherever they stand: the text that goes, the text that comes, and as much of the
/// surroundings as tells it from a coincidence. Two edits are the same change exactly when they are equal.
/// </summary>
internal readonly partial record struct Edit(string Removed, string Added, Edit.Anchor Where, string Beside = "")
{
    internal enum Anchor
    {
        /// <summary>Whole lines, which stand for themselves.</summary>
        Lines,

        /// <summary>Words that were replaced at the start of a line.</summary>
        LineStart,

        /// <summary>Words that were replaced further on, after the word in <see cref="Beside"/>.</summary>
        MidLine,

        /// <summary>Words that came or went before the word in <see cref="Beside"/>.</summary>
        Before,

        /// <summary>A screen's cursor, which moved as <see cref="Beside"/> says.</summary>
        Cursor,
    }

    /// <summary>
    /// The same edit read as text that came or went at the end of a word, as a longer prompt does after output that did
    /// not end its line. Null if it cannot be read so.
    /// </summary>
    public Edit? AsSuffix(string next) =>
        Where is not (Anchor.LineStart or Anchor.MidLine) ? null
        : Added.StartsWith(Removed, StringComparison.Ordinal) ? new("", Added[Removed.Length..], Anchor.Before, next)
        : Removed.StartsWith(Added, StringComparison.Ordinal) ? new(Removed[Added.Length..], "", Anchor.Before, next)
        : null;

    /// <summary>All that a change does, each edit with the word that follows it.</summary>
    public static IEnumerable<(Edit Edit, string Next)> In(Change change) => change.IsPair
        ? change.Rows.SelectMany(row => In(row.Old, row.New))
        : [(new Edit(Join(change.Old), Join(change.New), Anchor.Lines), "")];

    /// <summary>A few words that tell it from others in a list.</summary>
    public override string ToString() =>
        Where == Anchor.Cursor ? $"the cursor moves {Beside}"
        : Removed.Length == 0 ? $"adds {Quote(Added)}{Place}"
        : Added.Length == 0 ? $"removes {Quote(Removed)}{Place}"
        : $"{Quote(Removed)} becomes {Quote(Added)}";

    private string Place =>
        Where != Anchor.Before ? "" : Beside == "" ? " at a line's end" : $" before {Quote(Beside)}";

    private static IEnumerable<(Edit Edit, string Next)> In(string old, string @new)
    {
        if (CursorMove(old, @new) is { } move)
        {
            yield return (new Edit("", "", Anchor.Cursor, move), "");
            yield break;
        }

        var (left, right) = (WordDiff.Words(old), WordDiff.Words(@new));
        foreach (var block in Sequences.Differences(left, right))
        {
            var (removed, added) = (string.Concat(left[block.Old]), string.Concat(right[block.New]));

            // A blank before a blank says nothing of where it is.
            var isBlank = string.IsNullOrWhiteSpace(removed + added);
            var next = right.Skip(block.NewEnd).FirstOrDefault(word => !isBlank || word != " ") ?? "";
            var isAtStart = block.NewStart == 0 || (block.NewStart == 1 && @new[0] == GoldenWriter.RowPrefix);
            if (removed.Concat(added).All(char.IsAsciiDigit) || (HasDigit(removed) && HasDigit(added)))
            {
                // That 0 becomes 1 in two different lines is a coincidence.
                yield return (new Edit(old, @new, Anchor.Lines), "");
                yield break;
            }

            yield return removed.Length == 0 || added.Length == 0
                ? (new Edit(removed, added, Anchor.Before, next), next)
                : isAtStart ? (new Edit(removed, added, Anchor.LineStart), next)
                : (new Edit(removed, added, Anchor.MidLine, WordBefore(right, block.NewStart)), next);
        }
    }

    // That "yes" becomes "no" is one change only where it answers the same question.
    private static string WordBefore(string[] words, int index) =>
        words.Take(index).LastOrDefault(word => word.Any(char.IsLetter)) ?? "";

    private static bool HasDigit(string text) => text.Any(char.IsAsciiDigit);

    // Null unless the lines are screens' markers that differ in nothing but where the cursor is.
    private static string? CursorMove(string old, string @new)
    {
        var (from, to) = (ScreenMarker().Match(old), ScreenMarker().Match(@new));
        if (!from.Success || !to.Success || from.Groups["words"].Value != to.Groups["words"].Value)
        {
            return null;
        }

        string?[] moves = [Move("row", "up", "down"), Move("column", "left", "right")];
        return string.Join(" and ", moves.OfType<string>());

        string? Move(string axis, string back, string forward) => (Number(to, axis) - Number(from, axis)) switch
        {
            0 => null,
            var distance => $"{(distance < 0 ? back : forward)} by {Math.Abs(distance)}",
        };

        static int Number(Match marker, string axis) =>
            int.Parse(marker.Groups[axis].ValueSpan, CultureInfo.InvariantCulture);
    }

    private static string Join(string[] lines) => string.Concat(lines.Select(line => line + "\n"));

    private static string Quote(string text) =>
        text.Trim('\n') == "" && text != ""
            ? "an empty line"
            : $"\"{Painter.OneLine(Excerpt.Of(text.TrimEnd('\n'), 30))}\"";

    [GeneratedRegex(@"^=== screen: (?<words>.*) row (?<row>[1-9][0-9]{0,5}), column (?<column>[1-9][0-9]{0,5}) ===$")]
    private static partial Regex ScreenMarker();
}
