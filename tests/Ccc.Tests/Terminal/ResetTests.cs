using System.Text;

namespace Ccc.Terminal.Tests;

/// <summary>Each thing that a guest can set, under each reset and in a clone. A real xterm checks the resets.</summary>
public class ResetTests
{
    private const string Soft = "\e[!p";
    private const string Full = "\ec";

    /// <summary>A setting, and output that shows whether it holds. What DECSTR keeps is in the VT510 manual.</summary>
    private static readonly Dictionary<string, (string Set, string Probe, bool OutlastsSoftReset)> Settings = new()
    {
        ["pen"] = ("\e[1;31;42m", "a", false),
        ["hidden cursor"] = ("\e[?25l", "", false),
        ["insert mode"] = ("\e[4h", "ab\rc", false),
        ["origin mode"] = ("\e[?6h", "\e[2;3ra", false),
        ["no autowrap"] = ("\e[?7l", "0123456789ab", false),
        ["reverse wrap"] = ("\e[?45h", "0123456789a\b\bb", false),
        ["extended reverse wrap"] = ("\e[?1045h", "\n\ba", false),
        ["top margin"] = ("\e[2;4r", "a\e[4H\n", false),
        ["bottom margin"] = ("\e[1;3r", "\n\n\na", false),
        ["character set"] = ("\e(0", "q", false),
        ["shift"] = ("\u000E", "\e)0q", false),
        ["protection"] = ("\e[1\"q", "a\e[?2K", false),
        ["kind of protection"] = ("\eV", "a\e[2K", false),
        ["saved place"] = ("\e[3;4H\e7\e[H", "\e8a", false),
        ["saved pen"] = ("\e[31m\e7\e[m", "\e8a", false),
        ["saved character set"] = ("\e(0\e7\e(B", "\e8q", false),
        ["application cursor keys"] = ("\e[?1h", "", false),
        ["text"] = ("a\r", "", true),
        ["cursor"] = ("\e[3;4H", "a", true),
        ["pending wrap"] = ("0123456789", "a", true),
        ["tab stop"] = ("\e[3G\eH\r", "\ta", true),
        ["no tab stops"] = ("\e[3g", "\ta", true),
        ["newline mode"] = ("\e[20h", "a\nb", true),
        ["alternate screen"] = ("\e[?47h", "a\e[?47l", true),
        ["bracketed paste"] = ("\e[?2004h", "", true),
    };

    public static TheoryData<string> Names => [.. Settings.Keys];

    // Debian 12's xterm does not know mode 1045.
    public static IEnumerable<byte[]> Streams =>
        from setting in Settings.Values
        where setting != Settings["extended reverse wrap"]
        from reset in (string[])["", Soft, Full]
        select Encoding.UTF8.GetBytes(setting.Set + reset + setting.Probe);

    [Theory]
    [MemberData(nameof(Names))]
    public void A_full_reset_undoes_it_and_a_soft_one_does_if_the_manual_says_so(string name)
    {
        var (set, probe, outlastsSoftReset) = Settings[name];
        var (with, without) = (Show(set + probe), Show(probe));

        with.Should().NotBe(without, "the probe must see the setting");
        Show(set + Full + probe).Should().Be(without);
        Show(set + Soft + probe).Should().Be(outlastsSoftReset ? with : without);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_clone_inherits_it_and_shares_it_with_nobody(string name)
    {
        var (set, probe, _) = Settings[name];
        var original = NewTerminal();
        var early = original.Clone();
        Show(set, original);
        var late = original.Clone();

        Show(probe, early).Should().Be(Show(probe));
        Show(Full, original);
        Show(probe, late).Should().Be(Show(set + probe));
    }

    private static VirtualTerminal NewTerminal() => new(DataCase.Columns, DataCase.Rows);

    private static string Show(string output, VirtualTerminal? terminal = null)
    {
        terminal ??= NewTerminal();
        var shown = Snapshot.After(terminal, Encoding.UTF8.GetBytes(output));
        return $"{shown}keys {terminal.ApplicationCursor}, paste {terminal.BracketedPaste}";
    }
}
