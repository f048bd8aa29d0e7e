using Ccc.Disk.Host;

namespace Ccc.Cli.Tests;

/// <summary>Whatever stops a command, each of the user's files holds its old contents or its new.</summary>
public sealed class InterruptionTests
{
    private const int InputOutputError = 5;
    private const int NoSpace = 28;

    /// <summary>Every call by which .NET or we change a file. A ? marks one that some processors lack.</summary>
    private static readonly string[] SystemCalls =
        ["pwrite64", "ftruncate", "fsync", "linkat", "?rename", "?renameat", "?symlink", "?unlink", "?mkdir"];

    public static TheoryData<string> Commands => WritingCommand.All;

    public static TheoryData<string> UnattendedCommands => WritingCommand.Unattended;

    public static TheoryData<string> CommandsOnImages => WritingCommand.OnImages;

    [SkippableTheory]
    [MemberData(nameof(Commands))]
    public void Stopping_at_any_write_or_failing_it_tears_no_file(string name) => BreakEachWrite(name, _ => { });

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [MemberData(nameof(CommandsOnImages))]
    public void E2fsck_finds_the_image_clean_whichever_write_was_the_last(string name)
    {
        var e2fsck = Tool.Require("e2fsck", "e2fsprogs");

        BreakEachWrite(name, command => ShouldBeClean(e2fsck, name, command));
    }

    /// <summary>The same of the real process, which also shows that no write escapes the test above.</summary>
    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [MemberData(nameof(UnattendedCommands))]
    public void A_signal_or_an_error_at_any_system_call_tears_no_file(string name)
    {
        var faults = Environment.GetEnvironmentVariable("CCC_FAULTS")?.Split(' ');
        Skip.If(faults is null, "Takes minutes: scripts/ci/nightly.sh interruptions");
        var e2fsck = Tool.Require("e2fsck", "e2fsprogs");
        var strace = Tool.Require("strace", "strace");
        strace.Variables["DOTNET_EnableDiagnostics"] = "0";
        using var command = new WritingCommand(name);
        using var logs = new TempFolder();
        command.Prepare();
        var before = command.Files();
        Trace($"trace={string.Join(',', SystemCalls)}");
        var after = command.Files();
        var calls = File.ReadAllLines(logs.PathOf("log"))
            .Select(line => line.Split([' ', '('], StringSplitOptions.RemoveEmptyEntries))
            .Where(words => char.IsLetter(words[1][0]))
            .CountBy(words => (Thread: words[0], Call: words[1]))
            .SelectMany(count => Enumerable.Range(1, count.Value).Select(nth => (count.Key.Call, Nth: nth)))
            .Distinct()
            .ToList();
        calls.Should().NotBeEmpty();

        foreach (var (call, nth, fault) in calls.SelectMany(at => faults.Select(fault => (at.Call, at.Nth, fault))))
        {
            command.Prepare();
            var result = Trace($"trace={call}", "-e", $"inject={call}:{fault}:when={nth}");

            // Only SIGKILL just before a rename can leave the finished file under its scratch name.
            var mayLeaveScratch = fault == "signal=KILL" && call.StartsWith("rename", StringComparison.Ordinal);
            var because = $"{fault} came at {call} number {nth}, and ccc said \"{result.Error}\"";
            command.Torn(before, after).Where(file => !(mayLeaveScratch && file.Contains(".ccc-")))
                .Should().BeEmpty(because);
            result.Error.Should().NotContain("Unhandled", because);
            if (result.ExitCode == 0)
            {
                command.Files().Should().Equal(after, because);
            }

            ShouldBeClean(e2fsck, name, command);
        }

        ToolResult Trace(params string[] options) => strace.RunWithInput(
            System.Text.Encoding.UTF8.GetBytes(WritingCommand.Input),
            ["-fqq", "-o", logs.PathOf("log"), "-e", .. options, "dotnet", typeof(Program).Assembly.Location,
                .. command.Arguments]);
    }

    [Fact]
    public void A_recording_that_meets_a_full_disk_replaces_both_files_or_neither_and_is_not_lost()
    {
        using var command = new WritingCommand("record");
        command.Prepare();
        var before = command.Files();
        var operations = new List<string>();
        Run(command, operations.Add);
        var script = command.Files()["a.keys"];
        operations.Count(operation => operation == "write").Should().Be(2);

        foreach (var (failing, operation) in operations.Index().Where(each => each.Item is "write" or "rename"))
        {
            var count = 0;
            command.Prepare();
            var result = Run(command, _ =>
            {
                if (count++ == failing)
                {
                    throw new IOException("The write failed.", NoSpace);
                }
            });

            result.ExitCode.Should().Be(1);
            if (operation == "rename" && failing == operations.LastIndexOf("rename"))
            {
                result.Error.Should().Match("ccc: wrote *a.keys, but not its golden: *");
                continue;
            }

            command.Files().Should().Equal(before);
            result.Error.Should().Contain(script).And.Contain("No file was changed");
        }
    }

    private static void BreakEachWrite(string name, Action<WritingCommand> check)
    {
        using var command = new WritingCommand(name);
        command.Prepare();
        var before = command.Files();
        var writes = 0;
        var whole = Run(command, _ => Interlocked.Increment(ref writes));
        var after = command.Files();
        after.Should().NotEqual(before, whole.Error);
        writes.Should().BePositive();

        for (var broken = 1; broken <= writes; broken++)
        {
            // A process that has been stopped makes no later write either, not even to undo something.
            Break(number => number >= broken, InputOutputError, $"it was stopped at write {broken}");
            Break(number => number == broken, NoSpace, $"write {broken} failed");
        }

        void Break(Func<int, bool> fails, int errno, string because)
        {
            var count = 0;
            command.Prepare();
            var result = Run(command, _ =>
            {
                if (fails(Interlocked.Increment(ref count)))
                {
                    throw new IOException("The write failed.", errno);
                }
            });

            command.Torn(before, after).Should().BeEmpty(because);
            if (result.ExitCode == 0)
            {
                command.Files().Should().Equal(after, $"{because}, and the exit code is 0");
            }

            check(command);
        }
    }

    private static ToolResult Run(WritingCommand command, Action<string> onWrite)
    {
        Interruption.OnWrite = onWrite;
        try
        {
            var cli = Cli.WithInput(WritingCommand.Input) with { IsTerminal = command.IsTerminal };
            return cli.Invoke(command.Arguments);
        }
        finally
        {
            Interruption.OnWrite = null;
        }
    }

    private static void ShouldBeClean(Tool e2fsck, string name, WritingCommand command)
    {
        foreach (var image in command.Images)
        {
            // This image is changed in place, and -n would not replay its journal.
            if (name == WritingCommand.HardLinkedPut)
            {
                var ours = command.Files();
                e2fsck.Run("-p", "-E", "journal_only", image).ExitCode.Should().Be(0);
                command.Files().Should().Equal(ours);
            }

            var result = e2fsck.Run("-fn", image);
            result.Output.Should().NotContain("? no");
            result.ExitCode.Should().Be(0, result.Output);
        }
    }
}
