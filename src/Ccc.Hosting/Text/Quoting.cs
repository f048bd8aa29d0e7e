using System.Buffers;
using System.Globalization;
using System.Text;

namespace Ccc.Hosting;

/// <summary>Text in a script: bare, or in double quotes with backslash escapes. Errors are FormatExceptions.</summary>
internal static class Quoting
{
    private const string EscapeLetters = "nrte\"\\";
    private const string EscapedCharacters = "\n\r\t\e\"\\";

    /// <summary>The bytes of an argument that takes the rest of its line.</summary>
    public static byte[] Unquote(string argument)
    {
        if (!argument.StartsWith('"'))
        {
            return Encoding.UTF8.GetBytes(argument);
        }

        var (bytes, rest) = ReadQuoted(argument);
        return rest.Length == 0
            ? bytes
            : throw new FormatException($"unexpected {Excerpt.Of(rest)} after the closing quote. "
                + (rest[0] == '#' ? "A comment needs a line of its own." : "Escape it as \\\"."));
    }

    public static string UnquoteText(string argument) => Encoding.UTF8.GetString(Unquote(argument));

    /// <summary>Splits off a first argument, which needs quotes to hold a space.</summary>
    public static (string First, string Others) SplitArgument(string arguments)
    {
        if (!arguments.StartsWith('"'))
        {
            return SplitWord(arguments);
        }

        var (bytes, rest) = ReadQuoted(arguments);
        return (Encoding.UTF8.GetString(bytes), rest);
    }

    public static (string First, string Others) SplitWord(string text)
    {
        var end = text.AsSpan().IndexOfAny(' ', '\t');
        return end < 0 ? (text, "") : (text[..end], text[end..].TrimStart(' ', '\t'));
    }

    public static string Quote(string text) => Quote(Encoding.UTF8.GetBytes(text));

    /// <summary>The quoted form that <see cref="Unquote"/> turns back into these bytes.</summary>
    public static string Quote(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder("\"");
        while (!bytes.IsEmpty)
        {
            var isValid = Rune.DecodeFromUtf8(bytes, out var rune, out var length) == OperationStatus.Done;
            var escape = rune.IsAscii ? EscapedCharacters.IndexOf((char)rune.Value) : -1;
            if (escape >= 0)
            {
                text.Append('\\').Append(EscapeLetters[escape]);
            }
            else if (isValid && !Rune.IsControl(rune))
            {
                text.Append(rune.ToString());
            }
            else
            {
                length = 1;
                text.Append(CultureInfo.InvariantCulture, $"\\x{bytes[0]:X2}");
            }

            bytes = bytes[length..];
        }

        return text.Append('"').ToString();
    }

    private static (byte[] Bytes, string Others) ReadQuoted(string argument)
    {
        var bytes = new List<byte>();
        var rest = argument.AsSpan(1);
        while (true)
        {
            var special = rest.IndexOfAny('"', '\\');
            if (special < 0 || rest[special..] is "\\")
            {
                throw new FormatException("the closing quote is missing.");
            }

            bytes.AddRange(Encoding.UTF8.GetBytes(rest[..special].ToString()));
            if (rest[special] == '"')
            {
                return ([.. bytes], rest[(special + 1)..].TrimStart(" \t").ToString());
            }

            rest = rest[(special + 1)..];
            bytes.Add(ReadEscape(ref rest));
        }
    }

    private static byte ReadEscape(ref ReadOnlySpan<char> rest)
    {
        if (rest is ['x', var high, var low, ..] && char.IsAsciiHexDigit(high) && char.IsAsciiHexDigit(low))
        {
            var value = byte.Parse(rest[1..3], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
            rest = rest[3..];
            return value;
        }

        var escape = EscapeLetters.IndexOf(rest[0]);
        if (escape < 0)
        {
            throw new FormatException($"unknown escape \\{rest[0]}. Use \\n, \\r, \\t, \\e, \\xNN, \\\" or \\\\.");
        }

        rest = rest[1..];
        return (byte)EscapedCharacters[escape];
    }
}
