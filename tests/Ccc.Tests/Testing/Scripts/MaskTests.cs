using static Ccc.Testing.Tests.Scripts.ScriptFolder;
using static Ccc.Tests.Support.TinyGuest;

namespace Ccc.Testing.Tests.Scripts;

public sealed class MaskTests : IDisposable
{
    private const string Address = "mask /0x[0-9a-f]+/ ADDR";

    private readonly ScriptFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Address, "at 0x80 and 0xabc \r\n", "at <ADDR> and <ADDR><SP>\n")]
    [InlineData(Address, "é \e[1m0x\e[32m12\e[m!", "é <ESC>[1m<ADDR><ESC>[m!")]
    [InlineData(@"mask /\d+/ N", "\e[31m7\e[0m", "<ESC>[31m<N><ESC>[0m")]
    [InlineData(@"mask /\e\[\d+m/ SGR", "\e[31m7", "<SGR>7")]
    [InlineData(@"mask /built .*/ DATE", "built today\r\nnext", "<DATE>\nnext")]
    [InlineData(@"mask /[^\n]+$/ ALL", "a\r\nb", "<ALL>\n<ALL>")]
    [InlineData("mask /bc/ B\nmask /[a-d]{2}|z/ A", "z abcd", "<A> a<B>d")]
    [InlineData(Address, "<ADDR> <OTHER>", "<LT>ADDR> <OTHER>")]
    [InlineData("", "<ADDR>", "<ADDR>")]
    public void A_golden_shows_the_name_in_place_of_each_match(string masks, string output, string expected) =>
        Play(masks, Print(output), Halt(0)).Should().Be($"{expected}\n=== end: halted with exit code 0 ===\n");

    [Fact]
    public void Screens_are_masked_too() =>
        Play($"{Address}\nhide\nscreen", Print("0x1 <ADDR>"), SleepForEver).Should().Contain("\n|<ADDR> <LT>ADDR>\n");

    [Fact]
    public void A_mask_leaves_earlier_commands_and_screens_alone() =>
        _folder.Golden($"$ echo 0x1\nscreen\n$ echo 0x2\n{Address}\n$ echo 0x3\nreboot\n$ echo 0x4").Should()
            .Match("$ echo 0x1\n0x1\n*|0x1\n*0x2\n$ echo <ADDR>\n<ADDR>\n*reboot*$ echo <ADDR>\n*");

    [Fact]
    public void Masks_carry_over_from_another_script()
    {
        _folder.Files.Write("boot.keys", Address);

        _folder.Golden("from boot.keys\n$ echo 0x1").Should().StartWith("$ echo <ADDR>\n<ADDR>\n");
    }

    [Fact]
    public void Waits_and_guards_see_through_a_mask() =>
        FluentActions.Invoking(() => Play($"{Address}\nfail-on 0xbad\nwait 0x1", Print("0x1 0xbad"), Halt(0)))
            .Should().Throw<SessionException>().WithMessage("*forbids: 0x1 0xbad*");
}
