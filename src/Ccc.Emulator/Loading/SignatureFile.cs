using System.Text;

namespace Ccc.Emulator.Loading;

/// <summary>A test signature in the text form that Spike writes and riscv-arch-test compares.</summary>
internal static class SignatureFile
{
    public const int DefaultGranularity = 16;

    public static bool CouldBegin(string text) => text.All(c => char.IsAsciiHexDigit(c) || c is '\r' or '\n');

    /// <summary>Each line is <paramref name="granularity"/> bytes as one little-endian number, zero-filled.</summary>
    public static string Format(ReadOnlySpan<byte> signature, int granularity = DefaultGranularity)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(granularity);
        var text = new StringBuilder();
        var line = new byte[granularity];
        for (var start = 0; start < signature.Length; start += granularity)
        {
            Array.Clear(line);
            signature.Slice(start, Math.Min(granularity, signature.Length - start)).CopyTo(line);
            Array.Reverse(line);
            text.Append(Convert.ToHexStringLower(line)).Append('\n');
        }

        return text.ToString();
    }
}
