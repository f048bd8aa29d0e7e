namespace Ccc.Disk.Host;

/// <summary>Writes a host file whole or not at all. A link in its place is replaced, not followed.</summary>
internal static class NewFile
{
    /// <summary>The full path of what an existing path leads to.</summary>
    public static string BehindLinks(string path) =>
        File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);

    public static void Write(string path, Action<FileStream> fill)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path));
        if (Directory.Exists(path) || !Directory.Exists(folder))
        {
            throw DiskException.OnHost(path, Directory.Exists(path) ? "is a directory" : "its folder does not exist");
        }

        var temporary = Path.Join(folder, $".ccc-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew))
            {
                fill(stream);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (ArgumentOutOfRangeException)
        {
            // How .NET reports a length that the host's file system cannot hold.
            throw DiskException.OnHost(path, "too large for the host's file system");
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
