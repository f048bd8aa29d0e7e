using System.Text;
using Ccc.Testing.Scripts;
using CsCheck;

namespace Ccc.Testing.Tests.Scripts;

public class ScriptParserTests
{
    [Theory]
    [InlineData("type Y", "Y")]
    [InlineData(@"type a\n ""b"" # c", @"a\n ""b"" # c")]
    [InlineData(@"type ""\n\r\t\e\x41\""\\ """, "\n\r\t\eA\"\\ ")]
    [InlineData("press Enter tab SPACE Backspace Esc", "\n\t \x7F\e")]
    [InlineData("press Right*3 ctrl+c", "\e[C\e[C\e[C\x03")]
    [InlineData("press w é * **2", "wé***")]
    public void Keys_become_bytes(string line, string expected) =>
        Parse(line).Steps.Should().ContainSingle().Which.Should().BeOfType<Step.Keys>()
            .Which.Bytes.Should().Equal(Encoding.UTF8.GetBytes(expected));

    [Theory]
    [InlineData(@"$ echo ""a\n"" # ${b}", @"echo ""a\n"" # ${b}")]
    [InlineData("$   indented", "  indented")]
    [InlineData("$", "")]
    public void A_command_is_taken_as_written(string line, string expected) =>
        Parse(line).Steps.Cast<Step.Command>().Single().Text.Should().Be(expected);

    [Theory]
    [InlineData("500ms", 500)]
    [InlineData("1.5s", 1500)]
    [InlineData("2 m", 120_000)]
    [InlineData("250us", 0.25)]
    public void Durations_have_a_unit(string text, double milliseconds) =>
        Parse($"sleep {text}").Steps.Cast<Step.Sleep>().Single().Duration.TotalMilliseconds.Should().Be(milliseconds);

    [Fact]
    public void Files_run_to_the_next_header_and_hold_no_steps()
    {
        var script = Parse("# note\n\n$ ls\n-- /a b --\n# kept\n$ kept\n\n-- not a header --\n-- /empty --\n");

        script.Steps.Should().ContainSingle().Which.At.Line.Should().Be(3);
        script.Files.Select(file => (file.Path, Encoding.UTF8.GetString(file.Content)))
            .Should().Equal(("/a b", "# kept\n$ kept\n\n-- not a header --\n"), ("/empty", ""));
    }

    [Theory]
    [InlineData("\n\n\npress Rigth", "x.keys:4: unknown key \"Rigth\". Did you mean \"Right\"?")]
    [InlineData("press Return", "x.keys:1: unknown key \"Return\". Did you mean \"Enter\"?")]
    [InlineData("tpye a", "x.keys:1: unknown step \"tpye\". Did you mean \"type\"?")]
    [InlineData("frobnicate", "x.keys:1: unknown step \"frobnicate\".")]
    [InlineData("$ls", "x.keys:1: unknown step \"$ls\". Put a space after the $.")]
    [InlineData("-- tmp/a --", "x.keys:1: *such as -- /tmp/note --.")]
    [InlineData("type", "x.keys:1: something is missing. Write type TEXT.")]
    [InlineData("type \"a", "x.keys:1: the closing quote is missing.")]
    [InlineData("type \"a\\", "x.keys:1: the closing quote is missing.")]
    [InlineData("type \"a\" b", "x.keys:1: unexpected b after the closing quote.*")]
    [InlineData("type \"\\xZ1\"", "x.keys:1: unknown escape \\x.*")]
    [InlineData("wait \"\"", "x.keys:1: the text to look for is empty.")]
    [InlineData("wait /(/", "x.keys:1: cannot use this regular expression.*")]
    [InlineData(@"wait /(a)\1/", "x.keys:1: *looks around or refers back*")]
    [InlineData("wait /(a{999}){999}/", "x.keys:1: *repeats too much*")]
    [InlineData("fail-on /(/", "x.keys:1: cannot use this regular expression. At offset 1*")]
    [InlineData("fail-on /a|/", "x.keys:1: /a|/ matches even when*")]
    [InlineData("fail-on /panic/i", "x.keys:1: an expression takes no flags*")]
    [InlineData("fail-on /[[:digit:]]/", "x.keys:1: *has [:digit:], which .NET does not know.*")]
    [InlineData("wait /(((((((((((((((((a)))))))))))))))))/", "x.keys:1: *nests deeper than the limit of 16.")]
    [InlineData("fail-on \"a\" # b", "x.keys:1: *A comment needs a line of its own.")]
    [InlineData("prompt //", "x.keys:1: something is missing. Write prompt /REGEX/.")]
    [InlineData("prompt /$/", "x.keys:1: /$/ matches even when*")]
    [InlineData("mask /a/", "x.keys:1: a mask is an expression and a name*")]
    [InlineData("mask a A", "x.keys:1: a mask is an expression and a name*")]
    [InlineData("mask /a/ <A>", "x.keys:1: a mask's name is a letter*")]
    [InlineData("mask /a/ ESC", "x.keys:1: goldens use <ESC> already.*")]
    [InlineData(@"mask /a\nb/ A", "x.keys:1: a mask acts within one line*")]
    [InlineData(">a", "x.keys:1: unknown step \">a\". Put a space after the >.")]
    [InlineData("press Alt+Rigth", "x.keys:1: *Did you mean \"Alt+Right\"?")]
    [InlineData("sleep 5", "x.keys:1: \"5\" is not a duration.*")]
    [InlineData("sleep -1s", "x.keys:1: \"-1s\" is not a duration.*")]
    [InlineData("timeout 99999999999999999999h", "x.keys:1: *limit of 24 hours.")]
    [InlineData("press Up*0", "x.keys:1: \"0\" is not a repeat count*")]
    [InlineData("press Up*99999999999", "x.keys:1: *limit of 10000.")]
    [InlineData("screen now", "x.keys:1: unexpected \"now\".*")]
    [InlineData("reboot now", "x.keys:1: unexpected \"now\".*")]
    [InlineData("$ ls\nmemory 64", "x.keys:2: \"memory\" must come before the first step.")]
    [InlineData("memory 1\nmemory 2", "x.keys:2: \"memory\" is already set on line 1.")]
    [InlineData("from a.keys\nmemory 2", "x.keys:2: the machine has already booted in a.keys.*")]
    [InlineData("from a.keys\n-- /a --", "x.keys:2: the machine has already booted in a.keys.*")]
    public void A_wrong_line_is_named_with_its_cause(string text, string message) =>
        FluentActions.Invoking(() => Parse(text)).Should().Throw<ScriptException>().WithMessage(message);

    [Fact]
    public void An_expression_that_would_be_costly_to_build_is_refused_unread() =>
        FluentActions.Invoking(() => Parse($"wait /{string.Concat(Enumerable.Repeat("[a-", 50_000))}/"))
            .Should().Throw<ScriptException>().WithMessage("x.keys:1: *longer than the limit of * characters.");

    [Fact]
    public void So_are_one_with_many_different_characters_and_a_great_many_expressions()
    {
        var letters = string.Concat(Enumerable.Range(0x4E00, 990).Select(code => (char)code));
        var many = string.Concat(Enumerable.Range(0, 1001).Select(number => $"wait /{number}/\n"));

        FluentActions.Invoking(() => Parse($"wait /{letters}/")).Should().Throw<ScriptException>()
            .WithMessage("x.keys:1: *limit of 128 different characters and classes.");
        FluentActions.Invoking(() => Parse(many)).Should().Throw<ScriptException>().WithMessage("x.keys:1001: *limit*");
    }

    [Theory]
    [InlineData("aab", 2)]
    [InlineData(@"\d\d", 2)]
    [InlineData(@"\x11\x11", 4)]
    [InlineData("[a][a]", 5)]
    public void A_class_or_a_long_escape_adds_to_an_expressions_variety(string expression, int variety) =>
        Expressions.Variety(expression).Should().Be(variety);

    [Fact]
    public void Repeats_cannot_multiply_past_the_limit() =>
        FluentActions.Invoking(() => Parse(string.Concat(Enumerable.Repeat("press Up*10000\n", 100))))
            .Should().Throw<ScriptException>().WithMessage("x.keys:35: the script types more than the limit of 1 MiB.");

    [Fact]
    public void Quoting_any_bytes_gives_a_line_that_types_them() => Gen.Byte.Array[0, 20].Always(
        bytes => Parse($"type {Quoting.Quote(bytes)}").Steps.Cast<Step.Keys>().Single().Bytes.SequenceEqual(bytes),
        count: 500);

    [Fact]
    public void Any_text_parses_or_gets_a_one_line_message()
    {
        string[] pieces =
            ["type", "press", "wait", "sleep", "$", " ", "\"", "\\", "x", "*", "1", "s", "\n", "-- /", " --", "😀"];
        Seeded.OneOf(pieces).Array[0, 8].Always(
            text => Record.Exception(() => Parse(string.Concat(text))) is not { } error
                || (error is ScriptException && !error.Message.Contains('\n', StringComparison.Ordinal)),
            count: 1000);
    }

    private static Script Parse(string text) => ScriptParser.Parse("x.keys", text);
}
