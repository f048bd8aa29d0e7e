using Ccc.Disk.Storage;

namespace Ccc.Disk.Ext2;

/// <summary>Lays an empty file system over a store of zeros. It touches about ten blocks for each 128 MiB.</summary>
internal static class Formatter
{
    private const uint InodesPerBlock = BlockSize / Inode.BaseSize;
    private const int ContinueOnErrors = 1;
    private const int NeverForceACheck = -1;

    // A last group smaller than this has no room beside its own inode table, and is left out.
    private const uint SmallestGroup = 2048;

    // The same for every image, so that the same files always give the same bytes.
    private static ReadOnlySpan<byte> Uuid =>
        [0xCC, 0xCD, 0x15, 0xC0, 0x7E, 0x57, 0x4F, 0x11, 0x8E, 0x5E, 0x0C, 0xCC, 0x00, 0x00, 0x00, 0x01];

    public static Volume Format(BlockCache cache)
    {
        var super = WriteSuperblock(cache);
        for (uint index = 0; index < super.GroupCount; index++)
        {
            WriteGroup(cache, super, index);
        }

        var volume = new Volume(cache);
        Journal.Create(volume);
        var root = volume.GetInode(Inode.Root);
        root.Initialise(FileKind.Directory, Modes.Executable, Inode.BaseSize);
        new Folder(volume, root).Start(root);
        volume.SumFreeCounts();
        for (uint index = 1; index < super.GroupCount; index++)
        {
            WriteBackup(cache, super, index);
        }

        return volume;
    }

    private static Superblock WriteSuperblock(BlockCache cache)
    {
        var remainder = cache.Count % Superblock.BitsPerBitmap;
        var super = new Superblock(cache.Blank(0))
        {
            Magic = Superblock.Ext2Magic,
            Revision = 1,
            BlockCount = remainder < SmallestGroup ? cache.Count - remainder : cache.Count,
            LogBlockSize = Superblock.LogOf4KiB,
            LogClusterSize = Superblock.LogOf4KiB,
            BlocksPerGroup = Superblock.BitsPerBitmap,
            ClustersPerGroup = Superblock.BitsPerBitmap,
            FirstInode = Inode.FirstOrdinary,
            InodeSize = Inode.BaseSize,
            Incompatible = Features.FileType,
            ReadOnlyCompatible = Features.SparseSuper | Features.LargeFile,
            State = Superblock.StateClean,
            OnErrors = ContinueOnErrors,
            MaxMountCount = NeverForceACheck,
            WriteTime = Inode.Epoch,
            LastCheck = Inode.Epoch,
        };

        // An inode for each block, since a test's files are mostly tiny.
        super.InodesPerGroup = super.BlockCount / super.GroupCount / InodesPerBlock * InodesPerBlock;
        super.InodeCount = super.InodesPerGroup * super.GroupCount;
        Uuid.CopyTo(super.Uuid);
        "ccc"u8.CopyTo(super.Label);
        return super;
    }

    private static void WriteGroup(BlockCache cache, Superblock super, uint index)
    {
        var start = index * super.BlocksPerGroup;
        var group = Volume.Descriptor(cache, index);
        group.BlockBitmap = start + super.HeaderBlocks(index);
        group.InodeBitmap = group.BlockBitmap + 1;
        group.InodeTable = group.InodeBitmap + 1;
        var usedBlocks = group.InodeTable + super.InodeTableBlocks - start;
        group.FreeBlocks = WriteBitmap(cache.Blank(group.BlockBitmap), usedBlocks, super.BlocksIn(index));
        var usedInodes = index == 0 ? Inode.FirstOrdinary - 1 : 0;
        group.FreeInodes = WriteBitmap(cache.Blank(group.InodeBitmap), usedInodes, super.InodesPerGroup);
        group.Directories = index == 0 ? 1 : 0;
    }

    /// <summary>Marks what is used and the padding after the last real bit, and returns how many are free.</summary>
    private static int WriteBitmap(byte[] bits, uint used, uint count)
    {
        Bitmap.SetRange(bits, 0, used);
        Bitmap.SetRange(bits, count, Superblock.BitsPerBitmap);
        return (int)(count - used);
    }

    private static void WriteBackup(BlockCache cache, Superblock super, uint index)
    {
        var start = index * super.BlocksPerGroup;
        for (uint block = 1; block < super.HeaderBlocks(index); block++)
        {
            cache.Get(block).CopyTo(cache.Blank(start + block), 0);
        }

        if (super.HeaderBlocks(index) > 0)
        {
            super.GroupOfThisCopy = (int)index;
            super.Bytes(0, Superblock.Size).CopyTo(cache.Blank(start));
            super.GroupOfThisCopy = 0;
        }
    }
}
