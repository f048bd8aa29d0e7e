namespace Ccc.Disk.Ext2;

/// <summary>The fields of <c>struct ext2_group_desc</c>.</summary>
internal sealed class BlockGroup(byte[] block, int start) : Record(block, start)
{
    public const int Size = 32;
    public const uint PerBlock = BlockSize / Size;

    public uint BlockBitmap { get => Get32(0); set => Set32(0, value); }
    public uint InodeBitmap { get => Get32(4); set => Set32(4, value); }
    public uint InodeTable { get => Get32(8); set => Set32(8, value); }
    public int FreeBlocks { get => Get16(12); set => Set16(12, value); }
    public int FreeInodes { get => Get16(14); set => Set16(14, value); }
    public int Directories { get => Get16(16); set => Set16(16, value); }
}
