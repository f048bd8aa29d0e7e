namespace Ccc.Testing;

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

    /// <summary>Writes beside the file and renames, so that a reader sees all the old bytes or all the new.</summary>
    public static void WriteAtomically(string path, string text)
    {
        var scratch = Path.Combine(Path.GetDirectoryName(path) ?? "", $".ccc-{Guid.NewGuid():N}.tmp");
        Guard(path, () =>
        {
            try
            {
                File.WriteAllText(scratch, text);
                File.Move(scratch, path, overwrite: true);
            }
            finally
            {
                Delete(scratch);
            }
        });
    }

    public static void Delete(string path)
    {
        if (File.Exists(path))
        {
            Guard(path, () => File.Delete(path));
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

    private static InputException Explain(string path, Exception error) => new(error switch
    {
        FileNotFoundException or DirectoryNotFoundException => $"{path}: no such file or folder.",
        UnauthorizedAccessException => $"{path}: permission denied.",
        _ => $"{path}: {error.Message}",
    });
}
