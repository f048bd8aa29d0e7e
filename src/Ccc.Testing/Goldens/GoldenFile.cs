using Ccc.Testing.Scripts;

namespace Ccc.Testing.Goldens;

/// <summary>
/// The files that share a stem: <c>NAME.keys</c>, its golden <c>NAME.verified.txt</c>, and the change that waits
/// for approval in <c>NAME.received.txt</c>. A failed run also leaves all that it printed in
/// <c>NAME.output.received.log</c>. All are UTF-8 with LF and no byte-order mark.
/// </summary>
internal sealed record GoldenFile(string Stem)
{
    public const string VerifiedSuffix = ".verified.txt";
    public const string ReceivedSuffix = ".received.txt";
    public const string OutputSuffix = ".output.received.log";

    /// <summary>Ignoring <c>*.received.*</c> covers it, and Verify does not take it for one of its own.</summary>
    public const string RecordSuffix = ".run.received.log";

    private static readonly string[] Suffixes =
        [Script.Extension, VerifiedSuffix, ReceivedSuffix, OutputSuffix, RecordSuffix];

    public string ScriptPath => Stem + Script.Extension;

    public string VerifiedPath => Stem + VerifiedSuffix;

    public string ReceivedPath => Stem + ReceivedSuffix;

    public string OutputPath => Stem + OutputSuffix;

    /// <summary>Holds the received file's <see cref="Review.RunRecord"/>.</summary>
    public string RecordPath => Stem + RecordSuffix;

    /// <summary>Finds the files from any one of them.</summary>
    public static GoldenFile Beside(string path) => TryBeside(path) ?? new GoldenFile(Path.ChangeExtension(path, null));

    public static GoldenFile? TryBeside(string path) =>
        Array.Find(Suffixes, suffix => path.EndsWith(suffix, StringComparison.Ordinal)) is { } suffix
            ? new GoldenFile(path[..^suffix.Length])
            : null;

    /// <summary>Returns null when the file is not there, even if another command removes it at this moment.</summary>
    public static string? ReadIfPresent(string path)
    {
        try
        {
            return File.Exists(path) ? TextFile.Read(path, Limits.GoldenBytes) : null;
        }
        catch (InputException) when (!File.Exists(path))
        {
            return null;
        }
    }

    /// <summary>Returns null when there is no golden yet.</summary>
    public string? ReadVerified() => ReadIfPresent(VerifiedPath);

    public void WriteReceived(string text) => HostFile.WriteAtomically(ReceivedPath, text);

    /// <summary>Removes all that a failed run left.</summary>
    public void DiscardReceived()
    {
        HostFile.Delete(ReceivedPath);
        HostFile.Delete(RecordPath);
        HostFile.Delete(OutputPath);
    }

    /// <summary>Makes this text the golden, in one rename. Only approve, review and record may call it.</summary>
    public void Save(string text)
    {
        HostFile.WriteAtomically(VerifiedPath, text);
        DiscardReceived();
    }
}
