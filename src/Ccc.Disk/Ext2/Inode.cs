namespace Ccc.Disk.Ext2;

/// <summary>The top four bits of a mode.</summary>
internal enum FileKind
{
    Fifo = 0x1,
    CharacterDevice = 0x2,
    Directory = 0x4,
    BlockDevice = 0x6,
    Regular = 0x8,
    SymbolicLink = 0xA,
    Socket = 0xC,
}

/// <summary>The fields of <c>struct ext2_inode</c>.</summary>
internal sealed class Inode(uint number, byte[] block, int start) : Record(block, start)
{
    public const int BaseSize = 128;
    public const uint BadBlocks = 1;
    public const uint Root = 2;
    public const uint Resize = 7;
    public const uint Journal = 8;
    public const uint FirstOrdinary = 11;
    public const int MaxLinks = 32000;
    public const uint SectorsPerBlock = BlockSize / 512;
    public const uint IndexedFlag = 0x1000;

    /// <summary>Where the block pointers lie. A short link keeps its target there, and a device its number.</summary>
    public const int PointersOffset = 40;
    public const int PointersSize = 60;

    /// <summary>Every timestamp that we write: 2026-01-01 00:00 UTC, when the guest's clock starts.</summary>
    public const uint Epoch = 1_767_225_600;

    private const int KindShift = 12;

    public uint Number => number;
    public int Mode { get => Get16(0); set => Set16(0, value); }
    public uint AccessTime { get => Get32(8); set => Set32(8, value); }
    public uint ChangeTime { get => Get32(12); set => Set32(12, value); }
    public uint ModifyTime { get => Get32(16); set => Set32(16, value); }

    /// <summary>When the inode was freed or, while it is an orphan, the number of the next orphan.</summary>
    public uint DeleteTime { get => Get32(20); set => Set32(20, value); }
    public int Links { get => Get16(26); set => Set16(26, value); }
    public uint Sectors { get => Get32(28); set => Set32(28, value); }
    public uint Flags { get => Get32(32); set => Set32(32, value); }
    public uint AttributeBlock { get => Get32(104); set => Set32(104, value); }

    public ulong Size
    {
        get => Get32(4) | ((ulong)Get32(108) << 32);
        set
        {
            Set32(4, (uint)value);
            Set32(108, (uint)(value >> 32));
        }
    }

    public FileKind Kind => (FileKind)(Mode >> KindShift);

    public int Permissions => Mode & ((1 << KindShift) - 1);

    public bool IsDirectory => Kind == FileKind.Directory;

    public bool HasBlocks =>
        Kind is FileKind.Regular or FileKind.Directory || (Kind == FileKind.SymbolicLink && Size >= PointersSize);

    public (int Major, int Minor) Device
    {
        get => (Bytes(PointersOffset, 2)[1], Bytes(PointersOffset, 2)[0]);
        set => Set16(PointersOffset, (value.Major << 8) | value.Minor);
    }

    /// <summary>The kind as a directory entry spells it, or 0 when the mode is invalid.</summary>
    public byte EntryType => Kind switch
    {
        FileKind.Regular => 1,
        FileKind.Directory => 2,
        FileKind.CharacterDevice => 3,
        FileKind.BlockDevice => 4,
        FileKind.Fifo => 5,
        FileKind.Socket => 6,
        FileKind.SymbolicLink => 7,
        _ => 0,
    };

    public void Initialise(FileKind kind, int permissions, int inodeSize)
    {
        Bytes(0, inodeSize).Clear();
        Mode = ((int)kind << KindShift) | permissions;
        AccessTime = Epoch;
        ChangeTime = Epoch;
        ModifyTime = Epoch;
    }
}
