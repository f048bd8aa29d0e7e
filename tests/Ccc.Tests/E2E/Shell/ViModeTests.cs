using Ccc.Testing;

namespace Ccc.E2E.Tests.Shell;

/// <summary>
/// The commands of POSIX's "vi Line Editing Command Mode". Each case gives the keys and then the line that they
/// leave, with ‸ before the character under the cursor.
/// </summary>
public sealed class ViModeTests
{
    private const string Words = "one two.three  four\e0";

    [Theory]
    [InlineData("abc\e", "ab‸c")]
    [InlineData("abc\e9h", "‸abc")]
    [InlineData("abc\e0 9l", "ab‸c")]
    [InlineData("  ab\e^", "  ‸ab")]
    [InlineData(Words + "$", "one two.three  fou‸r")]
    [InlineData(Words + "6|", "one t‸wo.three  four")]
    [InlineData(Words + "2w", "one two‸.three  four")]
    [InlineData(Words + "2W", "one two.three  ‸four")]
    [InlineData(Words + "9w", "one two.three  fou‸r")]
    [InlineData(Words + "2e", "one tw‸o.three  four")]
    [InlineData(Words + "2E", "one two.thre‸e  four")]
    [InlineData(Words + "$2b", "one two.‸three  four")]
    [InlineData(Words + "$2B", "one ‸two.three  four")]
    [InlineData(Words + "2fe", "one two.thr‸ee  four")]
    [InlineData(Words + "fo;,", "one tw‸o.three  four")]
    [InlineData(Words + "t.", "one tw‸o.three  four")]
    [InlineData(Words + "$Fe", "one two.thre‸e  four")]
    [InlineData(Words + "$T.", "one two.‸three  four")]
    [InlineData(Words + "fz", "‸one two.three  four")]
    [InlineData("aé語b\e0f語hx", "a‸語b")]
    public void Motions_move(string keys, string expected) => LineAfter(keys).Should().Be(expected);

    [Theory]
    [InlineData("ac\eib\e", "a‸bc")]
    [InlineData("ac\e0ab\eAd\eI_", "_‸abcd")]
    [InlineData("a\e3ax\e", "axx‸x")]
    [InlineData("abc\ehRxyz\e", "axy‸z")]
    [InlineData("abcd\e02rx", "x‸xcd")]
    [InlineData("aB-c\e03~", "Ab-‸c")]
    [InlineData("abcd\e0l2x", "a‸d")]
    [InlineData("abcd\e2X", "a‸d")]
    [InlineData(Words + "dw", "‸two.three  four")]
    [InlineData(Words + "2d2w", "‸four")]
    [InlineData(Words + "de", "‸ two.three  four")]
    [InlineData(Words + "df.", "‸three  four")]
    [InlineData(Words + "dt.", "‸.three  four")]
    [InlineData(Words + "$db", "one two.three  ‸r")]
    [InlineData(Words + "$bdw", "one two.three ‸")]
    [InlineData(Words + "wd0", "‸two.three  four")]
    [InlineData(Words + "2wD", "one tw‸o")]
    [InlineData(Words + "wdd", "‸")]
    [InlineData(Words + "d\el", "o‸ne two.three  four")]
    [InlineData(Words + "cwx\e", "‸x two.three  four")]
    [InlineData(Words + "wCx", "one x‸")]
    [InlineData(Words + "wSx", "x‸")]
    [InlineData("ab cd\e0yw$p", "ab cdab‸")]
    [InlineData("ab cd\ebY02P", "cdc‸dab cd")]
    [InlineData("ab\e0xp", "b‸a")]
    [InlineData("a b c d\e0dw2.", "‸d")]
    [InlineData("a b\e0cwxy\ew.", "xy x‸y")]
    [InlineData("abc\exxu", "a‸b")]
    [InlineData("abc\exxuu", "‸a")]
    [InlineData("ab.cd\x17", "ab.‸")]
    [InlineData("a\x16\e[b", "a?[b‸")]
    [InlineData("ac\e[Db", "ab‸c")]
    [InlineData("abc\e\e[Dx", "a‸c")]
    [InlineData("a\e\e[200~x\td\e[201~", "ax d‸")]
    public void Changes_change(string keys, string expected) => LineAfter(keys).Should().Be(expected);

    [Theory]
    [InlineData("\ek", "‸: three b")]
    [InlineData("\e3k+", "‸: two")]
    [InlineData("draft\ekj", "‸draft")]
    [InlineData("\e9k", "‸")]
    [InlineData("\eG", "‸set -o vi")]
    [InlineData("\e3G", "‸: two")]
    [InlineData("\ekxxU", "‸: three b")]
    [InlineData("\e/o\n", "‸: two")]
    [InlineData("\e/o\nn", "‸: one a")]
    [InlineData("\e/o\nnN", "‸: two")]
    [InlineData("\e/^s*i\n", "‸set -o vi")]
    [InlineData("\eG?t\n", "‸: two")]
    [InlineData("kept\e/nowhere\n", "kep‸t")]
    [InlineData("x\e_y", "x by‸")]
    [InlineData("x\e2_", "x three‸")]
    [InlineData("x\e#\ek", "‸#x")]
    [InlineData(": a\eAz\n: b\e.", ": b‸z")]
    [InlineData("cat /etc/m\e\\x", "cat /etc/motd x‸")]
    [InlineData("cat /et\e\\", "cat /etc/‸")]
    [InlineData("cat /dev/?ull\e*x", "cat /dev/full /dev/null x‸")]
    [InlineData("alias _a='0x$' _b=@b\nabc\e@a@b", "b‸c")]
    public void The_history_paths_and_macros_are_within_reach(string keys, string expected) =>
        LineAfter(": one a\n: two\n: three b\n" + keys).Should().Be(expected);

    private static string LineAfter(string keys)
    {
        using var guest = Session.Boot();
        guest.Run("set -o vi");
        guest.Type(keys + "\f");
        guest.Settle();
        var terminal = guest.Rig.Terminal;
        var cells = terminal.Screen.Row(0).ToArray().Select(cell => cell.Text).ToList();
        cells.Insert(terminal.CursorColumn, "‸");
        return string.Concat(cells).TrimEnd(' ')["$ ".Length..];
    }
}
