using System.Text;
using System.Text.RegularExpressions;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Sessions;

/// <summary>
/// Something to look for in the guest's output. Carriage returns there are skipped unless the pattern names one,
/// so that <c>\n</c> and <c>$</c> match a line end of either kind.
/// </summary>
internal abstract class Pattern
{
    private const byte Return = (byte)'\r';

    public static TextPattern Text(byte[] bytes) =>
        bytes.Length > 0 ? new TextPattern(bytes) : throw new FormatException("the text to look for is empty.");

    /// <summary>A script's expression. It runs in linear time, so it needs no timeout on the host's clock.</summary>
    public static Pattern Expression(string expression)
    {
        try
        {
            return Expression(new Regex(expression, RegexOptions.Multiline | RegexOptions.NonBacktracking));
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new FormatException($"cannot use this regular expression. {error.Message}");
        }
    }

    public static Pattern Expression(Regex regex) => new RegexPattern(regex);

    /// <summary>Returns the offset just past the first match, or -1.</summary>
    /// <param name="output">The output since the last match or key.</param>
    /// <param name="searched">How much of it an earlier call has searched in vain.</param>
    public abstract int Find(ReadOnlySpan<byte> output, int searched);

    internal sealed class TextPattern(byte[] bytes) : Pattern
    {
        private readonly bool _skipsReturns = !bytes.Contains(Return);

        public override int Find(ReadOnlySpan<byte> output, int searched)
        {
            for (var end = searched + 1; end <= output.Length; end++)
            {
                if (Ends(output[..end]))
                {
                    return end;
                }
            }

            return -1;
        }

        /// <summary>Whether the last byte of the output completes a match.</summary>
        public bool Ends(ReadOnlySpan<byte> output)
        {
            for (var index = bytes.Length - 1; index >= 0; index--)
            {
                if (output.IsEmpty || output[^1] != bytes[index])
                {
                    return false;
                }

                output = _skipsReturns ? output[..^1].TrimEnd(Return) : output[..^1];
            }

            return true;
        }

        public override string ToString() => Quoting.Quote(bytes);
    }

    private sealed class RegexPattern(Regex regex) : Pattern
    {
        private readonly bool _skipsReturns = !regex.ToString().Contains(@"\r", StringComparison.Ordinal);

        public override int Find(ReadOnlySpan<byte> output, int searched)
        {
            var start = Math.Max(0, searched - Limits.RegexWindowBytes);
            var text = Encoding.UTF8.GetString(output[start..]);
            text = _skipsReturns ? text.Replace("\r", "", StringComparison.Ordinal) : text;

            // Where the window cuts a line, its first character is only context, so that ^ cannot match there.
            var match = regex.Match(text, start > 0 && text.Length > 0 ? 1 : 0);
            return match.Success ? start + BytesIn(output[start..], match.Index + match.Length) : -1;
        }

        public override string ToString() => $"/{regex}/";

        private int BytesIn(ReadOnlySpan<byte> output, int characters)
        {
            var offset = 0;
            while (characters > 0)
            {
                Rune.DecodeFromUtf8(output[offset..], out var rune, out var length);
                characters -= _skipsReturns && rune.Value == Return ? 0 : rune.Utf16SequenceLength;
                offset += length;
            }

            return offset;
        }
    }
}
