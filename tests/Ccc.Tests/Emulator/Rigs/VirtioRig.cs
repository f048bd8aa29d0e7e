namespace Ccc.Emulator.Tests.Rigs;

internal readonly record struct Descriptor(ulong Address, uint Length, int Flags, int Next = 0);

/// <summary>A virtio block driver for tests, with offsets and layouts from the Virtio 1.2 specification.</summary>
internal sealed class VirtioRig : MachineRig
{
    public const int Next = 1;
    public const int DeviceWrites = 2;
    public const int Indirect = 4;

    public const ulong Table = RamBase + 0x1_0000;
    public const ulong Available = Table + (16 * QueueSize);
    public const ulong Used = Table + 0x1000;
    public const ulong Header = RamBase + 0x2_0000;
    public const ulong StatusByte = Header + 0x100;
    public const ulong Buffer = RamBase + 0x3_0000;
    public const int QueueSize = 8;

    private readonly bool _legacy;
    private ushort _submitted;

    public VirtioRig(bool legacy = false, long latency = 0, Medium? disk = null)
        : this(SmallVirt with
        {
            Disk = disk ?? new MemoryMedium(Image.ToArray()),
            DiskLatency = latency,
            Virtio = legacy ? VirtioMode.Legacy : VirtioMode.Modern,
        })
    {
    }

    public VirtioRig(MachineOptions options)
        : base(options)
    {
        _legacy = options.Virtio == VirtioMode.Legacy;
        Initialize();
    }

    /// <summary>Eight sectors, and a tail that is no whole sector.</summary>
    public static byte[] Image { get; } = Pattern((8 * 512) + 100);

    public byte[] Disk => Machine.Disk!.ToArray();

    public byte Result => ReadRam(StatusByte, 1)[0];

    public ushort UsedIndex => BitConverter.ToUInt16(ReadRam(Used + 2, 2));

    public (uint Id, uint Length) LastUsed
    {
        get
        {
            var element = ReadRam(Used + 4 + (8 * ((UsedIndex - 1u) % QueueSize)), 8);
            return (BitConverter.ToUInt32(element), BitConverter.ToUInt32(element, 4));
        }
    }

    public uint this[ulong offset]
    {
        get => (uint)Read(DiskBase + offset);
        set => Write(DiskBase + offset, value);
    }

    /// <summary>The steps of section 3.1.1.</summary>
    public void Initialize()
    {
        _submitted = 0;
        Machine.Ram.Clear(Table, 0x2000);
        this[0x070] = 0;
        this[0x070] = 1 | 2 | 8;
        this[0x038] = QueueSize;
        if (_legacy)
        {
            this[0x028] = 0x800;
            this[0x03C] = 0x1000;
            this[0x040] = (uint)(Table / 0x800);
        }
        else
        {
            this[0x080] = (uint)Table;
            this[0x090] = (uint)Available;
            this[0x0A0] = (uint)Used;
            this[0x044] = 1;
        }

        this[0x070] = 1 | 2 | 8 | 4;
    }

    public void PutHeader(uint type, ulong sector, ulong address = Header)
    {
        Machine.Ram.Write(address, [.. BitConverter.GetBytes((ulong)type), .. BitConverter.GetBytes(sector)]);
        Machine.Ram.Write(StatusByte, [0xFF]);
    }

    public void PutTable(ulong address, params Descriptor[] table)
    {
        foreach (var (index, (buffer, length, flags, next)) in table.Index())
        {
            var entry = address + (16 * (ulong)index);
            Machine.Ram.Store(entry, 8, buffer);
            Machine.Ram.Store(entry + 8, 8, length | ((ulong)flags << 32) | ((ulong)next << 48));
        }
    }

    /// <summary>The usual three descriptors: header, data and status.</summary>
    public static Descriptor[] Chain(uint length, bool deviceWrites) =>
    [
        new(Header, 16, Next, 1),
        new(Buffer, length, Next | (deviceWrites ? DeviceWrites : 0), 2),
        new(StatusByte, 1, DeviceWrites),
    ];

    public void Request(uint type, ulong sector, uint length)
    {
        PutHeader(type, sector);
        PutTable(Table, Chain(length, deviceWrites: type != 1));
        Submit();
    }

    public void Submit(ushort head = 0, ushort count = 1)
    {
        for (var done = 0; done < count; done++)
        {
            Machine.Ram.Write(Available + 4 + (2 * ((ulong)_submitted++ % QueueSize)), BitConverter.GetBytes(head));
        }

        Machine.Ram.Write(Available + 2, BitConverter.GetBytes(_submitted));
        Machine.Bus.TryWrite(DiskBase + 0x050, 4, 0);
        Machine.Run(1);
    }
}
