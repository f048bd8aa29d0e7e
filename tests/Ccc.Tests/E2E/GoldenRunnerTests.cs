using System.Text;
using Ccc.Testing.Suites;
using Ccc.Testing.Xunit;
using DiffEngine;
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

    [Theory]
    [InlineData("a.verified.txt.orig")]
    [InlineData("a.verified.png")]
    [InlineData("a#12.verified.txt")]
    [InlineData("a#12.received.txt")]
    [InlineData("a.received.txt.orig")]
    [InlineData("a.b.verified.txt")]
    public async Task A_file_with_a_like_name_changes_no_verdict_and_is_left_alone(string name)
    {
        var test = Cases().Single();
        _folder.Write($"cases/{name}", "another's");

        await test.Awaiting(test => test.Verify()).Should().ThrowAsync<XunitException>().WithMessage("*no golden*");
        File.Move(Received, _folder.PathOf("cases/a.verified.txt"));
        await test.Verify();

        File.Exists(Received).Should().BeFalse();
        File.ReadAllText(_folder.PathOf($"cases/{name}")).Should().Be("another's");
    }

    [Theory]
    [InlineData("a b")]
    [InlineData("a#12")]
    [InlineData("a.verified.b")]
    [InlineData("{a}[é]")]
    public async Task A_script_of_any_name_passes_beside_another(string name)
    {
        _folder.Write($"cases/{name}.keys", "program ../guest.elf\n");
        _folder.Write($"cases/{name}.verified.txt", Expected);
        _folder.Write("cases/a.verified.txt", Expected);

        Cases().Should().HaveCount(2);
        foreach (var test in Cases())
        {
            await test.Verify();
        }
    }

    [Theory]
    [InlineData(true, "other", "b.verified.txt", true)]
    [InlineData(true, "other", "a.verified.txt.orig", true)]
    [InlineData(true, "", "b.verified.txt", true)]
    [InlineData(false, "other", "b.verified.txt", false)]
    [InlineData(false, "other", "a.verified.txt.orig", false)]
    public async Task The_diff_tool_opens_only_when_asked_for(bool asked, string golden, string beside, bool opens)
    {
        var test = Cases(diffTool: asked).Single();
        _folder.Write("cases/a.verified.txt", golden);
        _folder.Write($"cases/{beside}", "another's");
        using var tool = new FakeDiffTool();

        await test.Awaiting(test => test.Verify()).Should().ThrowAsync<XunitException>().WithMessage("*differs*");

        tool.Shown.Should().Be(opens ? (Path.GetFullPath(Received), golden) : null);
        File.ReadAllBytes(Received).Should().Equal(Encoding.UTF8.GetBytes(Expected));
    }

    private List<Golden> Cases(bool diffTool = false)
    {
        var attribute = new GoldensAttribute("cases", _folder.PathOf("Tests.cs")) { DiffTool = diffTool };
        return [.. attribute.GetData(null!).Select(row => (Golden)row[0])];
    }

    /// <summary>Becomes Verify's first choice, even on a build server. It notes its files, and shows nothing.</summary>
    private sealed class FakeDiffTool : IDisposable
    {
        private readonly bool _wasDisabled = DiffRunner.Disabled;

        public FakeDiffTool()
        {
            DiffRunner.Disabled = false;
            DiffRunner.MaxInstancesToLaunch(int.MaxValue);
            DiffTools.AddTool(
                $"fake {Guid.NewGuid()}", autoRefresh: false, isMdi: true, supportsText: true, requiresTarget: false,
                useShellExecute: false, new LaunchArguments(Note, Note), Quiet, binaryExtensions: []);
        }

        public (string Received, string Golden)? Shown { get; private set; }

        private static string Quiet =>
            OperatingSystem.IsWindows() ? Path.Combine(Environment.SystemDirectory, "hostname.exe") : "/usr/bin/true";

        public void Dispose() => DiffRunner.Disabled = _wasDisabled;

        private string Note(string received, string verified)
        {
            Shown = (received, File.ReadAllText(verified));
            return "";
        }
    }
}
