namespace Ccc.E2E.Tests.Kernel;

/// <summary>More keys than the console's buffer holds: none is lost, and Ctrl+C still gets through.</summary>
public class TypedAheadTests
{
    private static readonly string Lines = string.Concat(Enumerable.Range(1, 2000).Select(number => $"{number}\n"));

    [Fact]
    public void Ctrl_C_stops_a_command_that_reads_nothing_and_drops_what_was_typed()
    {
        using var session = Unix.Boot(Unix.FreshDisk());
        session.WaitForPrompt();

        session.Type($"\e[200~sleep 1000\n{Lines}\e[201~\x03");

        session.Run("ech\t$?").Should().Be("130\n");
    }

    [Fact]
    public void A_quoted_Ctrl_C_waits_its_turn()
    {
        using var session = Unix.Boot(Unix.FreshDisk());
        session.Enter("sleep 5; tail -n 1 | cat -v >/tmp/a");

        session.Type($"{Lines}a\x16\x03z\n\x04");

        session.Run("cat /tmp/a").Should().Be("a^Cz\n");
    }

    [Fact]
    public void Every_line_arrives_in_order()
    {
        using var session = Unix.Boot(Unix.FreshDisk());
        session.Enter("sleep 5; cat >/tmp/a");

        session.Type($"\e[200~{Lines}\e[201~\x04");

        session.Run("cat /tmp/a").Should().Be(Lines);
    }
}
