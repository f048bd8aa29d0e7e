using System.Runtime.InteropServices;

namespace Ccc.Disk.Ext2;

/// <summary>
/// What is known of a large directory that is being changed, so that each new name need not cost a walk through all
/// the others. It lives only in memory, and finds just what the walk would.
/// </summary>
internal sealed class FolderIndex
{
    /// <summary>Each name's entry, and which of the directory's blocks holds it.</summary>
    public Dictionary<string, (DirectoryEntry Entry, int Block)> Entries { get; } = [];

    /// <summary>For each block, the size of the largest entry that would fit in it.</summary>
    public List<int> Room { get; } = [];

    /// <summary>The first block with this much room, or the number of blocks.</summary>
    public int FirstWithRoom(int needed)
    {
        var block = CollectionsMarshal.AsSpan(Room).IndexOfAnyInRange(needed, BlockSize);
        return block < 0 ? Room.Count : block;
    }
}
