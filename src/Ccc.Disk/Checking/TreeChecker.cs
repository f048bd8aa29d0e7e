using Ccc.Disk.Ext2;

namespace Ccc.Disk.Checking;

/// <summary>Checks that the directories form one tree, which names each inode as often as the inode says.</summary>
internal sealed class TreeChecker(Volume volume, Dictionary<uint, Inode> used, Action<string> report)
{
    private readonly Dictionary<uint, int> _references = [];
    private readonly HashSet<uint> _reached = [Inode.Root];
    private readonly Queue<(Inode Directory, uint Parent)> _pending = [];

    public void Run()
    {
        if (used.GetValueOrDefault(Inode.Root) is not { IsDirectory: true } root)
        {
            report("the root is not a directory");
            return;
        }

        _pending.Enqueue((root, Inode.Root));
        while (_pending.TryDequeue(out var next))
        {
            try
            {
                CheckDirectory(next.Directory, next.Parent);
            }
            catch (DiskException problem)
            {
                report(problem.Cause);
            }
        }

        foreach (var (number, inode) in used)
        {
            var names = _references.GetValueOrDefault(number);
            if (names != inode.Links)
            {
                report($"inode {number} counts {inode.Links} links, but has {names}");
            }
        }
    }

    private void CheckDirectory(Inode directory, uint parent)
    {
        var entries = new Folder(volume, directory).Entries();
        if (entries is not [{ Name: "." } self, { Name: ".." } up, ..] ||
            self.InodeNumber != directory.Number || up.InodeNumber != parent)
        {
            report($"directory inode {directory.Number} does not begin with the right \".\" and \"..\"");
        }

        var names = new HashSet<string>();
        foreach (var entry in entries)
        {
            var problem = names.Add(entry.Name) ? CheckEntry(directory, entry) : "appears twice";
            if (problem is not null)
            {
                report($"\"{Names.Printable(entry.Name)}\" in directory inode {directory.Number} {problem}");
            }
        }
    }

    private string? CheckEntry(Inode directory, DirectoryEntry entry)
    {
        if (!used.TryGetValue(entry.InodeNumber, out var inode))
        {
            return $"names inode {entry.InodeNumber}, which is not in use";
        }

        _references[inode.Number] = _references.GetValueOrDefault(inode.Number) + 1;
        if (inode.IsDirectory && !entry.IsDots)
        {
            if (!_reached.Add(inode.Number))
            {
                return "is a second name for a directory";
            }

            _pending.Enqueue((inode, directory.Number));
        }

        // Type 0 is "unknown", which is allowed.
        return entry.Type == 0 || entry.Type == inode.EntryType ? null : "has the wrong file type";
    }
}
