using System.Globalization;
using System.Text.RegularExpressions;

namespace Ccc.Mutation;

/// <summary>Reads which lines a unified diff covers.</summary>
internal static partial class Diff
{
    public enum Side
    {
        Old,
        New,
    }

    public static IEnumerable<Place> Lines(string diff, Side side)
    {
        var path = "";
        foreach (var line in diff.Split('\n'))
        {
            if (line.StartsWith("+++ b/", StringComparison.Ordinal))
            {
                path = line["+++ b/".Length..].Split('\t')[0];
            }
            else if (Hunk().Match(line) is { Success: true } hunk)
            {
                var range = hunk.Groups[side == Side.Old ? 1 : 2].Value.Split(',');
                var count = range is [_, var given] ? int.Parse(given, CultureInfo.InvariantCulture) : 1;
                foreach (var number in Enumerable.Range(int.Parse(range[0], CultureInfo.InvariantCulture), count))
                {
                    yield return new Place(path, number);
                }
            }
        }
    }

    [GeneratedRegex(@"^@@ -([\d,]+) \+([\d,]+) @@")]
    private static partial Regex Hunk();
}
