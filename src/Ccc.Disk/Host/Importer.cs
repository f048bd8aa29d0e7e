namespace Ccc.Disk.Host;

/// <summary>
/// Copies a host file or tree into an image. Only names, bytes, link targets and the owner's execute bit carry
/// over, in name order, so the same tree always gives the same image.
/// </summary>
/// <param name="files">The file system to add to.</param>
/// <param name="skip">The image's own host files, which may lie inside the tree.</param>
internal sealed class Importer(FileSystem files, params string[] skip)
{
    private readonly string[] _skip = Array.FindAll(skip, File.Exists);

    /// <summary>Follows <paramref name="source"/> itself if it is a link, and copies links below it as links.</summary>
    public void Import(string source, string path)
    {
        if (IsSkipped(source))
        {
            throw DiskException.OnHost(source, "is the image itself");
        }

        if (Directory.Exists(source))
        {
            ImportFolder(new DirectoryInfo(source), path);
        }
        else if (File.Exists(source))
        {
            HostError.Guard(source, () => ImportFile(new FileInfo(FileStatus.BehindLinks(source)), path));
        }
        else
        {
            throw DiskException.OnHost(source, "no such file or directory");
        }
    }

    private static FileSystemInfo[] Entries(DirectoryInfo folder)
    {
        FileSystemInfo[] entries = [];
        HostError.Guard(folder.FullName, () => entries = folder.GetFileSystemInfos());

        var seen = new HashSet<string>();
        if (Array.Find(entries, entry => FileStatus.IsMisread(entry.FullName, seen)) is { } misread)
        {
            throw DiskException.OnHost(misread.FullName, "this name is not UTF-8");
        }

        return [.. entries.OrderBy(entry => entry.Name, StringComparer.Ordinal)];
    }

    private bool IsSkipped(string path) => Array.Exists(_skip, image => FileStatus.AreSame(path, image));

    private void ImportFolder(DirectoryInfo folder, string path)
    {
        files.CreateDirectory(path);
        foreach (var entry in Entries(folder))
        {
            var inside = Names.Join(path, entry.Name);
            if (SymbolicLink.Read(entry) is { } target)
            {
                files.CreateSymbolicLink(inside, target);
            }
            else if (entry is DirectoryInfo child)
            {
                ImportFolder(child, inside);
            }
            else if (!IsSkipped(entry.FullName))
            {
                ImportFile((FileInfo)entry, inside);
            }
        }
    }

    private void ImportFile(FileInfo file, string path)
    {
        if (file.Length > Math.Min(FileSystem.MaxFileBytes, (long)files.Volume.Super.BlockCount * BlockSize))
        {
            throw DiskException.OnHost(file.FullName, "larger than the disk, or than 1 GiB");
        }

        var bytes = Read(file);
        var executable = !OperatingSystem.IsWindows() && file.UnixFileMode.HasFlag(UnixFileMode.UserExecute);
        files.WriteFile(path, bytes, executable ? Modes.Executable : null);
    }

    private static byte[] Read(FileInfo file)
    {
        try
        {
            // Pipes and devices have no length. Opening one could block, and reading it might never end.
            return file.Length == 0 ? [] : File.ReadAllBytes(file.FullName);
        }
        catch (Exception error) when (HostError.Is(error))
        {
            throw DiskException.OnHost(file.FullName, HostError.Cause(error));
        }
    }
}
