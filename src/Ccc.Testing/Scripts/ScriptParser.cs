using System.Text;

namespace Ccc.Testing.Scripts;

/// <summary>Turns a script's text into settings, steps and files, or names the first wrong line.</summary>
internal sealed class ScriptParser
{
    private static readonly string[] StepNames =
    [
        "type", "press", "wait", "sleep", "screen", "reboot", "hide", "show", "prompt", "timeout", "fail-on", "mask",
        "explore",
    ];

    private readonly PatternReader _patterns = new();
    private readonly List<SettingLine> _settings = [];
    private readonly List<Step> _steps = [];
    private readonly List<Fixture> _files = [];
    private bool _hasActed;
    private long _typedBytes;

    /// <exception cref="ScriptException">A line is wrong.</exception>
    public static Script Parse(string name, string text)
    {
        text = TextFile.Clean(text);
        var lines = text.Split('\n')[..^1];
        var parser = new ScriptParser();
        for (var index = 0; index < lines.Length; index++)
        {
            var at = new Location(name, index + 1, lines[index].TrimStart(' ', '\t'));
            try
            {
                if (FixturePath(lines[index]) is { } path)
                {
                    index += parser.ReadFixture(at, path, lines.AsSpan(index + 1));
                }
                else if (at.Text is not ("" or ['#', ..]))
                {
                    parser.ReadLine(at);
                }
            }
            catch (FormatException error)
            {
                throw new ScriptException(at, error.Message);
            }
        }

        var script = new Script(name, text, parser._settings, parser._steps, parser._files);
        CheckFrom(script);
        return script;
    }

    private void ReadLine(Location at)
    {
        var (word, rest) = Quoting.SplitWord(at.Text);
        if (ReadStep(at, word, rest) is { } step)
        {
            Add(step);
        }
        else if (Settings.Names.Contains(word))
        {
            Add(new SettingLine(at, word, rest));
        }
        else
        {
            var hint = word switch
            {
                [('$' or '>') and var sign, ..] => $" Put a space after the {sign}.",
                ['-', '-', ..] => " A file starts with a line such as -- /tmp/note --.",
                _ => Spelling.Suggest(word, StepNames.Concat(Settings.Names)),
            };
            throw new FormatException($"unknown step {Quoting.Quote(Excerpt.Of(word))}.{hint}");
        }
    }

    private Step? ReadStep(Location at, string word, string text) => word switch
    {
        "$" or ">" => new Step.Command(at, at.Text.Length > 2 ? at.Text[2..] : "", Continues: word == ">"),
        "type" => new Step.Keys(at, Quoting.Unquote(Needed(text, "type TEXT"))),
        "press" => new Step.Keys(at, KeyList.Parse(Needed(text, "press KEY...")), Names: text),
        "wait" => new Step.Wait(at, _patterns.Wait(Needed(text, "wait \"TEXT\""))),
        "sleep" => new Step.Sleep(at, Durations.Parse(Needed(text, "sleep 500ms"))),
        "screen" => new Step.Screen(at, ReadColour(text)),
        "reboot" => new Step.Reboot(at, ReadAnywhere(text)),
        "explore" => new Step.Explore(at, ReadCheck(Needed(text, "explore guards"))),
        "hide" or "show" => Alone(new Step.Visibility(at, Hidden: word == "hide"), text),
        "prompt" => new Step.Prompt(at, _patterns.Prompt(text)),
        "timeout" => new Step.Timeout(at, Durations.Parse(Needed(text, "timeout 30s"))),
        "fail-on" => new Step.FailOn(at, _patterns.Guard(Needed(text, "fail-on \"TEXT\""))),
        "mask" => new Step.Masking(at, _patterns.Mask(text)),
        _ => null,
    };

    private void Add(Step step)
    {
        _hasActed |= step.Acts;
        _typedBytes += step switch
        {
            Step.Keys keys => keys.Bytes.Length,
            Step.Command command => Encoding.UTF8.GetByteCount(command.Text) + 1,
            _ => 0,
        };
        KeyList.CheckLength(_typedBytes);
        _steps.Add(step);
    }

    private void Add(SettingLine setting)
    {
        if (_hasActed)
        {
            throw new FormatException($"\"{setting.Name}\" must come before the first step.");
        }

        if (!Settings.MayRepeat(setting.Name) && _settings.Find(other => other.Name == setting.Name) is { } first)
        {
            throw new FormatException($"\"{setting.Name}\" is already set on line {first.At.Line}.");
        }

        _settings.Add(setting);
    }

    private int ReadFixture(Location at, string path, ReadOnlySpan<string> following)
    {
        var content = new StringBuilder();
        var count = 0;
        for (; count < following.Length && FixturePath(following[count]) is null; count++)
        {
            content.Append(following[count]).Append('\n');
        }

        _files.Add(new Fixture(at, path, Encoding.UTF8.GetBytes(content.ToString())));
        return count;
    }

    private static string? FixturePath(string line) =>
        line.StartsWith("-- /", StringComparison.Ordinal) && line.EndsWith(" --", StringComparison.Ordinal)
            ? line[3..^3].TrimEnd()
            : null;

    private static void CheckFrom(Script script)
    {
        var clash = script.Settings.FirstOrDefault(setting => setting.Name is not ("from" or "require" or "seed"))?.At
            ?? (script.Files.Count > 0 ? script.Files[0].At : null);
        if (script.From is { } from && clash is not null)
        {
            throw new ScriptException(clash, $"the machine has already booted in {from.Value}. Move this there.");
        }
    }

    private static bool ReadColour(string text) => text switch
    {
        "" => false,
        "colour" or "color" => true,
        _ => throw new FormatException($"unexpected {Quoting.Quote(text)}. Write screen, or screen colour."),
    };

    private static bool ReadAnywhere(string text) => text is "" or "anywhere"
        ? text != ""
        : throw new FormatException($"unexpected {Quoting.Quote(text)}. Write reboot, or reboot anywhere.");

    private SeedCheck ReadCheck(string text) => _steps.Find(step => step is Step.Explore) is { } first
        ? throw new FormatException($"\"explore\" is for the whole script, and is already on line {first.At.Line}.")
        : text.All(char.IsAsciiDigit)
            ? throw new FormatException($"seeds are counted by ccc test --explore {text}.")
        : (SeedCheck)Values.Choice(text, "golden|guards|off");

    private static string Needed(string text, string usage) =>
        text.Length > 0 ? text : throw new FormatException($"something is missing. Write {usage}.");

    private static Step Alone(Step step, string text) =>
        text.Length == 0 ? step : throw new FormatException($"unexpected {Quoting.Quote(text)}. Write the step alone.");
}
