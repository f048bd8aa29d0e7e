using System.CommandLine;

namespace Ccc.Cli.Running;

/// <summary>
/// The settings as the options of <c>ccc</c> and <c>ccc record</c>. All values are read as text, which gives better
/// messages than the parser's and a quicker start.
/// </summary>
internal sealed class MachineFlags
{
    private readonly Argument<string> _program = new(SettingTable.Program.Name)
    {
        Description = SettingTable.Program.Help,
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly List<(Setting Setting, Option Option)> _options = [];

    public MachineFlags(Command command, bool makesScript)
    {
        command.Arguments.Add(_program);
        foreach (var setting in SettingTable.All)
        {
            if (setting != SettingTable.Program && (makesScript || !setting.IsForScripts))
            {
                Option option = setting.Value is null
                    ? new Option<bool>($"--{setting.Name}") { Description = setting.Help }
                    : setting.MayRepeat
                    ? new Option<string[]>($"--{setting.Name}") { HelpName = setting.Value, Description = setting.Help }
                    : Text($"--{setting.Name}", setting.Value, setting.Help);
                _options.Add((setting, option));
                command.Options.Add(option);
            }
        }
    }

    public static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    /// <summary>Reads an option that is no setting, or returns null if it was not given.</summary>
    public static T? Read<T>(ParseResult parsed, Option<string> option, Func<string, T> read)
        where T : struct
    {
        try
        {
            return parsed.GetValue(option) is { } text ? read(text) : null;
        }
        catch (FormatException error)
        {
            throw CommandException.Usage($"{option.Name}: {error.Message}");
        }
    }

    public static long? Number(ParseResult parsed, Option<string> option, long least, long most) =>
        Read(parsed, option, text => Values.Number(text, least, most));

    /// <summary>The place of the option's value among the words of its help name. The first is the default.</summary>
    public static int Choice(ParseResult parsed, Option<string> option) =>
        Read(parsed, option, text => Values.Choice(text, option.HelpName!)) ?? 0;

    public Setup Read(ParseResult parsed)
    {
        var given = Given(parsed);
        var setup = new Setup();
        foreach (var (setting, value) in given)
        {
            try
            {
                setup = value.Length == 0 && setting.IsPath
                    ? throw new CommandException("a file name is empty")
                    : setting.Apply(setup, value);
            }
            catch (FormatException error)
            {
                throw CommandException.Usage($"--{error.Message.TrimEnd('.')}");
            }
        }

        foreach (var (setting, _) in given)
        {
            if (setting.Lacks(setup) is { } lacking)
            {
                var isSetting = SettingTable.Find(Quoting.SplitWord(lacking).First) is not null;
                throw CommandException.Usage($"--{setting.Name} needs {(isSetting ? "--" : "")}{lacking}");
            }
        }

        return setup;
    }

    /// <summary>The settings on the command line. One that takes no value has an empty one.</summary>
    public List<(Setting Setting, string Value)> Given(ParseResult parsed)
    {
        List<(Setting, string)> given = parsed.GetValue(_program) is { } program
            ? [(SettingTable.Program, program)]
            : [];
        foreach (var (setting, option) in _options)
        {
            string[] values = option switch
            {
                Option<bool> flag => parsed.GetValue(flag) ? [""] : [],
                Option<string[]> repeated => parsed.GetValue(repeated) ?? [],
                _ => parsed.GetValue((Option<string>)option) is { } only ? [only] : [],
            };

            // The bundled disk lives in memory, and --disk promises a file that takes the guest's writes.
            foreach (var value in values)
            {
                given.Add((setting, (setting.Name, value) is ("disk", BundledSystem.Name) ? $"./{value}" : value));
            }
        }

        return given;
    }
}
