using Ccc.Disk.Storage;

namespace Ccc.Disk.Ext2;

/// <summary>Does what a boot after a power cut would: replays the journal, then deals with the orphans.</summary>
internal static class Recovery
{
    public static Volume Mount(BlockCache cache, out int transactions)
    {
        var volume = new Volume(cache);
        transactions = 0;
        if ((volume.Super.Compatible & Features.HasJournal) != 0 && new Journal(volume) is { IsEmpty: false } journal)
        {
            transactions = journal.Replay();
            volume = new Volume(cache);
        }

        volume.Super.Incompatible &= ~Features.NeedsRecovery;
        while (volume.Super.LastOrphan != 0)
        {
            FinishOrphan(volume, volume.GetInode(volume.Super.LastOrphan));
        }

        return volume;
    }

    // An orphan was being truncated, or was deleted while open. Each leaves the list with no successor,
    // so a list that loops still ends.
    private static void FinishOrphan(Volume volume, Inode inode)
    {
        if (inode.Number < volume.Super.FirstInode || inode.Size > BlockMap.MaxFileSize)
        {
            throw DiskException.Corrupt($"inode {inode.Number} cannot be an orphan");
        }

        volume.Super.LastOrphan = inode.DeleteTime;
        inode.DeleteTime = 0;
        if (inode.Links == 0)
        {
            volume.FreeInode(inode);
        }
        else
        {
            new BlockMap(volume, inode).Truncate(((long)inode.Size + BlockSize - 1) / BlockSize);
        }
    }
}
