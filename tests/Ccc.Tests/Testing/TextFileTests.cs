using System.Text;

namespace Ccc.Testing.Tests;

public class TextFileTests
{
    private const string Clean = "$ echo é\n\n  press Up\n";

    public static TheoryData<string, bool> Encodings => new()
    {
        { "utf-8", true }, { "utf-16", true }, { "utf-16", false }, { "utf-16BE", true }, { "utf-16BE", false },
        { "utf-32", true }, { "utf-32BE", true },
    };

    [Theory]
    [InlineData("$ echo é\r\n\r\n  press Up\r\n")]
    [InlineData("$ echo é\r\r  press Up\r")]
    [InlineData("$ echo é\r\r\n\r\r\n  press Up\r\r\n")]
    [InlineData("$ echo é \t\n \n  press Up  \n")]
    [InlineData("$ echo é\n\n  press Up")]
    [InlineData("$ echo é\n\n  press Up\n\n\n")]
    public void Line_ends_and_blanks_do_not_matter(string saved) =>
        Read(Encoding.UTF8.GetBytes(saved)).Should().Be(Clean);

    // If each were to search the rest of the run for an LF, these would take many minutes.
    [Theory]
    [InlineData("", Limits.ScriptBytes)]
    [InlineData("\n", 1)]
    public void A_long_run_of_carriage_returns_is_read_once(string after, int lineEnds) =>
        TextFile.Clean($"a{new string('\r', Limits.ScriptBytes)}{after}b")
            .Should().Be($"a{new string('\n', lineEnds)}b\n");

    [Theory]
    [MemberData(nameof(Encodings))]
    public void The_encoding_does_not_matter(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);

        Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]).Should().Be(Clean);
    }

    [Theory]
    [InlineData("a\nb\ncafé\n", "*x.keys:3: this line is not valid UTF-8 (0xE9). Save the file as UTF-8 text.")]
    [InlineData("a\rb\rcafé\r", "*x.keys:3: this line is not valid UTF-8 (0xE9).*")]
    [InlineData("ab\nc\0\n", "*x.keys:2: this line holds a NUL byte.*")]
    [InlineData("\xFF\xFE" + "a\0\n\0\0\xDC\n\0", "*x.keys:2: this line is not valid UTF-16*")]
    public void Undecodable_text_is_refused_with_its_line(string latin1, string message) =>
        FluentActions.Invoking(() => Read(Encoding.Latin1.GetBytes(latin1)))
            .Should().Throw<InputException>().WithMessage(message);

    [Fact]
    public void A_file_past_the_limit_is_refused_unread() =>
        FluentActions.Invoking(() => Read(new byte[Limits.MiB + 1]))
            .Should().Throw<InputException>().WithMessage("*x.keys: is larger than the limit of 1 MiB.");

    private static string Read(byte[] bytes)
    {
        using var folder = new TempFolder();
        return TextFile.Read(folder.Write("x.keys", bytes), Limits.MiB);
    }
}
