namespace Ccc.Cli.Tests;

public class ScreenCommandTests
{
    [Fact]
    public void Prints_24_rows_without_trailing_blanks()
    {
        using var folder = new TempFolder();

        var result = Cli.Run("screen", folder.Write("bytes", "one   \r\n\e[31mtwö"));

        result.ExitCode.Should().Be(0);
        result.Output.Should().Be("one\ntwö\n" + new string('\n', 22));
    }

    [Fact]
    public void Wraps_at_the_given_size() =>
        Cli.WithInput("abcde").Invoke("screen", "--size", "3x2", "-").Output.Should().Be("abc\nde\n");

    [Theory]
    [InlineData("a\n b\n")]
    [InlineData("a\nb\n", "--crlf")]
    public void A_line_feed_keeps_the_column_unless_asked(string expected, params string[] options) =>
        Cli.WithInput("a\nb").Invoke(["screen", "--size", "4x2", .. options, "-"]).Output.Should().Be(expected);

    [Theory]
    [InlineData(1, "missing.bin: no such file", "missing.bin")]
    [InlineData(1, ".: is a folder", ".")]
    [InlineData(2, "\"0x5\" is not a size", "--size", "0x5", "-")]
    [InlineData(2, "from 1 to 1000", "--size", "80x1001", "-")]
    [InlineData(2, "unknown option \"--sise\". See \"ccc screen --help\"", "--sise", "-")]
    [InlineData(2, "argument missing")]
    public void Bad_input_gets_one_line(int code, string cause, params string[] arguments)
    {
        var result = Cli.Run(["screen", .. arguments]);

        result.ExitCode.Should().Be(code);
        result.Output.Should().BeEmpty();
        result.Error.Should().MatchRegex(@"\Accc: .*\n\z").And.Contain(cause);
    }
}
