using System.Globalization;
using Ccc.Terminal;

namespace Ccc.Testing.Scripts;

/// <summary>What follows <c>press</c>: key names or single characters, each with an optional <c>*COUNT</c>.</summary>
internal static class KeyList
{
    /// <exception cref="FormatException">A name is unknown, or a count is out of range.</exception>
    public static byte[] Parse(string list, KeyModes modes = default)
    {
        var bytes = new List<byte>();
        foreach (var word in list.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            var star = word.LastIndexOf('*');
            var key = BytesOf(star > 0 ? word[..star] : word, modes);
            for (var count = star > 0 ? ParseCount(word[(star + 1)..]) : 1; count > 0; count--)
            {
                bytes.AddRange(key);
            }

            CheckLength(bytes.Count);
        }

        return [.. bytes];
    }

    public static void CheckLength(long typedBytes)
    {
        if (typedBytes > Limits.TypedBytes)
        {
            throw new FormatException($"the script types more than the limit of {Limits.TypedBytes / Limits.MiB} MiB.");
        }
    }

    private static byte[] BytesOf(string name, KeyModes modes)
    {
        if (Keys.TryGetBytes(name, out var bytes, modes))
        {
            return bytes;
        }

        var hint = name.ToUpperInvariant() switch
        {
            "RETURN" => " Did you mean \"Enter\"?",
            "ESCAPE" => " Did you mean \"Esc\"?",
            _ => Spelling.Suggest(name, Keys.Names.Concat(Keys.Names.Select(key => $"Alt+{key}"))),
        };
        throw new FormatException($"unknown key {Quoting.Quote(Excerpt.Of(name))}.{hint}");
    }

    private static int ParseCount(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
        && count is >= 1 and <= Limits.KeyRepeats
            ? count
            : throw new FormatException(
                $"{Quoting.Quote(Excerpt.Of(text))} is not a repeat count from 1 to the limit of {Limits.KeyRepeats}.");
}
