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

    [Fact]
    public void An_unknown_name_gives_nothing() => Keys.TryGetBytes("Rigth", out _).Should().BeFalse();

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
