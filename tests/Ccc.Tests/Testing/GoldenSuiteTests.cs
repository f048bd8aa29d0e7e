namespace Ccc.Testing.Tests;

/// <summary>What a test framework other than xUnit 2 is given: the names of cases, and a check that can fail.</summary>
public sealed class GoldenSuiteTests : IDisposable
{
    private const string Expected = "hi\n=== end: halted with exit code 0 ===\n";

    private readonly TempFolder _folder = new();
    private readonly GoldenSuite _suite;

    public GoldenSuiteTests()
    {
        _folder.Write("cases/guest.elf", TinyGuest.Elf(TinyGuest.Print("hi"), TinyGuest.Halt(0)));
        _folder.Write("cases/a.keys", "program guest.elf\n");
        _folder.Write("tests/deep/Tests.cs", "");
        _suite = new GoldenSuite("cases", _folder.PathOf("tests/deep/Tests.cs")) { Command = "my ccc" };
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Scripts_and_lone_goldens_are_named_from_above_the_folder()
    {
        _folder.Write("cases/B/c.keys", "");
        _folder.Write("cases/a.verified.txt", Expected);
        _folder.Write("cases/gone.verified.txt", Expected);
        _folder.Write("cases/unused.elf", "");

        _suite.Scripts.Should().Equal("cases/B/c.keys", "cases/a.keys", "cases/gone.verified.txt");
    }

    [Fact]
    public void A_script_fails_until_its_received_file_is_the_golden()
    {
        _suite.Invoking(suite => suite.Check("cases/a.keys"))
            .Should().Throw<SessionException>().WithMessage("*no golden yet*+hi*my ccc approve *a.keys*");
        File.ReadAllText(_folder.PathOf("cases/a.received.txt")).Should().Be(Expected);
        _folder.Write("cases/a.verified.txt", Expected);

        _suite.Check("cases/a.keys", skip: Assert.Fail);

        File.Exists(_folder.PathOf("cases/a.received.txt")).Should().BeFalse();
    }

    [Theory]
    [InlineData("cases/a.keys", "*differs*\n-ho\n+hi*")]
    [InlineData("cases/gone.verified.txt", "*has no script*")]
    [InlineData("cases/gone.keys", "*gone.keys*")]
    public void Whatever_is_not_a_pass_throws_and_is_no_skip(string script, string message)
    {
        _folder.Write("cases/a.verified.txt", Expected.Replace("hi", "ho"));
        _folder.Write("cases/gone.verified.txt", Expected);

        _suite.Invoking(suite => suite.Check(script, skip: _ => { }))
            .Should().Throw<SessionException>().WithMessage(message);
    }

    [Fact]
    public void An_unmet_requirement_fails_when_there_is_no_way_to_skip()
    {
        _folder.Write("cases/a.keys", "require absent.elf\n");

        _suite.Invoking(suite => suite.Check("cases/a.keys"))
            .Should().Throw<SessionException>().WithMessage("*absent.elf*");
    }

    [Fact]
    public void A_folder_that_is_missing_or_has_no_script_is_not_an_empty_suite()
    {
        File.Delete(_folder.PathOf("cases/a.keys"));

        _suite.Invoking(suite => suite.Scripts).Should().Throw<SessionException>().WithMessage("found no .keys*cases");
        new GoldenSuite("no such cases").Invoking(suite => suite.Scripts)
            .Should().Throw<DirectoryNotFoundException>().WithMessage("*\"no such cases\"*GoldenSuiteTests.cs*");
    }
}
