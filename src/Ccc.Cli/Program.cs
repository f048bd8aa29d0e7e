using System.CommandLine;
using Ccc.Cli.Commands;
using Ccc.Cli.Disk;
using Ccc.Cli.Platform;
using Ccc.Cli.Running;
using Ccc.Emulator;
using Ccc.Testing;

namespace Ccc.Cli;

/// <summary>The <c>ccc</c> command: lists the subcommands, and turns every expected failure into one line.</summary>
internal static class Program
{
    /// <summary>Runs a command line and returns its exit code.</summary>
    public static int Run(string[] arguments, Host host)
    {
        try
        {
            return MachineRun.Plain(arguments, host) ?? Dispatch(arguments, host);
        }
        catch (BrokenPipeException)
        {
            return ExitCode.BrokenPipe;
        }
        catch (Exception error)
            when (error is CommandException or InputException or LoadException
                or IOException or UnauthorizedAccessException)
        {
            host.Error.WriteLine($"ccc: {error.Message.ReplaceLineEndings(" ")}");
            return (error as CommandException)?.Code ?? ExitCode.Failure;
        }
    }

    private static int Main(string[] arguments)
    {
        WarmUp.Start();
        return Run(arguments, Host.OfThisProcess());
    }

    private static int Dispatch(string[] arguments, Host host)
    {
        var root = new RootCommand(
            "A deterministic RISC-V computer, and the tests that run on it. On a terminal, Ctrl+] quits.");
        root.Subcommands.Add(TestCommand.Create(host));
        root.Subcommands.Add(ReviewCommand.Create(host));
        root.Subcommands.Add(ApproveCommand.Create(host));
        root.Subcommands.Add(RecordCommand.Create(host));
        root.Subcommands.Add(ScreenCommand.Create(host));
        root.Subcommands.Add(DiskCommand.Create(host));

        // A command would inherit the program argument, and show it in its help.
        if (arguments is not [var first, ..] || !root.Subcommands.Any(command => command.Name == first))
        {
            RunCommand.AddTo(root, host);
        }

        // Without response files, a path may start with @.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        Usage.Check(parsed);
        return parsed.Invoke(new InvocationConfiguration
        {
            Output = host.Out,
            Error = host.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        });
    }
}
