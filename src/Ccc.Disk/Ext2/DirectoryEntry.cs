namespace Ccc.Disk.Ext2;

/// <summary>The fields of <c>struct ext2_dir_entry_2</c>. An entry whose inode is 0 is free space.</summary>
internal sealed class DirectoryEntry(byte[] block, int start) : Record(block, start)
{
    public const int HeaderSize = 8;

    public uint InodeNumber { get => Get32(0); set => Set32(0, value); }

    /// <summary>The distance to the next entry, which includes any free space after the name.</summary>
    public int Length { get => Get16(4); set => Set16(4, value); }
    public byte NameLength { get => Bytes(6, 1)[0]; set => Bytes(6, 1)[0] = value; }
    public byte Type { get => Bytes(7, 1)[0]; set => Bytes(7, 1)[0] = value; }
    public Span<byte> RawName => Bytes(HeaderSize, NameLength);

    public string Name => Names.Decode(RawName);

    /// <summary>The size of the largest entry that fits after this one, or in its place if it is free.</summary>
    public int Spare => Length - (InodeNumber == 0 ? 0 : SpaceFor(NameLength));

    public bool IsDots => RawName is [(byte)'.'] or [(byte)'.', (byte)'.'];

    public static int SpaceFor(int nameLength) => (HeaderSize + nameLength + 3) & ~3;

    public void PointAt(Inode inode)
    {
        InodeNumber = inode.Number;
        Type = inode.EntryType;
    }
}
