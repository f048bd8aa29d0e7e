using System.Collections.Concurrent;

namespace Ccc.Disk.Host;

/// <summary>The names that a file has just before it takes another's place, and the removal of stale ones.</summary>
internal static class Scratch
{
    private const string Prefix = ".ccc-";
    private const string Suffix = ".tmp";

    private static readonly ConcurrentDictionary<string, bool> SweptFolders = [];

    /// <summary>A fresh name. The first in each folder also removes what killed runs have left there.</summary>
    public static string NameIn(string folder)
    {
        if (SweptFolders.TryAdd(folder, true))
        {
            Attempt(() => Array.ForEach(
                Directory.GetFileSystemEntries(folder, $"{Prefix}*{Suffix}"), path => Attempt(() => Sweep(path))));
        }

        return Path.Join(folder, $"{Prefix}{Guid.NewGuid():N}{Suffix}");
    }

    public static void Rename(string scratch, string path)
    {
        Interruption.BeforeWrite("rename");

        // File.Move may fall back on copying, which is not one step.
        if (!Native.IsUnix)
        {
            File.Move(scratch, path, overwrite: true);
        }
        else if (Native.Rename(scratch, path) != 0)
        {
            throw Native.LastError();
        }
    }

    // A living run's file is fresh, or open, or both.
    private static void Sweep(string path)
    {
        var file = new FileInfo(path);
        var isOurs = Guid.TryParse(file.Name[Prefix.Length..^Suffix.Length], out _);
        if (isOurs && file.LastWriteTimeUtc < DateTime.UtcNow.AddMinutes(-1))
        {
            if (file.LinkTarget is null)
            {
                File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
            }

            file.Delete();
        }
    }

    private static void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (HostError.Is(error))
        {
            // In use, or not ours to remove.
        }
    }
}
