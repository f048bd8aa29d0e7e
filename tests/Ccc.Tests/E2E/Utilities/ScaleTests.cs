using System.Globalization;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Utilities;

/// <summary>Large inputs work, and ten times the input costs about ten times the instructions.</summary>
public sealed class ScaleTests
{
    /// <summary>Ten, with room for the logarithm in a sort. Anything quadratic is near a hundred.</summary>
    private const double MostGrowth = 14;

    [Fact]
    public void A_megabyte_round_trips_through_a_pipeline()
    {
        var bytes = new byte[1_000_000];
        new Random(1).NextBytes(bytes);
        using var guest = Session.Boot(new SessionOptions { Files = { ["/tmp/in"] = bytes } });

        guest.Run("cat /tmp/in | tr a-z b-za | tee /tmp/middle | tr b-za a-z > /tmp/out; sync").Should().BeEmpty();

        var files = Ccc.Disk.FileSystem.Open(new MediumStore(guest.Machine.Disk!));
        files.ReadFile("/tmp/out").AsSpan().SequenceEqual(bytes).Should().BeTrue();
        files.ReadFile("/tmp/middle").AsSpan().SequenceEqual(bytes).Should().BeFalse();
    }

    [Fact]
    public void A_pipeline_costs_in_proportion_to_its_bytes() => GrowsInProportion(100_000, size =>
        Cost(new() { Files = { ["/tmp/in"] = new byte[size] } }, "cat /tmp/in | cat | wc -c", $"{size}\n"));

    [Fact]
    public void A_directory_of_a_thousand_files_lists_in_order_and_in_proportion() => GrowsInProportion(100, count =>
    {
        var names = Enumerable.Range(0, count).Select(n => n.ToString(CultureInfo.InvariantCulture)).ToList();
        var options = new SessionOptions();
        names.ForEach(name => options.Files[$"/tmp/{name}"] = []);
        var expected = string.Concat(names.Order(StringComparer.Ordinal).Select(name => name + "\n"));
        return Cost(options, "ls -1 /tmp", expected);
    });

    [Theory]
    [InlineData("grep -Ec '(a*)*(a|aa)+b' /tmp/line", "0\n")]
    [InlineData("sed 's/a*/x/;s/^x$/done/' /tmp/line", "done")]
    [InlineData("sed 's/a\\+\\?b\\|c*a//g' /tmp/line | wc -c", "0\n", "ac")]
    public void A_pattern_costs_in_proportion_to_its_line(string command, string output, string unit = "a") =>
        GrowsInProportion(200, count =>
        {
            var line = System.Text.Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(unit, count)) + "a");
            return Cost(new SessionOptions { Files = { ["/tmp/line"] = line } }, command, output);
        });

    private static void GrowsInProportion(int size, Func<int, long> cost) =>
        ((double)cost(size * 10) / cost(size)).Should().BeLessThan(MostGrowth);

    private static long Cost(SessionOptions options, string command, string expected)
    {
        using var guest = Session.Boot(options);
        guest.WaitForPrompt();
        var before = guest.Instructions;
        guest.Run(command).Should().Be(expected);
        return guest.Instructions - before;
    }
}
