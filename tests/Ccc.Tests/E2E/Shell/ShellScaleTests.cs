using System.Text;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Shell;

/// <summary>The shell has no fixed limits, and ten times the input costs about ten times the instructions.</summary>
public sealed class ShellScaleTests
{
    /// <summary>Ten, with room for buffers that double. Anything quadratic is near a hundred.</summary>
    private const double MostGrowth = 13;

    [Fact]
    public void A_typed_line_of_ten_thousand_characters_works_and_costs_in_proportion()
    {
        long Cost(int length) =>
            CostOf(new SessionOptions(), $"/bin/echo {new string('x', length)} | wc -c", $"{length + 1}\n");

        ((double)Cost(10_000) / Cost(1_000)).Should().BeLessThan(MostGrowth);
    }

    // Each script is its start, then a unit repeated with # standing for its number, then its end.
    [Theory]
    [InlineData("set --", " word#", "; echo $#")]
    [InlineData("n=0", "; n=$((n + 1))", "; echo $n")]
    [InlineData("n=0", " && v#=1 n=$((n + 1))", "; echo $n")]
    [InlineData("n=0\n", "f#() { n=$((n + 1)); }; f#\n", "echo $n")]
    [InlineData("echo $((0", " + 1", "))")]
    [InlineData("x='", "a# ", "'; set -- $x; n=0; while [ $# -gt 0 ]; do shift; n=$((n + 1)); done; echo $n")]
    [InlineData("x=", "a", "; y=${x##*a*b}; y=${y%%b*a*}; case $x in *a*a*a*b) ;; \"$y\") echo ${#y}; esac")]
    [InlineData("wc -l <<END\n", "line # of $0\n", "END")]
    public void A_script_costs_in_proportion_to_its_length(string start, string unit, string end)
    {
        long Cost(int count)
        {
            var units = Enumerable.Range(0, count).Select(n => unit.Replace("#", $"{n:D4}", StringComparison.Ordinal));
            return CostOfScript(start + string.Concat(units) + end, $"{count}\n");
        }

        var empty = Cost(0);

        ((double)(Cost(400) - empty) / (Cost(40) - empty)).Should().BeLessThan(MostGrowth);
    }

    [Fact]
    public void A_pipeline_may_have_a_hundred_commands() =>
        CostOfScript("echo through" + string.Concat(Enumerable.Repeat(" | cat", 99)), "through\n");

    [Fact]
    public void A_pipeline_with_more_commands_than_there_can_be_processes_is_refused_and_leaves_none_behind()
    {
        using var guest = Session.Boot();
        guest.Run("p=cat; for i in 1 2 3 4 5 6 7 8 9; do p=\"$p|$p\"; done");

        guest.Run("eval \"$p\"").Should().StartWith("sh: cannot fork: ");

        guest.Run("ps").Should().NotContain("cat");
    }

    [Fact]
    public void The_writers_of_large_here_documents_do_not_pile_up() => CostOfScript(
        "x=$(printf '\\n%5000s' .)\nfor i in $(seq 300); do read y <<END\n$x\nEND\ndone; echo $i", "300\n");

    [Fact]
    public void A_word_that_outgrows_memory_gives_a_message_and_a_working_prompt()
    {
        using var guest = Session.Boot(new SessionOptions().With("memory", "8"));

        guest.Run("x=1; while :; do x=$x$x$x$x; done").Should().Be("sh: out of memory\n");

        guest.Run("unset x; echo alive").Should().Be("alive\n");
    }

    private static long CostOfScript(string script, string expected) => CostOf(
        new SessionOptions { Files = { ["/tmp/s"] = Encoding.UTF8.GetBytes(script) } }, "sh /tmp/s", expected);

    private static long CostOf(SessionOptions options, string command, string expected)
    {
        using var guest = Session.Boot(options);
        guest.WaitForPrompt();
        var before = guest.Instructions;
        guest.Run(command).Should().Be(expected);
        return guest.Instructions - before;
    }
}
