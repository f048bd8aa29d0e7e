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
    /// <summary>The names that each host folder held before anything was written to it.</summary>
    private readonly Dictionary<string, HashSet<string>> _namesBefore = [];

    /// <summary>The devices, pipes and sockets that were left out, by their paths in the image.</summary>
    public List<string> Skipped { get; } = [];

    /// <summary>Copies a file into a host folder, under its own name.</summary>
    public void ExtractInto(string path, string folder)
    {
        var target = Join(folder, Names.Last(path));
        RequireHostName(path);
        RequireOwnPlace(target);
        Extract(path, target);
    }

    public void Extract(string path, string destination)
    {
        var top = files.Get(path);
        RequireNotImage(destination);
        if (!top.IsDirectory)
        {
            Write(top.Kind == FileKind.Regular ? top : throw DiskException.At(path, "not a regular file"), destination);
            return;
        }

        // Look at the whole tree first, so that one which is damaged or cannot be copied is refused unwritten.
        var tree = files.Walk(top).ToList();
        var seen = new HashSet<string>();
        foreach (var (below, inode) in tree)
        {
            RequireHostName(Names.Join(path, below), isNew: seen.Add(below));
            if (inode.Kind == FileKind.SymbolicLink && !Native.IsUnix && !Names.IsUtf8(files.ReadLink(inode)))
            {
                throw DiskException.At(Names.Join(path, below), "this link's target is not UTF-8");
            }

            if (IsCopied(inode))
            {
                var target = Join(destination, below);
                RequireOwnPlace(target);
                if (!IsOtherLink(target))
                {
                    RequireNotImage(target);
                }
            }
        }

        HostError.Guard(destination, () => MakeFolder(destination));
        foreach (var (below, inode) in tree)
        {
            if (IsCopied(inode))
            {
                // Again, because only now can two of the image's own names turn out to be one.
                RequireOwnPlace(Join(destination, below));
                Write(inode, Join(destination, below));
            }
            else
            {
                Skipped.Add(Names.Join(path, below));
            }
        }
    }

    private static bool IsCopied(Inode inode) =>
        inode.Kind is FileKind.Directory or FileKind.Regular or FileKind.SymbolicLink;

    private static void RequireHostName(string path, bool isNew = true)
    {
        var name = Names.Last(path);
        if (!Names.IsUtf8(name))
        {
            throw DiskException.At(path, "this name is not UTF-8; get it alone, under another name");
        }

        // Windows drops dots and spaces from the end of a name, which would turn ".. " into "..".
        var isTrimmed = OperatingSystem.IsWindows() && name is [.., '.' or ' '];
        if (!isNew || isTrimmed || name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars()))
        {
            throw DiskException.At(path, "this name cannot be used on the host");
        }
    }

    private static void MakeFolder(string path)
    {
        Interruption.BeforeWrite("folder");
        Directory.CreateDirectory(path);
    }

    /// <summary>A link is replaced and not followed, which harms the image only if we were given it so.</summary>
    private bool IsOtherLink(string target) => new FileInfo(target).LinkTarget is not null
        && (keep is null || Path.GetFullPath(target) != Path.GetFullPath(keep));

    private void RequireNotImage(string target)
    {
        if (keep is not null && Path.Exists(target) && FileStatus.AreSame(target, keep))
        {
            throw DiskException.OnHost(target, "is the image itself");
        }
    }

    /// <summary>A name that leads somewhere, but was not in its folder, is another spelling of one that is.</summary>
    private void RequireOwnPlace(string target) => HostError.Guard(target, () =>
    {
        var (folder, name) = (Path.GetDirectoryName(Path.GetFullPath(target))!, Path.GetFileName(target));
        if (!_namesBefore.TryGetValue(folder, out var names))
        {
            _namesBefore[folder] = names = FileStatus.NamesIn(folder);
        }

        if (Path.Exists(target) && !names.Contains(name))
        {
            throw DiskException.OnHost(target, "the host takes this name for another that is spelled differently");
        }
    });

    private void Write(Inode inode, string target) => HostError.Guard(target, () =>
    {
        switch (inode.Kind)
        {
            case FileKind.Directory when new FileInfo(target).LinkTarget is not null:
                throw DiskException.OnHost(target, "a symbolic link is in the way");
            case FileKind.Directory:
                MakeFolder(target);
                break;
            case FileKind.SymbolicLink:
                SymbolicLink.Write(target, files.ReadLink(inode));
                break;
            default:
                WriteFile(inode, target);
                break;
        }
    });

    private void WriteFile(Inode inode, string target)
    {
        using var file = new NewFile(target);
        file.Store.SetLength(Contents.SizeOf(inode));
        Contents.CopyTo(files.Volume, inode, file.Store);
        file.SetExecutable(((UnixFileMode)inode.Permissions).HasFlag(UnixFileMode.UserExecute));
        file.Commit();
    }

    // Messages show these paths, so they have one kind of slash on Windows too.
    private static string Join(string folder, string below) =>
        Path.Join(folder, below).Replace(Path.DirectorySeparatorChar, '/');
}
