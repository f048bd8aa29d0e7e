using System.Buffers;
using System.Text;

namespace Ccc.Testing.Goldens;

/// <summary>
/// How a golden spells what a text file cannot show, such as <c>&lt;ESC&gt;</c>. This is a stored format:
/// the lists below are fixed, and must not follow the runtime's Unicode tables.
/// </summary>
internal static class Escapes
{
    /// <summary>Ends a line that was only broken to keep it short.</summary>
    public const string Fold = "<+>";

    private const int LongestEscape = 8;

    private static readonly Dictionary<int, string> Names = new()
    {
        [0x00] = "<NUL>",
        [0x07] = "<BEL>",
        [0x08] = "<BS>",
        [0x09] = "<TAB>",
        [0x0A] = "<LF>",
        [0x0D] = "<CR>",
        [0x1B] = "<ESC>",
        [0x20] = "<SP>",
        [0x3C] = "<LT>",
        [0x7F] = "<DEL>",
    };

    public static string Byte(byte value) => Names.GetValueOrDefault(value) ?? $"<x{value:X2}>";

    /// <summary>Spells the first character of some bytes.</summary>
    /// <param name="bytes">What is left of a line, without its line end.</param>
    /// <param name="length">How many bytes that character took.</param>
    /// <returns>Its escape, or null when it stands for itself.</returns>
    public static string? First(ReadOnlySpan<byte> bytes, out int length)
    {
        if (Rune.DecodeFromUtf8(bytes, out var rune, out length) != OperationStatus.Done)
        {
            length = 1;
            return Byte(bytes[0]);
        }

        var needsEscape = IsInvisible(rune.Value)
            || (length == bytes.Length && IsBlank(rune.Value))
            || (rune.Value == '<' && LengthAtStart(bytes) > 0);
        if (!needsEscape)
        {
            return null;
        }

        return rune.IsAscii ? Byte(bytes[0]) : $"<U+{rune.Value:X4}>";
    }

    /// <summary>Spells one line of text.</summary>
    public static string Line(string text)
    {
        var spelled = new StringBuilder();
        for (ReadOnlySpan<byte> rest = Encoding.UTF8.GetBytes(text); !rest.IsEmpty;)
        {
            spelled.Append(First(rest, out var length) ?? Encoding.UTF8.GetString(rest[..length]));
            rest = rest[length..];
        }

        return spelled.ToString();
    }

    /// <summary>Makes any text safe to show on a terminal or in XML. This spelling cannot be read back.</summary>
    public static string Visible(string text)
    {
        var visible = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            visible.Append(rune.Value != '\n' && IsInvisible(rune.Value) ? Line(rune.ToString()) : rune.ToString());
        }

        return visible.ToString();
    }

    /// <summary>The length of the escape that the text starts with, or 0.</summary>
    public static int LengthAtStart(ReadOnlySpan<char> text)
    {
        if (text is not ['<', ..])
        {
            return 0;
        }

        var escape = text[..(text[..Math.Min(text.Length, LongestEscape)].IndexOf('>') + 1)];
        var isEscape = escape switch
        {
            ['<', 'x', _, _, '>'] => IsHex(escape[2..^1]),
            ['<', 'U', '+', _, _, _, _, '>'] => IsHex(escape[3..^1]),
            _ => escape is Fold || Names.ContainsValue(escape.ToString()),
        };
        return isEscape ? escape.Length : 0;
    }

    private static int LengthAtStart(ReadOnlySpan<byte> bytes) =>
        LengthAtStart(Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, LongestEscape)]));

    private static bool IsHex(ReadOnlySpan<char> digits)
    {
        foreach (var digit in digits)
        {
            if (!char.IsAsciiHexDigitUpper(digit))
            {
                return false;
            }
        }

        return true;
    }

    // Controls but tab, and the marks that have no width, break lines or reorder the text around them.
    private static bool IsInvisible(int code) => code
        is (< 0x20 and not '\t')
        or (>= 0x7F and <= 0x9F)
        or 0xAD or 0x061C or 0x200B or 0x200E or 0x200F
        or (>= 0x2028 and <= 0x202E)
        or (>= 0x2060 and <= 0x2069)
        or 0xFEFF or 0xFFFE or 0xFFFF;

    // What an editor may trim from the end of a line.
    private static bool IsBlank(int code) =>
        code is ' ' or '\t' or 0xA0 or 0x1680 or (>= 0x2000 and <= 0x200A) or 0x202F or 0x205F or 0x3000;
}
