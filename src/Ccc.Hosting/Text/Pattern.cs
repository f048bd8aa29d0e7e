using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Ccc.Hosting;

/// <summary>
/// Something to look for in the guest's output. Carriage returns there are skipped unless the pattern names one,
/// so that <c>\n</c> and <c>$</c> match a line end of either kind.
/// </summary>
internal abstract class Pattern
{
    private const byte Return = (byte)'\r';

    /// <summary>Whether it names what a person cannot see, and so is sought in the bytes as they were sent.</summary>
    public abstract bool IsRaw { get; }

    public static TextPattern Text(byte[] bytes) =>
        bytes.Length > 0 ? new TextPattern(bytes) : throw new FormatException("the text to look for is empty.");

    /// <summary>Finds the first match that starts at or after <paramref name="from"/>.</summary>
    /// <param name="text">The output, or what it shows, as <see cref="IsRaw"/> says.</param>
    /// <param name="from">What comes before this is only context.</param>
    /// <param name="searched">How much of the text an earlier call has searched in vain.</param>
    public abstract (int Start, int End)? Find(ReadOnlySpan<byte> text, int from = 0, int searched = 0);

    internal sealed class TextPattern(byte[] bytes) : Pattern
    {
        private readonly bool _skipsReturns = !bytes.Contains(Return);

        public override bool IsRaw { get; } =
            !Utf8.IsValid(bytes) || Encoding.UTF8.GetString(bytes).Any(IsUnseen);

        public override (int Start, int End)? Find(ReadOnlySpan<byte> text, int from = 0, int searched = 0)
        {
            for (var end = Math.Max(from, searched) + 1; end <= text.Length; end++)
            {
                if (text[end - 1] == bytes[^1] && StartOfEnding(text[from..end]) is { } start)
                {
                    return (from + start, end);
                }
            }

            return null;
        }

        /// <summary>Whether the last byte of the text completes a match.</summary>
        public bool Ends(ReadOnlySpan<byte> text) => StartOfEnding(text) is not null;

        public override string ToString() => Quoting.Quote(bytes);

        /// <summary>The characters that begin, end or cancel an escape sequence, or that a terminal drops.</summary>
        private static bool IsUnseen(char letter) => letter is '\e' or '\x18' or '\x1A' or (>= '\x7F' and <= '\x9F');

        private int? StartOfEnding(ReadOnlySpan<byte> text)
        {
            for (var index = bytes.Length - 1; index >= 0; index--)
            {
                if (text.IsEmpty || text[^1] != bytes[index])
                {
                    return null;
                }

                text = _skipsReturns && index > 0 ? text[..^1].TrimEnd(Return) : text[..^1];
            }

            return text.Length;
        }
    }

    internal sealed class RegexPattern(Regex regex, bool mayBeRaw = true) : Pattern
    {
        private readonly bool _skipsReturns = !Expressions.Names(regex.ToString(), '\r');

        public override bool IsRaw { get; } = mayBeRaw && Expressions.Names(regex.ToString(), '\e');

        public Regex Regex => regex;

        public override (int Start, int End)? Find(ReadOnlySpan<byte> text, int from = 0, int searched = 0)
        {
            // The character before the window is context, so that ^ cannot match where the window cuts a line.
            var start = Math.Max(from, searched - Limits.RegexWindowBytes);
            var context = start == 0 || text[start - 1] == '\n' ? "" : Context(text[start - 1]);
            var match = regex.Match(context + Decode(text, start), context.Length);
            return match.Success ? Locate(text, start, match.Index - context.Length, match.Length) : null;
        }

        /// <summary>Every match that is not empty.</summary>
        public List<(int Start, int End)> FindAll(ReadOnlySpan<byte> text)
        {
            var found = new List<(int Start, int End)>();
            var (offset, characters) = (0, 0);
            foreach (var match in regex.EnumerateMatches(Decode(text, 0)))
            {
                if (match.Length > 0)
                {
                    found.Add(Locate(text, offset, match.Index - characters, match.Length));
                    (offset, characters) = (found[^1].End, match.Index + match.Length);
                }
            }

            return found;
        }

        public override string ToString() => $"/{Excerpt.Of(regex.ToString())}/";

        private static string Context(byte previous) => char.IsAscii((char)previous) ? $"{(char)previous}" : "?";

        /// <summary>Whether a line is written over after this carriage return, as a progress line is.</summary>
        private static bool StartsLine(ReadOnlySpan<byte> text, int index) =>
            text[index..] is [Return, not (Return or (byte)'\n'), ..]
            && text[..index].TrimEnd(Return) is [.., not (byte)'\n'];

        private bool IsSkipped(ReadOnlySpan<byte> text, int index) =>
            _skipsReturns && text[index..] is [Return, ..] && !StartsLine(text, index);

        private string Decode(ReadOnlySpan<byte> text, int start)
        {
            var decoded = new StringBuilder();
            while (_skipsReturns && text[start..].IndexOf(Return) is >= 0 and var length)
            {
                decoded.Append(Encoding.UTF8.GetString(text.Slice(start, length)));
                decoded.Append(StartsLine(text, start + length) ? "\n" : "");
                start += length + 1;
            }

            return decoded.Append(Encoding.UTF8.GetString(text[start..])).ToString();
        }

        private (int Start, int End) Locate(ReadOnlySpan<byte> text, int offset, int skipped, int length)
        {
            var start = Skip(text, offset, skipped);
            while (length > 0 && IsSkipped(text, start))
            {
                start++;
            }

            return (start, Skip(text, start, length));
        }

        private int Skip(ReadOnlySpan<byte> text, int offset, int characters)
        {
            while (characters > 0 && offset < text.Length)
            {
                Rune.DecodeFromUtf8(text[offset..], out var rune, out var length);
                characters -= IsSkipped(text, offset) ? 0 : rune.Utf16SequenceLength;
                offset += length;
            }

            return offset;
        }
    }
}
