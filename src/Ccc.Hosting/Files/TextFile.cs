using System.Text;

namespace Ccc.Hosting;

/// <summary>
/// The one place where scripts and goldens become text. However an editor saved them (a byte-order mark, UTF-16,
/// CRLF, blanks at the ends of lines, no final newline), they read as the clean file does.
/// </summary>
internal static class TextFile
{
    private static readonly Encoding Utf8 = new UTF8Encoding(true, throwOnInvalidBytes: true);
    private static readonly Encoding Utf16 = new UnicodeEncoding(false, true, throwOnInvalidBytes: true);
    private static readonly Encoding Utf16Big = new UnicodeEncoding(true, true, throwOnInvalidBytes: true);

    // UTF-32's mark begins with UTF-16's, so it comes first.
    private static readonly Encoding[] Marked =
    [
        Utf8,
        new UTF32Encoding(false, true, throwOnInvalidCharacters: true),
        new UTF32Encoding(true, true, throwOnInvalidCharacters: true),
        Utf16,
        Utf16Big,
    ];

    public static string Read(string path, int limit) => Clean(Decode(path, HostFile.Read(path, limit)));

    /// <summary>Ends every line in LF, without blanks before it, and drops empty lines at the end.</summary>
    public static string Clean(string text)
    {
        var clean = new StringBuilder(text.Length + 1);
        var rest = text.AsSpan().TrimStart('\uFEFF').TrimEnd(" \t\r\n");
        while (!rest.IsEmpty)
        {
            var end = rest.IndexOfAny('\r', '\n');
            var line = end < 0 ? rest : rest[..end];
            clean.Append(line.TrimEnd(" \t")).Append('\n');
            rest = rest[line.Length..];

            // CRs before an LF are part of it: a file that was converted to CRLF twice has CR CR LF.
            // Without an LF, each CR ends a line of its own.
            var returns = rest.Length - rest.TrimStart('\r').Length;
            rest = rest[returns..];
            if (rest.StartsWith('\n'))
            {
                rest = rest[1..];
            }
            else if (returns > 1)
            {
                clean.Append('\n', returns - 1);
            }
        }

        return clean.ToString();
    }

    private static string Decode(string path, ReadOnlySpan<byte> bytes)
    {
        var encoding = Detect(bytes);
        try
        {
            var text = encoding.GetString(bytes);
            var zero = text.IndexOf('\0');
            return zero < 0 ? text : throw Undecodable(path, text[..zero], "holds a NUL byte");
        }
        catch (DecoderFallbackException error)
        {
            var lenient = Encoding.GetEncoding(encoding.CodePage);
            var before = lenient.GetString(bytes[..Math.Clamp(error.Index, 0, bytes.Length)]);
            var unknown = Convert.ToHexString(error.BytesUnknown ?? []);
            throw Undecodable(path, before, $"is not valid {encoding.WebName.ToUpperInvariant()} (0x{unknown})");
        }
    }

    private static Encoding Detect(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        // Without a mark, UTF-16 shows itself by the zero half of a first character that is ASCII.
        return bytes switch
        {
            [not 0, 0, ..] when bytes.Length % 2 == 0 => Utf16,
            [0, not 0, ..] when bytes.Length % 2 == 0 => Utf16Big,
            _ => Utf8,
        };
    }

    private static InputException Undecodable(string path, string before, string cause) =>
        new($"{path}:{Clean(before + '?').AsSpan().Count('\n')}: this line {cause}. Save the file as UTF-8 text.");
}
