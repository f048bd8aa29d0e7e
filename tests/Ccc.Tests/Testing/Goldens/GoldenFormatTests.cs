using System.Text;
using System.Text.RegularExpressions;
using Ccc.Testing.Goldens;
using Ccc.Testing.Sessions;
using CsCheck;

namespace Ccc.Testing.Tests.Goldens;

/// <summary>The stored format, as docs/goldens.md gives it. A change here breaks every user's goldens.</summary>
public partial class GoldenFormatTests
{
    private const string End = "=== end: waiting ===\n";

    // Pieces that can be mistaken for the format's own marks, or that an editor would change.
    private static readonly string[] Awkward =
    [
        "\r", "\n", "\r\n", "\r\n", " ", "\t", "\e", "\e[1;1H",
        "<", ">", "ESC", "<ESC>", "<LT>", "<+>", "<LF>", "<x41>", "<U+0041>", "x", "41",
        "=== ", " ===", "=== output ===", "=== screen: cursor at row 1, column 1 ===", "=== end: waiting ===",
        "; lines end in LF", "|", "~", "\\", "é", "😀", "\u00A0", "\u0085", "\u2028", "\uFEFF", "\uFFFD", new('a', 60),
    ];

    private static readonly Gen<byte[]> Stream = Gen
        .Frequency((9, Seeded.OneOf(Awkward).Select(Encoding.UTF8.GetBytes)), (1, Gen.Byte.Array[1, 3]))
        .Array[0, 30]
        .Select(pieces => pieces.SelectMany(piece => piece).ToArray());

    [Theory]
    [InlineData("", "")]
    [InlineData("a\r\nb\r\n", "a\nb\n\n")]
    [InlineData("a\r\nb", "a\nb\n")]
    [InlineData("a\r\nb\nc\r\n", "a\nb<LF>\nc\n\n")]
    [InlineData("a  \r\n$ ", "a <SP>\n$<SP>\n")]
    [InlineData("a\tb\t", "a\tb<TAB>\n")]
    [InlineData("\e[0m\b\a\0\r\x7F\x01", "<ESC>[0m<BS><BEL><NUL><CR><DEL><x01>\n")]
    [InlineData(@"a\n <DIR> <é> ┌─┐ --- a ---", @"a\n <DIR> <é> ┌─┐ --- a ---" + "\n")]
    [InlineData("<ESC> <x1B> <+>", "<LT>ESC> <LT>x1B> <LT>+>\n")]
    [InlineData("=== hidden ===", "<x3D>== hidden ===\n")]
    [InlineData("\uFEFFa\u202Eb\u00A0c\u00A0", "<U+FEFF>a<U+202E>b\u00A0c<U+00A0>\n")]
    public void Output_is_spelled_as_documented(string output, string expected) =>
        GoldenOf(Encoding.UTF8.GetBytes(output)).Should().Be(expected + End);

    [Fact]
    public void Invalid_UTF8_is_spelled_byte_by_byte() =>
        GoldenOf([0xC3, 0x28, 0xED, 0xA0, 0x80, 0xFF]).Should().Be("<xC3>(<xED><xA0><x80><xFF>\n" + End);

    [Fact]
    public void A_guest_that_ends_lines_in_LF_gets_no_marks_either() =>
        GoldenOf("a\nb\r\nc\n"u8).Should().Be("a\nb<CR>\nc\n\n=== end: waiting; lines end in LF ===\n");

    [Fact]
    public void A_long_line_folds_before_a_cursor_position()
    {
        var row = new string('#', 60);

        GoldenOf(Encoding.UTF8.GetBytes($"a\e[H{row}\e[2;1Hb")).Should().Be($"a<ESC>[H{row}<+>\n<ESC>[2;1Hb\n" + End);
    }

