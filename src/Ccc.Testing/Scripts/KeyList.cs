using System.Globalization;
using System.Text;
using Ccc.Terminal;

namespace Ccc.Testing.Scripts;

/// <summary>What follows <c>press</c>: key names or single characters, each with an optional <c>*COUNT</c>.</summary>
internal static class KeyList
{
    /// <exception cref="FormatException">A name is unknown, or a count is out of range.</exception>
    public static byte[] Parse(string list)
    {
        var bytes = new List<byte>();
        foreach (var word in list.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            var star = word.LastIndexOf('*');
            var key = BytesOf(star > 0 ? word[..star] : word);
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

    private static byte[] BytesOf(string name)
    {
        if (Keys.TryGetBytes(name, out var bytes))
        {
            return bytes;
        }

        if (Rune.TryGetRuneAt(name, 0, out var rune) && rune.Utf16SequenceLength == name.Length)
        {
            return Encoding.UTF8.GetBytes(name);
        }

        var hint = name.ToUpperInvariant() switch
        {
            "RETURN" => " Did you mean \"Enter\"?",
            "ESCAPE" => " Did you mean \"Esc\"?",
            _ => Spelling.Suggest(name, Keys.Names),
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
