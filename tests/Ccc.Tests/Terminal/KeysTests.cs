using System.Text;

namespace Ccc.Terminal.Tests;

public class KeysTests
{
    [Theory]
    [InlineData("Enter", "0A")]
    [InlineData("backspace", "7F")]
    [InlineData("CTRL+c", "03")]
    [InlineData("Ctrl+]", "1D")]
    [InlineData("Left", "1B5B44")]
    [InlineData("PageDown", "1B5B367E")]
    public void A_name_in_any_case_gives_its_bytes(string name, string hex)
    {
        Keys.TryGetBytes(name, out var bytes).Should().BeTrue();

        Convert.ToHexString(bytes!).Should().Be(hex);
    }

    // From "PC-Style Function Keys" and "Alt and Meta Keys" in xterm's Control Sequences.
    [Theory]
    [InlineData("Alt+B", "\eb", "\eb")]
    [InlineData("alt+shift+b", "\eB", "\eB")]
    [InlineData("Alt++", "\e+", "\e+")]
    [InlineData("Alt+é", "\eé", "\eé")]
    [InlineData("Alt+Backspace", "\e\x7F", "\e\x7F")]
    [InlineData("Ctrl+Alt+H", "\e\b", "\e\b")]
    [InlineData("Alt+Enter", "\e\n", "\e\r")]
    [InlineData("Alt+Left", "\e[1;3D", "\e[1;3D")]
    [InlineData("Alt+Ctrl+Up", "\e[1;7A", "\e[1;7A")]
    [InlineData("Alt+Delete", "\e[3;3~", "\e[3;3~")]
    [InlineData("Alt+F1", "\e[1;3P", "\e[1;3P")]
    [InlineData("Enter", "\n", "\r")]
    [InlineData("Ctrl+J", "\n", "\n")]
    [InlineData("Up", "\e[A", "\eOA")]
    [InlineData("End", "\e[F", "\eOF")]
    [InlineData("Ctrl+Up", "\e[1;5A", "\e[1;5A")]
    public void Keys_follow_xterm_in_each_mode(string name, string normally, string inBothModes)
    {
        Keys.TryGetBytes(name, out var plain);
        Keys.TryGetBytes(name, out var changed, new KeyModes(EnterIsReturn: true, ApplicationCursor: true));

        (Encoding.UTF8.GetString(plain!), Encoding.UTF8.GetString(changed!)).Should().Be((normally, inBothModes));
    }

    [Theory]
    [InlineData("\e[?1h", true)]
    [InlineData("\e[?1h\e[?1l", false)]
    [InlineData("\e[?1h\e[!p", false)]
    [InlineData("\e[?1h\ec", false)]
    public void Application_cursor_mode_lasts_until_a_reset(string output, bool isOn)
    {
        var terminal = new VirtualTerminal();

        terminal.Write(Encoding.ASCII.GetBytes(output));

        (terminal.ApplicationCursor, terminal.Clone().ApplicationCursor).Should().Be((isOn, isOn));
    }

    [Theory]
    [InlineData("Rigth")]
    [InlineData("Alt+")]
    [InlineData("Alt+Alt+B")]
    [InlineData("Salt+")]
    [InlineData("Alt+Shift+1")]
    public void An_unknown_name_gives_nothing(string name) => Keys.TryGetBytes(name, out _).Should().BeFalse();

    [Theory]
    [InlineData("\e[Ax", "Up", 3)]
    [InlineData("\e[", "Esc", 1)]
    [InlineData("\n", "Enter", 1)]
    [InlineData("\r", "Ctrl+M", 1)]
    [InlineData("x", null, 0)]
    public void The_longest_key_is_named(string input, string? expected, int expectedLength)
    {
        Keys.TryName(Encoding.ASCII.GetBytes(input), out var name, out var length).Should().Be(expected is not null);

        (name, length).Should().Be((expected, expectedLength));
    }

    [Fact]
    public void Every_key_survives_being_named()
    {
        foreach (var name in Keys.Names)
        {
            Keys.TryGetBytes(name, out var bytes);
            Keys.TryName(bytes, out var found, out _);
            Keys.TryGetBytes(found!, out var again);

            again.Should().Equal(bytes);
        }
    }
}
