using System.CommandLine;
using System.Text;
using Ccc.Disk.Host;
using Ccc.Emulator;
using Ccc.Testing;
using Ccc.Testing.Goldens;
using Ccc.Testing.Live;
using Ccc.Testing.Scripts;

namespace Ccc.Cli.Running;

/// <summary>
/// <c>ccc record</c>: turns a live run into a script and its golden. The options become the script's settings,
/// and the golden comes from replaying the finished file, so the new test passes at once.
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
        _machine = new MachineFlags(command, makesScript: true);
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
        var prompt = parsed.GetValue(_prompt) ?? Prompt.Default.Text;
        if (!path.EndsWith(Script.Extension, StringComparison.Ordinal))
        {
            throw CommandException.Usage($"{path}: a script's name ends in {Script.Extension}");
        }

        if (prompt.Length == 0)
        {
            throw CommandException.Usage("--prompt cannot be empty");
        }

        var setup = _machine.Read(parsed);
        var given = _machine.Given(parsed);
        if (_host.InputIsTerminal && setup.Enter is null && LiveRun.EnterFor(setup) == EnterKey.Cr)
        {
            setup = setup with { Enter = EnterKey.Cr };
            given.Add((SettingTable.Find("enter")!, "cr"));
        }

        using var options = setup.Load();
        using var machine = new Machine(options);
        var folder = PrepareFolder(GoldenFile.Beside(path), parsed.GetValue(_force));
        var settings = string.Concat(given.Select(each => LineFor(each.Setting, each.Value, folder)));
        var recording = new Recording(machine, setup, new Prompt(prompt));
        if (_host.InputIsTerminal)
        {
            _host.Error.WriteLine($"Recording {path}. Ctrl+] ends it.");
        }

        new MachineRun(_host, setup, new GuestOutput(_host, trace: false)) { Recording = recording }.ToEnd(machine);
        var (steps, isFaithful) = new ScriptWriter(recording, () => Session.Start(setup), TidyingBudget).Write();
        Save(GoldenFile.Beside(path), settings + steps);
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
            HostFile.Guard(path, () => new NewFile(path).Dispose());
            return folder;
        });
    }

    private static string LineFor(Setting setting, string value, string folder)
    {
        if (setting.NamesFile(value))
        {
            // A name without a folder could be taken for a bundled one.
            var relative = Path.GetRelativePath(folder, value).Replace(Path.DirectorySeparatorChar, '/');
            value = setting.NamesFile(relative) ? relative : $"./{relative}";
        }

        return setting.Value is null ? $"{setting.Name}\n" : $"{setting.Name} {StepText.Argument(value)}\n";
    }

    /// <summary>An old script and its golden are replaced together. A script that cannot be saved is shown.</summary>
    private void Save(GoldenFile files, string script)
    {
        var path = files.ScriptPath;
        var written = new List<string>();
        try
        {
            if (!File.Exists(path) && !File.Exists(files.VerifiedPath))
            {
                HostFile.WriteTogether([(path, script)], written.Add);
            }

            (string, string)[] unsaved = written.Count == 0 ? [(path, script)] : [];
            var (golden, cause) = TryReplay(path, script);
            HostFile.WriteTogether(golden is null ? unsaved : [.. unsaved, (files.VerifiedPath, golden)], written.Add);
            if (golden is null)
            {
                throw new CommandException($"wrote {path}, but no golden, because its replay fails: {cause}");
            }
        }
        catch (InputException error) when (written.Count > 0)
        {
            throw new CommandException($"wrote {path}, but not its golden: {error.Message}");
        }
        catch (InputException error)
        {
            _host.Error.Write($"\n{script}\n");
            throw new CommandException($"{error.Message} No file was changed. The recorded script is printed above.");
        }

        files.DiscardReceived();
        _host.Error.WriteLine($"Wrote {path} and {files.VerifiedPath}.");
    }

    private (string? Golden, string? Cause) TryReplay(string path, string script)
    {
        if (Encoding.UTF8.GetByteCount(script) > Limits.ScriptBytes)
        {
            return (null, $"it is larger than the limit of {Limits.ScriptBytes / Limits.MiB} MiB");
        }

        try
        {
            var options = new RunOptions { GetVariable = _host.GetVariable };
            return (Replay.Golden(ScriptParser.Parse(path, TextFile.Clean(script)), options), null);
        }
        catch (Exception error) when (error is SessionException or InputException or LoadException)
        {
            return (null, ((error as SessionException)?.Cause ?? error.Message).Split('\n')[0]);
        }
    }
}
