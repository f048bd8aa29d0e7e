using System.Text;
using Ccc.Disk.Host;

namespace Ccc.Hosting;

/// <summary>Reads and writes the host's files. Every failure is a one-line <see cref="InputException"/>.</summary>
internal static class HostFile
{
    public static byte[] Read(string path, int limit)
    {
        try
        {
            if (Directory.Exists(path))
            {
                throw new InputException($"{path}: is a folder, not a file.");
            }

            // Opening a pipe could block, and a device may have no end.
            if (FileStatus.Of(path) is { IsSpecial: true } && path != "/dev/null")
            {
                throw new InputException($"{path}: is not a regular file.");
            }

            using var stream = File.OpenRead(path);
            if (!stream.CanSeek)
            {
                throw new InputException($"{path}: is not a regular file.");
            }

            if (stream.Length > limit)
            {
                throw new InputException($"{path}: is larger than the limit of {limit / Limits.MiB} MiB.");
            }

            var bytes = GC.AllocateUninitializedArray<byte>((int)stream.Length);
            stream.ReadExactly(bytes);
            return bytes;
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Explain(path, error);
        }
    }

    /// <summary>Whether two paths lead to one file, by any link or spelling, or would once it is made.</summary>
    public static bool AreSame(string left, string right) => FileStatus.AreSame(left, right);

    /// <summary>Whether a listed name stands for bytes that are not UTF-8. Keep one set for each listing.</summary>
    public static bool IsMisread(string path, HashSet<string> seen) => FileStatus.IsMisread(path, seen);

    /// <summary>
    /// Whatever stops it, the file holds all the old bytes or all the new. This is for files that we name; for one
    /// that an option names, see <see cref="OutputFile"/>.
    /// </summary>
    public static void WriteAtomically(string path, string text) =>
        Guard(path, () => NewFile.Write(path, Encoding.UTF8.GetBytes(text)));

    /// <summary>
    /// Writes files that belong together. All are whole on the disk before the first takes its name, so a full disk
    /// changes none. Should the host yet refuse a name, <paramref name="written"/> has been told of those before it.
    /// </summary>
    public static void WriteTogether((string Path, string Text)[] files, Action<string> written)
    {
        var prepared = new List<NewFile>();
        try
        {
            foreach (var (path, text) in files)
            {
                Guard(path, () =>
                {
                    prepared.Add(new NewFile(path));
                    prepared[^1].Store.Write(0, Encoding.UTF8.GetBytes(text));
                    prepared[^1].Store.Flush();
                });
            }

            Interruption.Defer(() =>
            {
                foreach (var ((path, _), file) in files.Zip(prepared))
                {
                    Guard(path, file.Commit);
                    written(path);
                }
            });
        }
        finally
        {
            prepared.ForEach(file => file.Dispose());
        }
    }

    public static void Delete(string path)
    {
        if (File.Exists(path))
        {
            Guard(path, () =>
            {
                Interruption.BeforeWrite("delete");
                File.Delete(path);
            });
        }
    }

    public static void Guard(string path, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Explain(path, error);
        }
    }

    /// <summary>A path with forward slashes, relative when it is under the current folder.</summary>
    public static string Shorten(string path)
    {
        var relative = Path.GetRelativePath(Environment.CurrentDirectory, path);
        var isOutside = relative.Split(Path.DirectorySeparatorChar)[0] == "..";
        return (isOutside ? Path.GetFullPath(path) : relative).Replace(Path.DirectorySeparatorChar, '/');
    }

    private static bool IsFileError(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;

    private static InputException Explain(string path, Exception error) =>
        new($"{path}: {HostError.Cause(error).TrimEnd('.')}.");
}
