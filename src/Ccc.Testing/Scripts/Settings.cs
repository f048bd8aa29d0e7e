using System.Text.RegularExpressions;
using Ccc.Emulator;

namespace Ccc.Testing.Scripts;

/// <summary>Gives meaning to a script's settings: reads the environment, finds files, and says what to boot.</summary>
internal sealed partial class Settings(Script script, Func<string, string?> getVariable)
{
    /// <summary>Those of the table, and three that only a script has.</summary>
    public static IEnumerable<string> Names =>
        SettingTable.All.Select(setting => setting.Name).Concat(["put", "from", "require"]);

    public static bool MayRepeat(string name) =>
        name is "put" or "require" || SettingTable.Find(name) is { MayRepeat: true };

    /// <exception cref="SkippedException">A required file or variable is missing.</exception>
    public void CheckRequirements()
    {
        foreach (var setting in script.Settings.Where(setting => setting.Name == "require"))
        {
            if (Located(setting, () => WhatIsMissing(setting)) is { } advice)
            {
                throw new SkippedException(setting.At, advice);
            }
        }
    }

    public Setup ToSetup()
    {
        var setup = FromTable();

        // Stored scripts may have these two where they do nothing.
        if (Lacking(setup).FirstOrDefault(each => each.Line.Name is not ("virtio" or "raw")) is ({ } line, var lacks))
        {
            throw new ScriptException(line.At, $"{line.Name} needs {lacks}.");
        }

        foreach (var setting in script.Settings.Where(setting => setting.Name == "put"))
        {
            setup = Located(setting, () => Put(setup, setting));
        }

        foreach (var file in script.Files)
        {
            if (!setup.Files.TryAdd(file.Path, file.Content))
            {
                throw new ScriptException(file.At, $"{file.Path} is put on the disk twice.");
            }
        }

        return setup;
    }

    /// <summary>The settings that lack another, and so do nothing.</summary>
    public IEnumerable<(Location At, string Why)> WithoutEffect() =>
        Lacking(FromTable()).Select(each => (each.Line.At, $"{each.Line.Name} does nothing without {each.Lacks}."));

    public Script LoadParent(SettingLine from) => Located(from, () => Script.Load(PathIn(from)));

    /// <summary>The host file that a setting names, or null when it names none or cannot be resolved here.</summary>
    public string? FileNamedBy(SettingLine setting)
    {
        try
        {
            return setting.Name switch
            {
                "put" => Resolve(Expand(Quoting.SplitArgument(setting.Value).First)),
                _ when SettingTable.Find(setting.Name) is { IsPath: true } => PathIn(setting),
                _ => null,
            };
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static T Located<T>(SettingLine setting, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is FormatException or LoadException or InputException and not ScriptException)
        {
            throw new ScriptException(setting.At, error.Message);
        }
    }

    private IEnumerable<(SettingLine Line, string? Lacks)> Lacking(Setup setup) => script.Settings
        .Select(line => (Line: line, Lacks: SettingTable.Find(line.Name)?.Lacks(setup)))
        .Where(each => each.Lacks is not null);

    private Setup FromTable()
    {
        var setup = new Setup();
        foreach (var setting in script.Settings)
        {
            if (SettingTable.Find(setting.Name) is { } row)
            {
                setup = Located(setting, () => row.Apply(setup, ValueOf(row, setting)));
            }
        }

        return setup;
    }

    private string ValueOf(Setting row, SettingLine setting) =>
        row.Value is null || (row.Implied is not null && setting.Value == "") ? setting.Value
        : row.NamesFile(Text(setting)) ? PathIn(setting)
        : Text(setting);

    private Setup Put(Setup setup, SettingLine setting)
    {
        var (source, rest) = Quoting.SplitArgument(setting.Value);
        var target = Quoting.UnquoteText(rest);
        if (!target.StartsWith('/'))
        {
            throw new FormatException("put takes a host file and an absolute path, as in put tool.elf /bin/tool.");
        }

        return setup.Files.TryAdd(target, HostFile.Read(Resolve(Expand(source)), Limits.ImageBytes))
            ? setup
            : throw new FormatException($"{target} is put on the disk twice.");
    }

    private string? WhatIsMissing(SettingLine setting)
    {
        var (needed, rest) = Quoting.SplitArgument(setting.Value);
        if (needed.Length == 0)
        {
            throw new FormatException("something is missing. Write require PATH ADVICE.");
        }

        var advice = rest.Length > 0 ? $": {Quoting.UnquoteText(rest)}" : ".";
        if (Variable().Matches(needed).FirstOrDefault(use => ValueOf(use) is null) is { } unset)
        {
            return $"needs the variable {unset.Groups["name"]}{advice}";
        }

        // A lone variable need only be set: it may hold something other than a path.
        var first = Variable().Match(needed);
        var isLoneVariable = first.Value == needed && !first.Groups["default"].Success;
        var path = Resolve(Expand(needed));
        return isLoneVariable || Path.Exists(path) ? null : $"needs {path}{advice}";
    }

    private string Text(SettingLine setting) => Expand(Quoting.UnquoteText(setting.Value)) is { Length: > 0 } text
        ? text
        : throw new FormatException($"\"{setting.Name}\" needs a value.");

    private string PathIn(SettingLine setting) => Resolve(Text(setting));

    // The result always names a folder, so that it is never taken for the name of a bundled program.
    private string Resolve(string path) => path.Contains('\0', StringComparison.Ordinal)
        ? throw new FormatException("a path cannot hold a NUL byte.")
        : Path.Combine(Path.GetDirectoryName(script.Name) is { Length: > 0 } folder ? folder : ".", path)
            .Replace(Path.DirectorySeparatorChar, '/');

    private string Expand(string text) => !text.Contains("${", StringComparison.Ordinal)
        ? text
        : Variable().Replace(text, use => ValueOf(use) ?? throw new FormatException(
            $"the variable {use.Groups["name"]} is not set. Set it, or skip with: require {use} ADVICE"));

    private string? ValueOf(Match use) => getVariable(use.Groups["name"].Value) is { Length: > 0 } value
        ? value
        : use.Groups["default"] is { Success: true } fallback ? fallback.Value : null;

    [GeneratedRegex(@"\$\{(?<name>[A-Za-z_][A-Za-z0-9_]*)(:-(?<default>[^}$]*))?\}")]
    private static partial Regex Variable();
}
