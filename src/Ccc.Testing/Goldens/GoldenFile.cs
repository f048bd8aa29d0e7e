using Ccc.Testing.Scripts;

namespace Ccc.Testing.Goldens;

/// <summary>
/// The files that share a stem: <c>NAME.keys</c>, its golden <c>NAME.verified.txt</c>, and the change that waits
/// for approval in <c>NAME.received.txt</c>. All are UTF-8 with LF and no byte-order mark.
/// </summary>
internal sealed record GoldenFile(string Stem)
{
    public const string VerifiedSuffix = ".verified.txt";
    public const string ReceivedSuffix = ".received.txt";

    private static readonly string[] Suffixes = [Script.Extension, VerifiedSuffix, ReceivedSuffix];

    public string ScriptPath => Stem + Script.Extension;

    public string VerifiedPath => Stem + VerifiedSuffix;

    public string ReceivedPath => Stem + ReceivedSuffix;

    /// <summary>Finds the three files from any one of them.</summary>
    public static GoldenFile Beside(string path) => TryBeside(path) ?? new GoldenFile(Path.ChangeExtension(path, null));

    public static GoldenFile? TryBeside(string path) =>
        Array.Find(Suffixes, suffix => path.EndsWith(suffix, StringComparison.Ordinal)) is { } suffix
            ? new GoldenFile(path[..^suffix.Length])
            : null;

    /// <summary>Returns null when there is no golden yet.</summary>
    public string? ReadVerified() => File.Exists(VerifiedPath) ? TextFile.Read(VerifiedPath, Limits.GoldenBytes) : null;

    public string ReadReceived() => TextFile.Read(ReceivedPath, Limits.GoldenBytes);

    public void WriteReceived(string text) => HostFile.WriteAtomically(ReceivedPath, text);

    public void DiscardReceived() => HostFile.Delete(ReceivedPath);

    /// <summary>Makes this text the golden, in one rename. Only approve, review and record may call it.</summary>
    public void Save(string text)
    {
        HostFile.WriteAtomically(VerifiedPath, text);
        DiscardReceived();
    }
}
