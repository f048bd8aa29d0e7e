using Ccc.Disk.Storage;

namespace Ccc.Disk.Ext2;

/// <summary>The fields of <c>struct ext2_super_block</c>, and the geometry that follows from them.</summary>
internal sealed class Superblock(byte[] firstBlock) : Record(firstBlock, Start)
{
    public const int Start = 1024;
    public const int Size = 1024;
    public const ushort Ext2Magic = 0xEF53;
    public const uint BitsPerBitmap = BlockSize * 8;
    public const uint LogOf4KiB = 2;
    public const int StateClean = 1;
    public const int StateErrors = 2;

    public uint InodeCount { get => Get32(0); set => Set32(0, value); }
    public uint BlockCount { get => Get32(4); set => Set32(4, value); }
    public uint FreeBlocks { get => Get32(12); set => Set32(12, value); }
    public uint FreeInodes { get => Get32(16); set => Set32(16, value); }
    public uint FirstDataBlock => Get32(20);
    public uint LogBlockSize { get => Get32(24); set => Set32(24, value); }
    public uint LogClusterSize { get => Get32(28); set => Set32(28, value); }
    public uint BlocksPerGroup { get => Get32(32); set => Set32(32, value); }
    public uint ClustersPerGroup { get => Get32(36); set => Set32(36, value); }
    public uint InodesPerGroup { get => Get32(40); set => Set32(40, value); }
    public uint WriteTime { get => Get32(48); set => Set32(48, value); }
    public int MaxMountCount { get => Get16(54); set => Set16(54, value); }
    public int Magic { get => Get16(56); set => Set16(56, value); }
    public int State { get => Get16(58); set => Set16(58, value); }
    public int OnErrors { get => Get16(60); set => Set16(60, value); }
    public uint LastCheck { get => Get32(64); set => Set32(64, value); }
    public uint Revision { get => Get32(76); set => Set32(76, value); }
    public uint FirstInode { get => Get32(84); set => Set32(84, value); }
    public int InodeSize { get => Get16(88); set => Set16(88, value); }
    public int GroupOfThisCopy { get => Get16(90); set => Set16(90, value); }
    public uint Compatible { get => Get32(92); set => Set32(92, value); }
    public uint Incompatible { get => Get32(96); set => Set32(96, value); }
    public uint ReadOnlyCompatible { get => Get32(100); set => Set32(100, value); }
    public Span<byte> Uuid => Bytes(104, 16);
    public Span<byte> Label => Bytes(120, 16);
    public int ReservedDescriptorBlocks => Get16(206);
    public uint JournalInode { get => Get32(224); set => Set32(224, value); }
    public uint LastOrphan { get => Get32(232); set => Set32(232, value); }

    public uint GroupCount => ((BlockCount - 1) / BlocksPerGroup) + 1;

    public uint DescriptorBlocks => ((GroupCount - 1) / BlockGroup.PerBlock) + 1;

    public uint InodeTableBlocks => (uint)(((InodesPerGroup * InodeSize) + BlockSize - 1) / BlockSize);

    public uint BlocksIn(uint group) => Math.Min(BlocksPerGroup, BlockCount - (group * BlocksPerGroup));

    /// <summary>How many blocks at the start of a group hold a copy of the superblock and the descriptors.</summary>
    public uint HeaderBlocks(uint group)
    {
        var everywhere = (ReadOnlyCompatible & Features.SparseSuper) == 0;
        var hasCopy = everywhere || group == 0 || IsPower(group, 3) || IsPower(group, 5) || IsPower(group, 7);
        return hasCopy ? 1 + DescriptorBlocks + (uint)ReservedDescriptorBlocks : 0;
    }

    /// <summary>Reads a superblock, and refuses one that the rest of this library could not rely on.</summary>
    public static Superblock Load(BlockCache cache)
    {
        var super = cache.Count > 0 ? new Superblock(cache.Get(0)) : null;
        if (super?.Magic != Ext2Magic)
        {
            throw new DiskException("not an ext2 or ext3 image");
        }

        Features.RequireSupported(super);
        if (super.LogBlockSize != LogOf4KiB)
        {
            throw new DiskException("unsupported block size: only 4096 bytes will do (mke2fs -b 4096)");
        }

        if (super.BlockCount > cache.Count)
        {
            throw new DiskException($"the image is cut short: it holds {cache.Count} of {super.BlockCount} blocks");
        }

        return super.FindBadField() is { } field ? throw DiskException.Corrupt($"the superblock's {field}") : super;
    }

    private string? FindBadField() => this switch
    {
        { BlockCount: 0 } => "block count is zero",
        { FirstDataBlock: not 0 } => "first data block is not zero",
        { BlocksPerGroup: < 8 or > BitsPerBitmap } => "blocks per group are out of range",
        { InodesPerGroup: < 8 or > BitsPerBitmap } => "inodes per group are out of range",
        { InodeSize: < Inode.BaseSize or > BlockSize } => "inode size is out of range",
        _ when !int.IsPow2(InodeSize) => "inode size is not a power of two",
        _ when (long)GroupCount * InodesPerGroup != InodeCount => "inode count does not match its groups",
        _ when (long)GroupCount * InodeTableBlocks >= BlockCount => "inode tables do not fit",
        _ when HeaderBlocks(0) > BlocksIn(0) => "group descriptors do not fit",
        _ when FirstInode < Inode.FirstOrdinary || FirstInode > InodeCount => "first inode is out of range",
        _ => null,
    };

    private static bool IsPower(uint number, uint radix)
    {
        while (number % radix == 0)
        {
            number /= radix;
        }

        return number == 1;
    }
}
