using System.CommandLine;
using Ccc.Emulator.Strict;

namespace Ccc.Cli.Running;

/// <summary><c>--strict [LIST]</c>, the one option whose value may be left out.</summary>
internal sealed class StrictFlag
{
    private const string Name = "--strict";

    public Option<string> Option { get; } = MachineFlags.Text(Name, Row.Value!, Row.Help);

    private static Setting Row => SettingTable.Strict;

    /// <summary>Gives the option its whole list where it has none, or the parser would take a path for one.</summary>
    public static string[] SpellOut(string[] arguments)
    {
        string[] spelled = [.. arguments];
        for (var n = 0; n < arguments.Length && arguments[n] != "--"; n++)
        {
            if (arguments[n] == Name && !(n + 1 < arguments.Length && IsList(arguments[n + 1])))
            {
                spelled[n] = $"{Name}={Row.Implied}";
            }
        }

        return spelled;
    }

    public StrictChecks Read(ParseResult parsed) =>
        MachineFlags.Read(parsed, Option, text => Row.Read(new Setup(), text).Machine.Strict) ?? StrictChecks.None;

    /// <summary>A plain word that names nothing to run counts too, so that a misspelt check is called one.</summary>
    private static bool IsList(string word) =>
        Row.Implied!.Split(',').Contains(word)
        || (word.All(letter => char.IsAsciiLetter(letter) || letter == ',')
            && !Path.Exists(word) && !BundledSystem.Programs.Contains(word));
}
