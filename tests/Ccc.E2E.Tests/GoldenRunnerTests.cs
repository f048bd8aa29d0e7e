using System.Text;
using Ccc.Testing.Suites;
using Ccc.Testing.Xunit;
using Xunit.Sdk;

namespace Ccc.E2E.Tests;

/// <summary>The xUnit runner can fail, and treats files exactly as <c>ccc test</c> does.</summary>
public sealed class GoldenRunnerTests : IDisposable
{
    // Verify would scrub the host's temporary folder out of this, and trim or normalise the rest, if it were let.
    private static readonly string Printed = $"{Path.GetTempPath()}é\r\n";

    private static readonly string Expected = $"{Path.GetTempPath()}é\n\n=== end: halted with exit code 0 ===\n";

    private readonly TempFolder _folder = new();

    public GoldenRunnerTests()
    {
        _folder.Write("guest.elf", TinyGuest.Elf(TinyGuest.Print(Printed), TinyGuest.Halt(0)));
        _folder.Write("cases/a.keys", "program ../guest.elf\n");
    }

    private string Received => _folder.PathOf("cases/a.received.txt");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", " \r\n")]
    [InlineData("utf-16", "\r\n")]
    public async Task A_golden_passes_however_it_was_saved_and_the_stale_file_goes(string encoding, string lineEnd)
    {
        _folder.Write("cases/a.verified.txt", Encoding.GetEncoding(encoding).GetBytes(Expected.Replace("\n", lineEnd)));
        File.WriteAllText(Received, "stale");

        await Cases().Single().Verify();

        File.Exists(Received).Should().BeFalse();
    }

    [Theory]
    [InlineData(null, "*no golden yet*")]
    [InlineData("", "*differs*")]
    [InlineData("other", "*differs*\n-other\n*\napprove:   ccc approve *a.keys*")]
    public async Task A_wrong_or_missing_golden_fails_with_the_same_received_file(string? golden, string message)
    {
        if (golden is not null)
        {
            _folder.Write("cases/a.verified.txt", golden);
        }

        await Cases().Single().Awaiting(test => test.Verify())
            .Should().ThrowAsync<XunitException>().WithMessage(message);
        var fromXunit = File.ReadAllBytes(Received);
        File.Exists(_folder.PathOf("cases/a.run.received.log")).Should().BeTrue("Verify must leave the record alone");
        ScriptTest.Run(_folder.PathOf("cases/a.keys"), new TestOptions());

        fromXunit.Should().Equal(File.ReadAllBytes(Received)).And.Equal(Encoding.UTF8.GetBytes(Expected));
        File.Exists(_folder.PathOf("cases/a.verified.txt")).Should().Be(golden is not null);
    }

    [Fact]
    public async Task Each_script_is_a_named_case_and_a_golden_without_one_fails()
    {
        _folder.Write("cases/deep/gone.verified.txt", Expected);

        Cases().Select(test => test.ToString()).Should().Equal("cases/a.keys", "cases/deep/gone.verified.txt");
        await Cases()[1].Awaiting(test => test.Verify())
            .Should().ThrowAsync<XunitException>().WithMessage("*no script*");
    }

    private List<Golden> Cases() =>
        [.. new GoldensAttribute("cases", _folder.PathOf("Tests.cs")).GetData(null!).Select(row => (Golden)row[0])];
}
