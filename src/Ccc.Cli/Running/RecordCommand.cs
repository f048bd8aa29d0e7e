using System.CommandLine;
using Ccc.Emulator;
using Ccc.Testing;
using Ccc.Testing.Goldens;
using Ccc.Testing.Live;
using Ccc.Testing.Scripts;
using Ccc.Testing.Sessions;

namespace Ccc.Cli.Running;

/// <summary>
/// <c>ccc record</c>: turns a live run into a script and its golden. The machine is booted from the script's own
/// settings, and the golden comes from replaying the finished file, so the new test passes at once.
/// </summary>
internal sealed class RecordCommand
{
    /// <summary>A few seconds' worth of replays.</summary>
    private const long TidyingBudget = 1_000_000_000;

    private readonly Host _host;
    private readonly MachineFlags _machine;
    private readonly Argument<string> _file = new("file") { Description = "The script to write, such as login.keys" };
    private readonly Option<bool> _force = new("--force") { Description = "Replace an existing script and golden" };

    private readonly Option<string> _prompt =
        MachineFlags.Text("--prompt", "TEXT", "What the guest's prompt ends with [default: \"$ \"]");

    private RecordCommand(Command command, Host host)
    {
        _host = host;
        command.Arguments.Add(_file);
        command.Options.Add(_prompt);
        command.Options.Add(_force);
        _machine = new MachineFlags(command);
    }

    public static Command Create(Host host)
    {
        var command = new Command("record", "Turn a live run into a script and its golden");
        command.SetAction(new RecordCommand(command, host).Execute);
        return command;
    }

    private void Execute(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_file);
        var prompt = parsed.GetValue(_prompt) ?? Recording.DefaultPrompt;
        if (!path.EndsWith(Script.Extension, StringComparison.Ordinal))
        {
            throw CommandException.Usage($"{path}: a script's name ends in {Script.Extension}");
        }

        if (prompt.Length == 0)
        {
            throw CommandException.Usage("--prompt cannot be empty");
        }

        // Only for its checks, whose messages speak of options and not of a script that does not exist yet.
        _ = _machine.Read(parsed);
        var folder = PrepareFolder(GoldenFile.Beside(path), parsed.GetValue(_force));
        var settings = string.Concat(
            _machine.Settings(parsed, folder).Select(line => $"{line.Name} {StepText.Argument(line.Value)}\n"));
        var boot = new Settings(ScriptParser.Parse(path, settings), _host.GetVariable).ToSessionOptions();
        using var machine = new Machine(MachineSetup.From(boot));
        var recording = Record(machine, prompt, path);

        var (steps, isFaithful) = new ScriptWriter(recording, () => Session.Start(boot), TidyingBudget).Write();
        HostFile.WriteAtomically(path, settings + steps);
        SaveGolden(path);
        if (!isFaithful)
        {
            _host.Error.WriteLine("ccc: the replay may not print quite what you saw, so read the golden with care");
        }
    }

    /// <summary>
    /// Finds out now whether the files can be written, because afterwards the recording would be lost.
    /// </summary>
    private static string PrepareFolder(GoldenFile golden, bool force)
    {
        foreach (var path in new[] { golden.ScriptPath, golden.VerifiedPath })
        {
            if (Directory.Exists(path) || (File.Exists(path) && !force))
            {
                throw new CommandException($"{path}: already exists{(force ? "" : ". Add --force to replace it.")}");
            }
        }

        return CommandException.Guard(golden.ScriptPath, path =>
        {
            var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
            File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
            return folder;
        });
    }

    private Recording Record(Machine machine, string prompt, string path)
    {
        var output = new GuestOutput(_host, trace: false);
        machine.Output = output.Write;
        var recording = new Recording(machine, prompt);
        if (_host.InputIsTerminal)
        {
            _host.Error.WriteLine($"Recording {path}. Ctrl+] ends it.");
            new TerminalRun(machine, machine.Run, output, _host) { Recording = recording }.Run();
        }
        else
        {
            new PipedRun(machine, machine.Run, output, _host.Input) { Recording = recording }.Run();
        }

        output.TidyTerminal(machine.IsHalted);
        return recording;
    }

    private void SaveGolden(string path)
    {
        var golden = GoldenFile.Beside(path);
        try
        {
            golden.Save(Replay.Golden(Script.Load(path), new RunOptions { GetVariable = _host.GetVariable }));
        }
        catch (SessionException error)
        {
            throw new CommandException($"wrote {path}, but no golden, because its replay fails: {error.Cause}");
        }

        _host.Error.WriteLine($"Wrote {path} and {golden.VerifiedPath}.");
    }
}
