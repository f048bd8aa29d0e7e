namespace Ccc.Hosting;

/// <summary>Finds the word that a typo was meant to be.</summary>
internal static class Spelling
{
    private const int MostEdits = 2;

    /// <summary>Returns <c> Did you mean "X"?</c>, or nothing when no word is close.</summary>
    public static string Suggest(string typo, IEnumerable<string> words)
    {
        var allowed = Math.Min(MostEdits, typo.Length / 2);
        var best = words
            .Where(word => Math.Abs(word.Length - typo.Length) <= allowed)
            .Select(word => (Word: word, Edits: Distance(typo.ToUpperInvariant(), word.ToUpperInvariant())))
            .Where(candidate => candidate.Edits <= allowed)
            .OrderBy(candidate => candidate.Edits)
            .FirstOrDefault();
        return best.Word is null ? "" : $" Did you mean \"{best.Word}\"?";
    }

    // Insertions, deletions, replacements and swaps of neighbours each count as one edit.
    private static int Distance(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var replace = edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(replace, Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1);
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[from.Length, to.Length];
    }
}
