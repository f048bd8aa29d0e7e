using Ccc.Disk.Storage;
using Microsoft.Win32.SafeHandles;

namespace Ccc.Disk.Host;

/// <summary>
/// Writes to a path that the user named. Unlike a file that we name ourselves, it may be a link, a pipe, a device,
/// or a file that can be written but not replaced, and it stays what it is.
/// </summary>
internal static class Destination
{
    /// <summary>Whether bytes are only added to it. That is so of /dev/stdout even when it leads to a file.</summary>
    public static bool IsStream(string path) => FileStatus.Of(path) is { IsSpecial: true } || IsDescriptor(path);

    /// <summary>Whether it stands for a file that a process has open, which would not see a replacement.</summary>
    public static bool IsDescriptor(string path) => FileStatus.Chain(path).Exists(place => place.Split('/')
        is ["", "dev", "stdout" or "stderr"] or ["", "dev", "fd", _] or ["", "proc", _, "fd", _]);

    /// <summary>The name that a new file must take for the path to lead to it.</summary>
    public static string PlaceOf(string path)
    {
        if (FileStatus.Chain(path) is not [_, .., var place])
        {
            return path;
        }

        // .NET reads a target that is not UTF-8 as another name, and Linux gives "NAME (deleted)" for a deleted file.
        var isMisread = FileStatus.Of(path) is { } file
            ? file.Identity != FileStatus.Of(place)?.Identity
            : place.Contains('\uFFFD');
        return isMisread ? throw new NoUsableNameException() : place;
    }

    /// <summary>Fails as <see cref="Write"/> would for want of a folder or permission, but changes nothing.</summary>
    public static void Probe(string path)
    {
        if (IsStream(path))
        {
            return;
        }

        using IDisposable probe = FileStatus.Of(path) is null ? new NewFile(PlaceOf(path)) : OpenExisting(path);
    }

    public static void Write(string path, byte[] bytes)
    {
        if (IsStream(path))
        {
            Append(path, bytes);
            return;
        }

        Probe(path);
        try
        {
            NewFile.Write(PlaceOf(path), bytes);
        }
        catch (Exception error) when (HostError.IsFixedInPlace(error) && FileStatus.Of(path) is not null)
        {
            Interruption.Defer(() => Overwrite(path, bytes));
        }
    }

    private static SafeFileHandle OpenExisting(string path) =>
        File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);

    private static void Append(string path, byte[] bytes)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (stream.CanSeek && FileStatus.Of(path) is not { IsSpecial: true })
        {
            stream.Seek(0, SeekOrigin.End);
        }

        stream.Write(bytes);
    }

    /// <summary>The last resort, which undoes a write that fails. Only SIGKILL or a power cut can tear it.</summary>
    private static void Overwrite(string path, byte[] bytes)
    {
        using var file = OpenExisting(path);
        var store = new FileStore(file);
        var length = store.Length;
        var old = new byte[Math.Min(length, bytes.Length)];
        store.Read(0, old);
        try
        {
            store.Write(0, bytes);
            store.Flush();
            store.SetLength(bytes.Length);
        }
        catch (IOException)
        {
            store.SetLength(length);
            store.Write(0, old);
            throw;
        }
    }
}
