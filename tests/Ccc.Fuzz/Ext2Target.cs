using Ccc.Disk;
using Ccc.Disk.Checking;
using Ccc.Disk.Ext2;
using Ccc.Disk.Storage;

namespace Ccc.Fuzz;

/// <summary>Does to a packed image what <c>ccc disk check</c>, <c>ls</c>, <c>get</c> and <c>put</c> do.</summary>
internal static class Ext2Target
{
    // A file with holes may rightly be a gigabyte long, and reading that is slow without being a fault.
    private const ulong LargestFileRead = 1 << 20;

    private static readonly byte[] Image = new byte[PackedImage.ImageSize];
    private static readonly MemoryStore Store = new(Image);

    public static void Read(string path)
    {
        PackedImage.UnpackInto(Image, File.ReadAllBytes(path));
        var wasClean = false;
        var wasChanged = false;
        MayRefuse(() => wasClean = Checker.Check(Open()).Problems.Count == 0);
        MayRefuse(ReadEverything);
        MayRefuse(() =>
        {
            var files = Open();
            files.WriteFile("/folder/large", "replaced"u8);
            files.WriteFile("/new/file", "added"u8);
            if (!files.TryCommitThroughJournal(Store))
            {
                files.Commit();
            }

            wasChanged = true;
        });
        if (wasClean)
        {
            var files = Open();
            var problems = Checker.Check(files).Problems;
            Check.That(problems.Count == 0, $"a clean image stays clean, but: {string.Join("; ", problems)}");
            Check.That(!wasChanged || files.ReadFile("/new/file").AsSpan().SequenceEqual("added"u8), "a file is kept");
        }
    }

    private static FileSystem Open() => FileSystem.Open(Store);

    private static void ReadEverything()
    {
        var files = Open();
        foreach (var (path, inode) in files.Walk(files.Get("/")))
        {
            if (inode.Kind == FileKind.SymbolicLink)
            {
                MayRefuse(() => files.ReadLink(inode));
            }
            else if (inode.Size <= LargestFileRead)
            {
                MayRefuse(() => files.ReadFile(path));
            }
        }
    }

    private static void MayRefuse(Action use)
    {
        try
        {
            use();
        }
        catch (DiskException error)
        {
            Check.That(!error.Message.Any(char.IsControl), $"\"{error.Message}\" is one line of plain text");
        }
    }
}
