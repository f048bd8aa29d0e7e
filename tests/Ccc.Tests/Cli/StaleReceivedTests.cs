namespace Ccc.Cli.Tests;

/// <summary>A received file is taken only while its scripts are as they were, and only as it was shown.</summary>
public sealed class StaleReceivedTests : IDisposable
{
    private const string Record = "a.run.received.log";

    private readonly Suite _suite = new();

    public StaleReceivedTests()
    {
        _suite.Write("lib/boot.keys", "program ../echo.elf\ntype 1\n");
        _suite.Write("lib/more base.keys", "from boot.keys\ntype 2\n");
        _suite.Write("a.keys", "from \"lib/more base.keys\"\ntype 3\n");
        Cli.Run("test", _suite.PathOf("a.keys"), _suite.Add("b", "x", null));
    }

    public void Dispose() => _suite.Dispose();

    [Theory]
    [InlineData("approve", "a.keys", "1 approved, 1 refused\n")]
    [InlineData("approve", "lib/boot.keys", "1 approved, 1 refused\n")]
    [InlineData("review", "a.keys", "1 refused\n1 accepted, 0 rejected, 0 skipped\n")]
    [InlineData("review", "lib/more base.keys", "1 refused\n1 accepted, 0 rejected, 0 skipped\n")]
    public void One_whose_script_has_changed_is_refused_and_the_others_are_taken(string verb, string script, string end)
    {
        _suite.Write(script, _suite.Read(script) + "type 4\n");
        File.SetLastWriteTimeUtc(_suite.PathOf(script), DateTime.UnixEpoch);

        var result = (Cli.WithInput("aa") with { IsTerminal = true }).Invoke(verb, _suite.Root);

        result.ExitCode.Should().Be(1);
        result.Error.Should().Match($"ccc: *a.received.txt: refused, because *{script} has changed since*");
        result.Output.Should().EndWith(end);
        _suite.Read("a.verified.txt").Should().BeNull();
        _suite.Read("a.received.txt").Should().Be(Suite.Golden("123"));
        _suite.Read("b.verified.txt").Should().Be(Suite.Golden("x"));
    }

    [Fact]
    public void A_script_that_was_only_saved_another_way_has_not_changed()
    {
        _suite.Write("a.keys", "\uFEFF" + _suite.Read("a.keys")!.ReplaceLineEndings("\r\n"));

        Cli.Run("approve", _suite.Root).Output.Should().EndWith("2 approved\n");
    }

    [Theory]
    [InlineData("a.keys", -1, 0)]
    [InlineData("a.keys", 1, 1)]
    [InlineData("lib/boot.keys", 1, 1)]
    public void Without_a_record_it_must_be_no_older_than_its_scripts(string script, int hours, int code)
    {
        File.Delete(_suite.PathOf(Record));
        var written = File.GetLastWriteTimeUtc(_suite.PathOf("a.received.txt"));
        File.SetLastWriteTimeUtc(_suite.PathOf(script), written.AddHours(hours));

        Cli.Run("approve", _suite.PathOf("a.keys")).ExitCode.Should().Be(code);
    }

    [Theory]
    [InlineData("")]
    [InlineData("script 00 a.keys\nline 1 1 1\n")]
    [InlineData("script 00 a.keys\nline x 0 1\n")]
    public void A_damaged_record_is_refused(string text)
    {
        _suite.Write(Record, text);

        Cli.Run("approve", _suite.Root).Error.Should().Match($"ccc: *{Record}: this file is damaged*");
    }

    [Theory]
    [InlineData("b.received.txt")]
    [InlineData("b.verified.txt")]
    [InlineData("b.keys")]
    public void A_file_that_changes_during_the_review_is_not_accepted(string name)
    {
        using var keys = new KeyAfter(() => _suite.Write(name, "type unseen\n"), 'a');

        var result = new Cli { Input = keys, IsTerminal = true }.Invoke("review", _suite.PathOf("b.keys"));

        result.ExitCode.Should().Be(1);
        result.Output.Should().EndWith("1 refused\n0 accepted, 0 rejected, 0 skipped\n");
        _suite.Read("b.received.txt").Should().NotBeNull();
    }

    [Fact]
    public void A_golden_that_is_approved_during_its_review_is_no_error()
    {
        using var keys = new KeyAfter(() => Cli.Run("approve", _suite.Root), 'a');

        new Cli { Input = keys, IsTerminal = true }.Invoke("review", _suite.PathOf("b.keys")).ExitCode.Should().Be(0);
    }

    [Fact]
    public void An_approve_that_another_overtakes_still_succeeds()
    {
        using var output = new AfterFirstWrite(() => Cli.Run("approve", _suite.Root).ExitCode.Should().Be(0));

        Program.Run(["approve", _suite.Root], new Host(Stream.Null, output, Stream.Null)).Should().Be(0);

        _suite.Read("a.verified.txt").Should().Be(Suite.Golden("123"));
        _suite.Read("b.verified.txt").Should().Be(Suite.Golden("x"));
    }

    private sealed class KeyAfter(Action meanwhile, char key) : MemoryStream
    {
        public override int ReadByte()
        {
            meanwhile();
            return key;
        }
    }

    private sealed class AfterFirstWrite(Action meanwhile) : MemoryStream
    {
        private Action? _meanwhile = meanwhile;

        public override void Write(byte[] buffer, int offset, int count) =>
            Interlocked.Exchange(ref _meanwhile, null)?.Invoke();
    }
}
