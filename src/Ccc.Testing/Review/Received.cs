using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Review;

/// <summary>
/// A transcript that waits for approval. Approve and review both get it here, so neither can take one whose script
/// has changed since the run.
/// </summary>
internal sealed record Received(string Text, ScriptNotes Notes)
{
    /// <summary>Returns null when the file has gone, as it has once another command has approved it.</summary>
    /// <exception cref="InputException">It cannot be read, or a script has changed since it was written.</exception>
    public static Received? Open(GoldenFile golden, Func<string, string?> getVariable)
    {
        var record = RunRecord.Read(golden);
        if (GoldenFile.ReadIfPresent(golden.ReceivedPath) is not { } text)
        {
            return null;
        }

        if (record is null)
        {
            return OpenWithoutRecord(golden, text, getVariable);
        }

        var scripts = record.Scripts.Select((version, index) => ReadUnchanged(golden, version, index)).ToList();
        var isSameText = record.Transcript == RunRecord.Fingerprint(text);
        return new Received(text, new ScriptNotes(scripts, isSameText ? record.Sources : []));
    }

    // An older ccc wrote it, or it was copied here alone. The files' times are all that there is to go by.
    private static Received? OpenWithoutRecord(GoldenFile golden, string text, Func<string, string?> getVariable)
    {
        var file = new FileInfo(golden.ReceivedPath);
        if (!file.Exists)
        {
            return null;
        }

        var scripts = RunRecord.Ancestry(Script.Load(golden.ScriptPath), getVariable);
        return scripts.Find(script => File.GetLastWriteTimeUtc(script.Name) > file.LastWriteTimeUtc) is { } newer
            ? throw Stale(golden, newer.Name)
            : new Received(text, new ScriptNotes([(golden.ScriptPath, scripts[0].Text)], []));
    }

    private static (string, string) ReadUnchanged(GoldenFile golden, RunRecord.ScriptVersion version, int index)
    {
        var folder = Path.GetDirectoryName(golden.ScriptPath) ?? "";
        var path = index == 0 ? golden.ScriptPath : Path.Combine(folder, version.Path);
        var text = File.Exists(path) ? TextFile.Read(path, Limits.ScriptBytes) : null;
        return text is not null && RunRecord.Fingerprint(text) == version.Fingerprint
            ? (version.Path, text)
            : throw Stale(golden, path.Replace(Path.DirectorySeparatorChar, '/'));
    }

    private static InputException Stale(GoldenFile golden, string script) => new(
        $"{golden.ReceivedPath}: refused, because {HostFile.Shorten(script)} has changed since. Run the test again.");
}