    [Fact]
    public void Events_stand_between_the_bytes()
    {
        var terminal = new Setup().NewTerminal();
        terminal.Write("a \e[1;31mred\e[0m\n\n\e[44m \e[?25l"u8);
        var transcript = new Transcript();
        transcript.Append("one"u8);
        transcript.Add(new TranscriptEvent.Visibility(3, Hidden: true));
        transcript.Append("secret"u8);
        transcript.Add(new TranscriptEvent.Screen(9, ScreenShot.Of(terminal), Colour: true, null));
        transcript.Add(new TranscriptEvent.Screen(9, ScreenShot.Of(terminal), Colour: false, null));
        transcript.Add(new TranscriptEvent.Visibility(9, Hidden: false));
        transcript.Append("two"u8);
        transcript.Add(new TranscriptEvent.Reboot(12, Endings.Halted(3)));
        transcript.Append("three"u8);
        transcript.AddTrace("PC=0x80000000");

        transcript.ToGolden(Endings.AtPrompt).Should().Be("""
            one
            === hidden ===
            === screen: cursor hidden at row 3, column 2 ===
            |a red
            ~ 3-5: bold fg=red
            |
            |
            ~ 1: bg=blue
            === screen: cursor hidden at row 3, column 2 ===
            |a red
            === output ===
            two
            === reboot: halted with exit code 3 ===
            three
            === trace ===
            PC=0x80000000
            === end: at the prompt ===

            """);
    }

    [Fact]
    public void Every_byte_can_be_read_back_so_no_two_streams_share_a_golden() => Stream.Array[1, 3].Always(
        stretches =>
        {
            var transcript = new Transcript();
            foreach (var (index, stretch) in stretches.Index())
            {
                if (index > 0)
                {
                    transcript.Add(new TranscriptEvent.Reboot(transcript.Length, null));
                }

                transcript.Append(stretch);
            }

            return ReadBack(transcript.ToGolden(Endings.Waiting)).SequenceEqual(stretches.Select(Convert.ToHexString));
        },
        count: 3000);

    [Fact]
    public void No_editor_has_a_reason_to_change_a_golden() => Stream.Always(
        bytes =>
        {
            var golden = GoldenOf(bytes);
            return TextFile.Clean(golden) == golden
                && golden.ReplaceLineEndings("\n") == golden
                && golden.Split('\n').All(line => line == line.TrimEnd());
        },
        count: 1000);

    private static string GoldenOf(ReadOnlySpan<byte> output)
    {
        var transcript = new Transcript();
        transcript.Append(output);
        return transcript.ToGolden(Endings.Waiting);
    }

    // Written from the documentation, and sharing nothing with the writer.
    private static IEnumerable<string> ReadBack(string golden)
    {
        var lineEnd = golden.EndsWith("; lines end in LF ===\n", StringComparison.Ordinal) ? "<LF>" : "<CR><LF>";
        var text = new List<string>();
        foreach (var line in golden.Split('\n')[..^1])
        {
            if (!line.StartsWith("=== ", StringComparison.Ordinal) || !line.EndsWith(" ===", StringComparison.Ordinal))
            {
                text.Add(line);
                continue;
            }

            var joined = string.Concat(text.Select((each, index) =>
                index == text.Count - 1 || Regex.IsMatch(each, "<(LF|[+])>$") ? each : each + lineEnd));
            yield return string.Concat(Token().Matches(joined).Select(token => Convert.ToHexString(BytesOf(token))));
            text.Clear();
        }
    }

    private static byte[] BytesOf(Match token) => token.Groups["escape"].Value switch
    {
        "" => Encoding.UTF8.GetBytes(token.Value),
        "+" => [],
        ['x', .. var hex] => Convert.FromHexString(hex),
        ['U', '+', .. var hex] => Encoding.UTF8.GetBytes(char.ConvertFromUtf32(Convert.ToInt32(hex, 16))),
        var name => [(byte)"\0\a\b\t\n\r\e <\x7F"["NUL BEL BS TAB LF CR ESC SP LT DEL".Split(' ').IndexOf(name)]],
    };

    [GeneratedRegex("<(?<escape>NUL|BEL|BS|TAB|LF|CR|ESC|SP|LT|DEL|[+]|x[0-9A-F]{2}|U[+][0-9A-F]{4})>|[^<]+|<")]
    private static partial Regex Token();
}
