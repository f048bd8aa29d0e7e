using Ccc.Disk.Ext2;

namespace Ccc.Disk.Host;

/// <summary>
/// Copies a file or tree out of an image. Whatever the image holds, nothing is written outside the destination:
/// every name is a single host name, and no link below the destination is ever followed.
/// </summary>
/// <param name="files">The file system to read.</param>
/// <param name="keep">The image's own host file, which must not be replaced.</param>
internal sealed class Extractor(FileSystem files, string? keep = null)
{
    /// <summary>The devices, pipes and sockets that were left out, by their paths in the image.</summary>
    public List<string> Skipped { get; } = [];

    public void Extract(string path, string destination)
    {
        var top = files.Get(path);
        if (!top.IsDirectory)
        {
            if (!TryWrite(top, destination))
            {
                throw DiskException.At(path, "not a regular file");
            }

            return;
        }

        // Read the whole tree first, so that a damaged one is refused before anything is written.
        var tree = files.Walk(top).ToList();
        var seen = new HashSet<string>();
        foreach (var (below, _) in tree)
        {
            if (!seen.Add(below) || !IsHostName(Names.Last(below)))
            {
                throw DiskException.At(Names.Join(path, below), "this name cannot be used on the host");
            }
        }

        Directory.CreateDirectory(destination);
        foreach (var (below, inode) in tree)
        {
            if (!TryWrite(inode, Path.Join(destination, below)))
            {
                Skipped.Add(Names.Join(path, below));
            }
        }
    }

    // Windows drops dots and spaces from the end of a name, which would turn ".. " into "..".
    private static bool IsHostName(string name) =>
        name.AsSpan().IndexOfAny(Path.GetInvalidFileNameChars()) < 0 &&
        !(OperatingSystem.IsWindows() && name[^1] is '.' or ' ');

    private bool TryWrite(Inode inode, string target)
    {
        var place = Path.GetFullPath(target);
        if (keep is not null && (place == Path.GetFullPath(keep) || place == NewFile.BehindLinks(keep)))
        {
            throw DiskException.OnHost(target, "is the image itself");
        }

        switch (inode.Kind)
        {
            case FileKind.Directory when new FileInfo(target).LinkTarget is not null:
                throw DiskException.OnHost(target, "a symbolic link is in the way");
            case FileKind.Directory:
                Directory.CreateDirectory(target);
                return true;
            case FileKind.Regular:
                WriteFile(inode, target);
                return true;
            case FileKind.SymbolicLink:
                var text = files.ReadLink(inode);
                File.Delete(target);
                File.CreateSymbolicLink(target, text);
                return true;
            default:
                return false;
        }
    }

    private void WriteFile(Inode inode, string target) => NewFile.Write(target, stream =>
    {
        Contents.CopyTo(files.Volume, inode, stream);
        if (!OperatingSystem.IsWindows() && ((UnixFileMode)inode.Permissions).HasFlag(UnixFileMode.UserExecute))
        {
            var handle = stream.SafeFileHandle;
            File.SetUnixFileMode(handle, File.GetUnixFileMode(handle) | UnixFileMode.UserExecute);
        }
    });
}
