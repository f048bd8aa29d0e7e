using Ccc.Testing;

namespace Ccc.E2E.Tests.Utilities;

/// <summary>What POSIX asks for, where GNU's tools cannot be the oracle.</summary>
public sealed class PosixTests
{
    // The shell has a kill of its own, and GNU has none.
    [Theory]
    [InlineData("-USR1")]
    [InlineData("-SIGUSR1")]
    [InlineData("-s sigusr1")]
    [InlineData("-10")]
    public void Kill_takes_each_spelling_of_a_signal(string signal) =>
        Run($"trap 'echo caught' USR1; /bin/kill {signal} $$").Should().Be("caught\n");

    // GNU's sed 4.9 steps by bytes.
    [Fact]
    public void Sed_steps_over_a_whole_character_after_an_empty_match() =>
        Run("echo aé日b | sed 's/x*/-/g'").Should().Be("-a-é-日-b-\n");

    private static string Run(string command)
    {
        using var guest = Session.Boot();
        return guest.Run(command);
    }
}
