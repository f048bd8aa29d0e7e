using Ccc.Disk.Ext2;
using Ccc.Disk.Storage;

namespace Ccc.Disk;

/// <summary>
/// The files of an ext2 or ext3 image, by path. Changes stay in memory until <see cref="Commit"/>;
/// after a <see cref="DiskException"/>, drop this object and the image is as it was.
/// </summary>
internal sealed class FileSystem
{
    public const int DefaultMiB = 16;
    public const int SmallestMiB = 8;
    public const int LargestMiB = 4096;

    /// <summary>The most that is held in memory as one file.</summary>
    public const int MaxFileBytes = 1 << 30;

    private const int MaxLinksFollowed = 40;

    private FileSystem(Volume volume, int replayed)
    {
        Volume = volume;
        ReplayedTransactions = replayed;
    }

    public Volume Volume { get; }

    /// <summary>How many transactions were waiting in the journal when the image was opened.</summary>
    public int ReplayedTransactions { get; }

    private Inode Root => Volume.GetInode(Inode.Root);

    public static FileSystem Open(BlockStore store) =>
        new(Recovery.Mount(new BlockCache(store), out var replayed), replayed);

    /// <summary>Makes an empty file system on a store that holds only zeros.</summary>
    public static FileSystem Format(BlockStore store)
    {
        if (store.Length >> 20 is < SmallestMiB or > LargestMiB)
        {
            throw new DiskException($"the size must be from {SmallestMiB} to {LargestMiB} MiB");
        }

        var files = new FileSystem(Formatter.Format(new BlockCache(store)), 0);
        files.CreateDirectory("/lost+found", Modes.PrivateFolder);
        return files;
    }

    /// <summary>Writes the changes in no safe order, which suits a new image, or one in memory.</summary>
    public void Commit()
    {
        Volume.SumFreeCounts();
        Volume.Cache.Commit();
    }

    /// <summary>Writes the changes to a copy of the image.</summary>
    public void CommitTo(BlockStore copy)
    {
        Volume.SumFreeCounts();
        Volume.Cache.CommitTo(copy);
    }

    /// <summary>Writes all the changes or none to the store that was opened. See <see cref="Transaction"/>.</summary>
    public bool TryCommitThroughJournal(BlockStore store)
    {
        Volume.SumFreeCounts();
        return Transaction.TryCommit(Volume, store);
    }

    /// <summary>What a path leads to, through any symbolic links, or null.</summary>
    public Inode? Find(string path)
    {
        var linksLeft = MaxLinksFollowed;
        return Resolve(Root, path, path, ref linksLeft);
    }

    /// <summary>As <see cref="Find"/>, but a symbolic link at the end of the path is not followed.</summary>
    public Inode? FindUnfollowed(string path)
    {
        if (Names.Split(path) is not [.. var folders, var name])
        {
            return Root;
        }

        var linksLeft = MaxLinksFollowed;
        var parent = Resolve(Root, string.Join('/', folders), path, ref linksLeft);
        return parent is not null && AsFolder(parent, path).Find(Names.Encode(name, path)) is { } entry
            ? Volume.GetInode(entry.InodeNumber)
            : null;
    }

    public Inode Get(string path) => Find(path) ?? throw DiskException.At(path, FindUnfollowed(path) is { } link
        ? $"is a symbolic link to {Names.Printable(ReadLink(link))}, which leads nowhere"
        : "no such file or directory");

    /// <summary>A directory's entries in name order, without "." and "..".</summary>
    public List<(string Name, Inode Inode)> List(Inode directory) =>
    [
        .. new Folder(Volume, directory).Entries()
            .Where(entry => !entry.IsDots)
            .Select(entry => (entry.Name, Volume.GetInode(entry.InodeNumber)))
            .OrderBy(entry => entry.Name, StringComparer.Ordinal),
    ];

    /// <summary>Everything under a directory, parents first, by its path from there. Links are not followed.</summary>
    public IEnumerable<(string Path, Inode Inode)> Walk(Inode directory)
    {
        var seen = new HashSet<uint>();
        var pending = new Stack<(string Path, Inode Inode)>([("", directory)]);
        while (pending.TryPop(out var next))
        {
            if (next.Path.Length > 0)
            {
                yield return next;
            }

            if (!next.Inode.IsDirectory)
            {
                continue;
            }

            if (!seen.Add(next.Inode.Number))
            {
                throw DiskException.Corrupt($"directory inode {next.Inode.Number} has more than one name");
            }

            if (next.Path.Length > Names.MaxPathBytes)
            {
                throw new DiskException($"a path is longer than {Names.MaxPathBytes} bytes");
            }

            foreach (var (name, inode) in Enumerable.Reverse(List(next.Inode)))
            {
                pending.Push((next.Path.Length == 0 ? name : $"{next.Path}/{name}", inode));
            }
        }
    }

