using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Ccc.Disk;

/// <summary>
/// The rules for file names and paths inside an image. A name is any bytes. In a string, each byte that is not part
/// of valid UTF-8 stands as a lone surrogate, U+DC80 to U+DCFF, so that no two names become one.
/// </summary>
internal static class Names
{
    public const int MaxNameBytes = 255;
    public const int MaxPathBytes = 4095;

    private const int RawByte = 0xDC00;

    public static string Join(string folder, string name) => $"{folder.TrimEnd('/')}/{name}";

    public static string[] Split(string path) => path.Split('/', StringSplitOptions.RemoveEmptyEntries);

    public static string Last(string path) => Split(path) is [.., var last] ? last : "";

    public static bool IsUtf8(string name) => Utf8.IsValid(Encode(name));

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var text = new char[bytes.Length];
        var length = 0;
        while (true)
        {
            Utf8.ToUtf16(bytes, text.AsSpan(length), out var read, out var written, replaceInvalidSequences: false);
            length += written;
            if (read == bytes.Length)
            {
                return new string(text, 0, length);
            }

            text[length++] = (char)(RawByte + bytes[read]);
            bytes = bytes[(read + 1)..];
        }
    }

    public static byte[] Encode(ReadOnlySpan<char> text)
    {
        var bytes = new byte[Encoding.UTF8.GetMaxByteCount(text.Length)];
        var length = 0;
        while (true)
        {
            Utf8.FromUtf16(text, bytes.AsSpan(length), out var read, out var written, replaceInvalidSequences: false);
            length += written;
            if (read == text.Length)
            {
                return bytes.AsSpan(0, length).ToArray();
            }

            // Any other lone surrogate comes from Windows, and becomes a byte that UTF-8 never holds.
            bytes[length++] = text[read] is >= '\uDC80' and <= '\uDCFF' ? (byte)(text[read] - RawByte) : byte.MaxValue;
            text = text[(read + 1)..];
        }
    }

    /// <summary>The bytes of one name, if a directory can hold it. An error names the whole path.</summary>
    public static byte[] Encode(string name, string path)
    {
        var bytes = Encode(name);
        if (bytes.Length > MaxNameBytes)
        {
            throw DiskException.At(path, $"a name is longer than {MaxNameBytes} bytes");
        }

        return name.Contains('\0') ? throw DiskException.At(path, "a name holds a NUL character") : bytes;
    }

    /// <summary>
    /// Shows control characters and stray bytes as <c>\xNN</c>, so that a name can neither break a line nor drive a
    /// terminal.
    /// </summary>
    public static string Printable(string name)
    {
        var text = new StringBuilder();
        for (var rest = name.AsSpan(); !rest.IsEmpty;)
        {
            var isValid = Rune.DecodeFromUtf16(rest, out var rune, out var length) == OperationStatus.Done;
            if (isValid && !Rune.IsControl(rune))
            {
                text.Append(rest[..length]);
            }
            else
            {
                foreach (var value in Encode(rest[..length]))
                {
                    text.Append(CultureInfo.InvariantCulture, $"\\x{value:X2}");
                }
            }

            rest = rest[length..];
        }

        return text.ToString();
    }
}
