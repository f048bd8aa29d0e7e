using System.CommandLine;
using Ccc.Cli.Commands;
using Ccc.Cli.Disk;
using Ccc.Cli.Platform;
using Ccc.Cli.Qemu;
using Ccc.Cli.Running;
using Ccc.Emulator;
using Ccc.Testing.Goldens;

namespace Ccc.Cli;

/// <summary>The <c>ccc</c> command: lists the subcommands, and turns every expected failure into one line.</summary>
internal static class Program
{
    /// <summary>Runs a command line and returns its exit code.</summary>
    public static int Run(string[] arguments, Host host)
    {
        var code = RunAndExplain(arguments, host);
        return code != ExitCode.Success || host.LostMessage is null ? code
            : host.LostMessage is BrokenPipeException ? ExitCode.BrokenPipe
            : ExitCode.Failure;
    }

    private static int RunAndExplain(string[] arguments, Host host)
    {
        try
        {
            Usage.RequireUtf8(arguments);

            // QEMU's options follow no rule that the parser of the other commands knows.
            return arguments is [QemuCommand.Name, .. var options]
                ? QemuCommand.Run(options, host)
                : MachineRun.Plain(arguments, host) ?? Dispatch(arguments, host);
        }
        catch (BrokenPipeException)
        {
            return ExitCode.BrokenPipe;
        }
        catch (Exception error)
            when (error is CommandException or InputException or LoadException
                or IOException or UnauthorizedAccessException)
        {
            host.Error.WriteLine($"ccc: {Escapes.Visible(error.Message.ReplaceLineEndings(" "))}");
            return (error as CommandException)?.Code ?? ExitCode.Failure;
        }
        catch (OutOfMemoryException)
        {
            host.Error.WriteLine("ccc: the host has run out of memory, or of address space (ulimit -v)");
            return ExitCode.Failure;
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
        Usage.LeaveSlashesToPaths(root);
        root.Subcommands.Add(TestCommand.Create(host));
        root.Subcommands.Add(ReviewCommand.Create(host));
        root.Subcommands.Add(ApproveCommand.Create(host));
        root.Subcommands.Add(RecordCommand.Create(host));
        root.Subcommands.Add(ScreenCommand.Create(host));
        root.Subcommands.Add(DiskCommand.Create(host));
        root.Subcommands.Add(new Command(QemuCommand.Name, "Run a command line of qemu-system-riscv32 or riscv64"));

        // A command would inherit the program argument, and show it in its help.
        if (arguments is not [var first, ..] || !root.Subcommands.Any(command => command.Name == first))
        {
            RunCommand.AddTo(root, host);
        }

        // Without response files, a path may start with @.
        var parsed = root.Parse(
            StrictFlag.SpellOut(arguments), new ParserConfiguration { ResponseFileTokenReplacer = null });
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
