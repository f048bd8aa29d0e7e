using Ccc.Testing.Scripts;

namespace Ccc.Fuzz;

/// <summary>Reads a script and its settings. It runs no step, and opens no file that the script names.</summary>
internal static class ScriptTarget
{
    public static void Read(string path) => Check.ReadsOrRefuses<InputException>(path, () =>
    {
        var script = Script.Load(path);
        var settings = new Settings(script, GetVariable);
        var fileless = script.Settings.Where(setting => settings.FileNamedBy(setting) is null);
        _ = new Settings(script with { Settings = [.. fileless] }, GetVariable).ToSetup();
        _ = settings.WithoutEffect().Count();
    });

    private static string? GetVariable(string name) => name.Length % 2 == 0 ? name : null;
}
