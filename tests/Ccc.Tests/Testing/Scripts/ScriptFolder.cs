using Ccc.Testing.Scripts;

namespace Ccc.Testing.Tests.Scripts;

/// <summary>A scratch folder in which scripts are written and replayed, with an environment of its own.</summary>
internal sealed class ScriptFolder : IDisposable
{
    public TempFolder Files { get; } = new();

    public Dictionary<string, string> Variables { get; } = [];

    public RunOptions Options => new() { GetVariable = Variables.GetValueOrDefault };

    /// <summary>The golden of some steps, played into a program.</summary>
    public static string Play(string steps, params uint[][] program)
    {
        using var folder = new ScriptFolder();
        folder.Files.Write("guest.elf", TinyGuest.Elf(program));
        return folder.Golden($"program guest.elf\n{steps}");
    }

    public string Golden(string script, RunOptions? options = null) =>
        Replay.Golden(Script.Load(Files.Write("x.keys", script)), options ?? Options);

    public void Dispose() => Files.Dispose();
}