    public byte[] ReadFile(string path)
    {
        var inode = Get(path);
        if (inode.Kind != FileKind.Regular)
        {
            throw DiskException.At(path, inode.IsDirectory ? "is a directory" : "not a regular file");
        }

        if (inode.Size > MaxFileBytes)
        {
            throw DiskException.At(path, "larger than 1 GiB");
        }

        var bytes = new byte[inode.Size];
        Contents.CopyTo(Volume, inode, new MemoryStore(bytes));
        return bytes;
    }

    public string ReadLink(Inode link) => Contents.ReadLink(Volume, link);

    /// <summary>Makes a directory and its parents, where they are missing.</summary>
    public void CreateDirectory(string path, int permissions = Modes.Executable) =>
        MakeFolders(Names.Split(path), path, permissions);

    /// <summary>Makes a file and its parents. Like the two below, it replaces anything but a directory.</summary>
    public void WriteFile(string path, ReadOnlySpan<byte> bytes, int? permissions = null) =>
        Contents.Write(Volume, Replace(path, FileKind.Regular, permissions ?? Modes.For(bytes)), bytes);

    public void CreateSymbolicLink(string path, string target)
    {
        var bytes = Names.Encode(target);
        if (bytes.Length is 0 or > Names.MaxPathBytes)
        {
            throw DiskException.At(path, $"a link's target must have 1 to {Names.MaxPathBytes} bytes");
        }

        Contents.Write(Volume, Replace(path, FileKind.SymbolicLink, Modes.Everything), bytes);
    }

    public void CreateDevice(string path, int permissions, int major, int minor) =>
        Replace(path, FileKind.CharacterDevice, permissions).Device = (major, minor);

    private Inode? Resolve(Inode from, string route, string path, ref int linksLeft)
    {
        Inode? current = route.StartsWith('/') ? Root : from;
        foreach (var name in Names.Split(route))
        {
            current = current is null ? null : Step(current, name, path, ref linksLeft);
        }

        return current;
    }

    private Inode? Step(Inode directory, string name, string path, ref int linksLeft)
    {
        if (AsFolder(directory, path).Find(Names.Encode(name, path)) is not { } entry)
        {
            return null;
        }

        var inode = Volume.GetInode(entry.InodeNumber);
        if (inode.Kind != FileKind.SymbolicLink)
        {
            return inode;
        }

        return linksLeft-- > 0
            ? Resolve(directory, ReadLink(inode), path, ref linksLeft)
            : throw DiskException.At(path, "too many levels of symbolic links");
    }

    private Folder AsFolder(Inode inode, string path) =>
        inode.IsDirectory ? new Folder(Volume, inode) : throw DiskException.At(path, "not a directory");

    private Folder MakeFolders(ReadOnlySpan<string> names, string path, int permissions)
    {
        var current = Root;
        var linksLeft = MaxLinksFollowed;
        for (var index = 0; index < names.Length; index++)
        {
            AsFolder(current, path).PrepareForChanges();
            current = Step(current, names[index], path, ref linksLeft) ??
                MakeFolder(current, names[index], path, index == names.Length - 1 ? permissions : Modes.Executable);
        }

        return AsFolder(current, path);
    }

    private Inode MakeFolder(Inode parent, string name, string path, int permissions)
    {
        var folder = new Folder(Volume, parent);
        var bytes = Names.Encode(name, path);
        if (folder.Find(bytes) is not null)
        {
            throw DiskException.At(path, "a symbolic link on the way leads nowhere");
        }

        var inode = Volume.AllocateInode(FileKind.Directory, permissions);
        folder.Add(bytes, inode);
        new Folder(Volume, inode).Start(parent);
        return inode;
    }

    private Inode Replace(string path, FileKind kind, int permissions)
    {
        var names = Names.Split(path);
        if (names.Length == 0 || path.EndsWith('/'))
        {
            throw DiskException.At(path, "is a directory");
        }

        var folder = MakeFolders(names.AsSpan(0, names.Length - 1), path, Modes.Executable);
        var name = Names.Encode(names[^1], path);
        folder.PrepareForChanges();
        if (folder.Find(name) is { } entry)
        {
            Unlink(folder, entry, path);
        }

        var inode = Volume.AllocateInode(kind, permissions);
        folder.Add(name, inode);
        return inode;
    }

    private void Unlink(Folder folder, DirectoryEntry entry, string path)
    {
        var inode = Volume.GetInode(entry.InodeNumber);
        if (inode.IsDirectory)
        {
            throw DiskException.At(path, "is a directory");
        }

        if (inode.Links == 0 || inode.Number < Volume.Super.FirstInode)
        {
            throw DiskException.Corrupt($"{Names.Printable(path)} names inode {inode.Number}, which is not a file");
        }

        folder.Remove(entry);
        if (--inode.Links == 0)
        {
            Volume.FreeInode(inode);
        }
    }
}
