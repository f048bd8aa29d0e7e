using System.Collections.Concurrent;
using Ccc.Cli.Platform;

namespace Ccc.Cli.Tests;

/// <summary>What each command does when its standard output or standard error cannot be written.</summary>
public sealed class StandardStreamTests : IDisposable
{
    private const string NoSpace = "standard output: No space left on device";

    private readonly Suite _suite = new();

    public static TheoryData<string> CommandsThatPrint =>
    [
        "hello", "--stats hello", "--help", "--version", "test SUITE", "review SUITE", "approve SUITE",
        "screen SUITE/a.keys", "record SUITE/new.keys hello", "disk ls SUITE/disk.img", "disk check SUITE/disk.img",
    ];

    [Theory]
    [MemberData(nameof(CommandsThatPrint))]
    public void A_full_standard_output_is_one_line(string command)
    {
        using var error = new MemoryStream();

        Run(command, new Failing(new IOException(NoSpace)), error).Should().Be(1);

        System.Text.Encoding.UTF8.GetString(error.ToArray()).Should().Be($"ccc: {NoSpace}\n");
    }

    [Theory]
    [MemberData(nameof(CommandsThatPrint))]
    public void A_reader_that_has_gone_ends_the_command_quietly(string command)
    {
        using var error = new MemoryStream();

        Run(command, new Failing(new BrokenPipeException()), error).Should().Be(141);

        error.ToArray().Should().BeEmpty();
    }

    [Theory]
    [MemberData(nameof(CommandsThatPrint))]
    public void With_both_streams_full_the_exit_code_still_tells(string command) =>
        Run(command, new Failing(new IOException(NoSpace)), new Failing(new IOException(NoSpace))).Should().Be(1);

    [Theory]
    [InlineData("hello", 0)]
    [InlineData("--stats hello", 1)]
    [InlineData("--trace hello", 1)]
    [InlineData("SUITE/missing.elf", 1)]
    [InlineData("--no-such-option hello", 2)]
    [InlineData("--max-instructions 5 hello", 124)]
    public void A_lost_message_fails_a_command_that_had_not_failed_already(string command, int code) =>
        Run(command, Stream.Null, new Failing(new IOException(NoSpace))).Should().Be(code);

    [Fact]
    public void Tests_that_are_running_when_the_output_closes_are_finished_first()
    {
        foreach (var number in Enumerable.Range(0, 8))
        {
            _suite.Write($"{number}.keys", $"program ${{GUEST{number}}}\ntype {new string('x', 1 + (number * 500))}\n");
        }

        var begun = new ConcurrentDictionary<string, string>();
        var host = new Host(Stream.Null, new Failing(new BrokenPipeException()), Stream.Null)
        {
            GetVariable = name => name is ['G', 'U', ..] ? begun.GetOrAdd(name, "echo.elf") : null,
        };
        var scripts = Directory.GetFiles(_suite.Root, "*.keys");

        Program.Run(["test", .. scripts], host).Should().Be(141);

        Directory.GetFiles(_suite.Root, "*.received.txt").Should().HaveCount(begun.Count);
    }

    [SkippableTheory]
    [InlineData("hello >/dev/full", 1, $"ccc: {NoSpace}\n")]
    [InlineData("hello >&-", 1, "ccc: standard output: Bad file descriptor\n")]
    [InlineData("hello <&- >&-", 1, "ccc: standard output: Bad file descriptor\n")]
    [InlineData("--no-such-option hello 2>&-", 2, "")]
    [InlineData("--trace hello >/dev/null 2>/dev/full", 1, "")]
    public void The_process_never_writes_to_what_has_taken_a_closed_streams_place(string words, int code, string error)
    {
        var result = InShell($"exec \"$0\" {words}");

        (result.ExitCode, result.Error).Should().Be((code, error));
    }

    // The limit is on data, not on address space, of which the runtime takes a share that depends on the host.
    [SkippableFact]
    public void More_memory_than_the_host_allows_is_one_line()
    {
        var result = InShell("ulimit -d 1500000; exec \"$0\" --memory 2048 hello");

        result.Error.Should().MatchRegex(@"\Accc: the host has no room for 2048 MiB\..*\n\z");
        result.ExitCode.Should().Be(1);
    }

    [SkippableFact]
    public void No_room_for_the_copy_of_a_snapshot_fails_the_line_that_asks_for_it()
    {
        _suite.Write("large.keys", "program echo.elf\nmemory 2048\n");
        var script = _suite.Write("copy.keys", "from large.keys\n");

        var result = InShell($"ulimit -d 3500000; exec \"$0\" test '{script}'");

        result.Output.Should().Contain("copy.keys:1: the host has no room for 2048 MiB.").And.NotContain("Exception");
        result.ExitCode.Should().Be(1);
    }

    public void Dispose() => _suite.Dispose();

    private static ToolResult InShell(string script)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs Linux's /dev/full and limits");
        return new Tool("/bin/sh").Run("-c", script, Path.Combine(AppContext.BaseDirectory, "ccc"));
    }

    private int Run(string command, Stream output, Stream error)
    {
        _suite.Add("a", typed: "new", expected: "old");
        _suite.Write("a.received.txt", Suite.Golden("new"));
        if (command.StartsWith("disk", StringComparison.Ordinal))
        {
            Cli.Run("disk", "create", _suite.PathOf("disk.img")).ExitCode.Should().Be(0);
        }

        var words = command.Split(' ').Select(word => word.Replace("SUITE", _suite.Root, StringComparison.Ordinal));
        return Program.Run([.. words], new Host(Stream.Null, output, error));
    }

    private sealed class Failing(IOException failure) : StandardStream(Standard.Output)
    {
        public override int Read(Span<byte> buffer) => throw new NotSupportedException();

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (!buffer.IsEmpty)
            {
                throw failure;
            }
        }
    }
}
