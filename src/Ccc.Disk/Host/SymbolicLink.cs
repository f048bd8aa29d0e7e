namespace Ccc.Disk.Host;

/// <summary>Reads and makes the host's symbolic links. On Unix a target is any bytes, which .NET would alter.</summary>
internal static class SymbolicLink
{
    /// <summary>The target, as <see cref="Names.Decode"/> spells it, or null for a file that is no link.</summary>
    public static string? Read(FileSystemInfo entry)
    {
        if (entry.LinkTarget is not { } target || !Native.IsUnix)
        {
            return entry.LinkTarget?.Replace(Path.DirectorySeparatorChar, '/');
        }

        var bytes = new byte[FileStatus.MaxPathBytes];
        var length = (int)Native.ReadLink(entry.FullName, bytes, bytes.Length);
        return length < 0 ? target : Names.Decode(bytes.AsSpan(0, length));
    }

    /// <summary>Puts a link in the place of whatever file has the name, in one step.</summary>
    public static void Write(string path, string target)
    {
        path = Path.GetFullPath(path);
        if (!Path.Exists(path))
        {
            Make(path, target);
            return;
        }

        var scratch = Scratch.NameIn(Path.GetDirectoryName(path)!);
        Interruption.Defer(() =>
        {
            try
            {
                Make(scratch, target);
                Scratch.Rename(scratch, path);
            }
            finally
            {
                Interruption.RemoveScratch(scratch);
            }
        });
    }

    private static void Make(string path, string target)
    {
        Interruption.BeforeWrite("symbolic link");
        if (!Native.IsUnix)
        {
            File.CreateSymbolicLink(path, target);
        }
        else if (Native.MakeSymbolicLink([.. Names.Encode(target), 0], path) != 0)
        {
            throw Native.LastError();
        }
    }
}
