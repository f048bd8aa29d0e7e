namespace Ccc.Testing.Reports;

/// <summary>
/// Among neighbouring lines that all changed, finds which new line each old one became, so that one added line does not
/// put the word-by-word comparison of the others out of step. A screen counts as one line, and pairs with a screen.
/// </summary>
internal static class Pairing
{
    /// <summary>Beyond this many candidate pairs, lines are taken in the order in which they stand.</summary>
    private const int MostCandidates = 40_000;

    /// <summary>Each of the lines is in just one of the parts, in order.</summary>
    public static IEnumerable<(string[] Old, string[] New, bool IsPair)> Of(string[] old, string[] @new)
    {
        var (left, right) = (0, 0);
        var partners = (long)old.Length * @new.Length <= MostCandidates ? Partners(old, @new) : [];
        foreach (var (nextLeft, nextRight) in partners.Append((old.Length, @new.Length)))
        {
            foreach (var part in InOrder(old[left..nextLeft], @new[right..nextRight]))
            {
                yield return part;
            }

            if (nextLeft < old.Length)
            {
                yield return ([old[nextLeft]], [@new[nextRight]], true);
            }

            (left, right) = (nextLeft + 1, nextRight + 1);
        }
    }

    private static IEnumerable<(string[] Old, string[] New, bool IsPair)> InOrder(string[] old, string[] @new) =>
        old.Length == @new.Length
            ? old.Zip(@new, (left, right) => (new[] { left }, new[] { right }, AreOfOneKind(left, right)))
            : [(old, @new, false)];

    // The pairs, in order, whose likenesses have the greatest sum.
    private static List<(int Left, int Right)> Partners(string[] old, string[] @new)
    {
        var best = new double[old.Length + 1, @new.Length + 1];
        for (var left = old.Length - 1; left >= 0; left--)
        {
            for (var right = @new.Length - 1; right >= 0; right--)
            {
                var apart = Math.Max(best[left + 1, right], best[left, right + 1]);
                best[left, right] = Math.Max(apart, best[left + 1, right + 1] + Likeness(old[left], @new[right]));
            }
        }

        var pairs = new List<(int, int)>();
        for (int left = 0, right = 0; best[left, right] > 0;)
        {
            if (best[left, right] == best[left + 1, right])
            {
                left++;
            }
            else if (best[left, right] == best[left, right + 1])
            {
                right++;
            }
            else
            {
                pairs.Add((left++, right++));
            }
        }

        return pairs;
    }

    // How much of two lines is a common start and end, or 0 if that is less than half of the shorter.
    private static double Likeness(string old, string @new)
    {
        var shorter = Math.Min(old.Length, @new.Length);
        var common = old.AsSpan().CommonPrefixLength(@new);
        for (var back = 1; common < shorter && old[^back] == @new[^back]; back++)
        {
            common++;
        }

        var isAlike = AreOfOneKind(old, @new) && common > 0 && (2 * common >= shorter || Change.StartsScreen(old));
        return isAlike ? (double)common / Math.Max(old.Length, @new.Length) : 0;
    }

    private static bool AreOfOneKind(string old, string @new) => Change.StartsScreen(old) == Change.StartsScreen(@new);
}
