using Ccc.Disk.Storage;

namespace Ccc.Disk.Ext2;

/// <summary>An image's groups, blocks and inodes by number, and the allocation of the last two.</summary>
internal sealed class Volume
{
    private const int AttributeReferencesOffset = 4;

    public Volume(BlockCache cache)
    {
        Cache = cache;
        Super = Superblock.Load(cache);
        Groups = new BlockGroup[Super.GroupCount];
        for (uint index = 0; index < Groups.Length; index++)
        {
            var group = Groups[index] = Descriptor(cache, index);
            var start = (index * Super.BlocksPerGroup) + Super.HeaderBlocks(index);
            var end = (index * Super.BlocksPerGroup) + Super.BlocksIn(index);
            if (Math.Min(Math.Min(group.BlockBitmap, group.InodeBitmap), group.InodeTable) < start ||
                Math.Max(group.BlockBitmap, group.InodeBitmap) >= end ||
                (long)group.InodeTable + Super.InodeTableBlocks > end)
            {
                throw DiskException.Corrupt($"the bitmaps or inode table of group {index} lie outside it");
            }
        }
    }

    public BlockCache Cache { get; }

    public Superblock Super { get; }

    public BlockGroup[] Groups { get; }

    /// <summary>By the directory's inode number.</summary>
    public Dictionary<int, FolderIndex> FolderIndexes { get; } = [];

    public static BlockGroup Descriptor(BlockCache cache, uint group) =>
        new(cache.Get(1 + (group / BlockGroup.PerBlock)), (int)(group % BlockGroup.PerBlock) * BlockGroup.Size);

    public Inode GetInode(uint number)
    {
        if (number == 0 || number > Super.InodeCount)
        {
            throw DiskException.Corrupt($"inode {number} does not exist");
        }

        var group = Groups[(number - 1) / Super.InodesPerGroup];
        var offset = (number - 1) % Super.InodesPerGroup * (uint)Super.InodeSize;
        return new Inode(number, Cache.Get(group.InodeTable + (offset / BlockSize)), (int)(offset % BlockSize));
    }

    /// <summary>Passes a block number that a file may hold. So no damaged pointer gets metadata overwritten.</summary>
    public uint DataBlock(uint number) => number < Super.BlockCount && !IsMetadata(number)
        ? number
        : throw DiskException.Corrupt($"block {number} cannot belong to a file");

    public bool IsMetadata(uint block)
    {
        var (index, within) = Math.DivRem(block, Super.BlocksPerGroup);
        var group = Groups[index];
        return within < Super.HeaderBlocks(index) || block == group.BlockBitmap || block == group.InodeBitmap ||
            (block >= group.InodeTable && block - group.InodeTable < Super.InodeTableBlocks);
    }

    public bool IsFree(uint block)
    {
        var (index, within) = Math.DivRem(block, Super.BlocksPerGroup);
        return block < Super.BlockCount && !IsMetadata(block)
            && !Bitmap.IsSet(Cache.Get(Groups[index].BlockBitmap), within);
    }

    /// <summary>Takes the lowest free block. It still holds whatever it held.</summary>
    public uint AllocateBlock()
    {
        for (uint index = 0; index < Groups.Length; index++)
        {
            var group = Groups[index];
            if (group.FreeBlocks > 0)
            {
                group.FreeBlocks--;
                return DataBlock((index * Super.BlocksPerGroup) + Take(group.BlockBitmap, Super.BlocksIn(index)));
            }
        }

        throw new DiskException("no space left on the disk");
    }

    public void FreeBlock(uint number)
    {
        var (index, within) = Math.DivRem(DataBlock(number), Super.BlocksPerGroup);
        Release(Groups[index].BlockBitmap, within);
        Groups[index].FreeBlocks++;
    }

    public Inode AllocateInode(FileKind kind, int permissions)
    {
        for (uint index = 0; index < Groups.Length; index++)
        {
            var group = Groups[index];
            if (group.FreeInodes == 0)
            {
                continue;
            }

            var inode = GetInode((index * Super.InodesPerGroup) + Take(group.InodeBitmap, Super.InodesPerGroup) + 1);
            if (inode.Links != 0 || inode.Number < Super.FirstInode)
            {
                throw DiskException.Corrupt($"inode {inode.Number} is in use but marked free");
            }

            group.FreeInodes--;
            group.Directories += kind == FileKind.Directory ? 1 : 0;
            inode.Initialise(kind, permissions, Super.InodeSize);
            return inode;
        }

        throw new DiskException("no inodes left on the disk");
    }

    /// <summary>Frees an inode that has no links left, with all its blocks.</summary>
    public void FreeInode(Inode inode)
    {
        new BlockMap(this, inode).Truncate(0);
        ReleaseAttributes(inode);
        var (index, within) = Math.DivRem(inode.Number - 1, Super.InodesPerGroup);
        Release(Groups[index].InodeBitmap, within);
        Groups[index].FreeInodes++;
        Groups[index].Directories -= inode.IsDirectory ? 1 : 0;
        inode.Bytes(0, Super.InodeSize).Clear();
    }

    /// <summary>Brings the superblock's totals up to date. As on Linux, the groups' counts are the true ones.</summary>
    public void SumFreeCounts()
    {
        Super.FreeBlocks = 0;
        Super.FreeInodes = 0;
        foreach (var group in Groups)
        {
            Super.FreeBlocks += (uint)group.FreeBlocks;
            Super.FreeInodes += (uint)group.FreeInodes;
        }
    }

    // Inodes with the same extended attributes share one block, which counts them.
    private void ReleaseAttributes(Inode inode)
    {
        if (inode.AttributeBlock == 0)
        {
            return;
        }

        var header = new Record(Cache.Get(DataBlock(inode.AttributeBlock)), 0);
        var references = header.Get32(AttributeReferencesOffset);
        header.Set32(AttributeReferencesOffset, references - 1);
        if (references == 1)
        {
            FreeBlock(inode.AttributeBlock);
        }
    }

    private uint Take(uint bitmap, uint count)
    {
        var bits = Cache.Get(bitmap);
        var index = Bitmap.FindClear(bits, count);
        if (index >= count)
        {
            throw DiskException.Corrupt($"the bitmap in block {bitmap} is full, but its group is not");
        }

        Bitmap.Set(bits, index);
        return index;
    }

    private void Release(uint bitmap, uint index)
    {
        var bits = Cache.Get(bitmap);
        if (!Bitmap.IsSet(bits, index))
        {
            throw DiskException.Corrupt($"the bitmap in block {bitmap} marks as free what is in use");
        }

        Bitmap.Clear(bits, index);
    }
}
