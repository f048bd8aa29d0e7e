namespace Ccc.Testing.Scripts;

/// <summary>
/// A parsed keystroke script. Parsing reads no other file and no environment variable.
/// Its name is its path: messages show it, and the paths in the script are relative to it.
/// </summary>
internal sealed record Script(
    string Name,
    string Text,
    IReadOnlyList<SettingLine> Settings,
    IReadOnlyList<Step> Steps,
    IReadOnlyList<Fixture> Files)
{
    public const string Extension = ".keys";

    public SettingLine? From => Settings.FirstOrDefault(setting => setting.Name == "from");

    public static Script Load(string path) => ScriptParser.Parse(path, TextFile.Read(path, Limits.ScriptBytes));
}

/// <summary>A line before the first step that says what to boot, such as <c>memory 64</c>.</summary>
internal sealed record SettingLine(Location At, string Name, string Value);

/// <summary>A <c>-- /path --</c> section.</summary>
internal sealed record Fixture(Location At, string Path, byte[] Content);
