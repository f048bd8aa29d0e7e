namespace Ccc.Disk;

/// <summary>A damaged, foreign or full image, or a path that cannot be used. The message is one line.</summary>
internal sealed class DiskException(string cause, string? context = null)
    : Exception(context is null ? cause : $"{context}: {cause}")
{
    public string Cause => cause;

    /// <summary>The message names a file on the host, so the image's name would only mislead.</summary>
    public bool IsAboutHostFile { get; private init; }

    public static DiskException OnHost(string path, string cause) =>
        new(cause, Names.Printable(path)) { IsAboutHostFile = true };

    public static DiskException Corrupt(string cause) => new(cause, "corrupt file system");

    public static DiskException At(string path, string cause) => new(cause, Names.Printable(path));
}
