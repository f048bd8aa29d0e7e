using System.Buffers.Binary;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices.Virtio;

/// <summary>
/// The virtio block device (Virtio 1.2, section 5.2). A request is a header, data and a status byte, divided among
/// its buffers in any way. It is checked whole before a byte moves.
/// </summary>
internal sealed class VirtioBlock(Ram ram, Drive drive, bool isReadOnly) : IVirtioBackend
{
    public const int SectorSize = 512;

    private const ulong FeatureSegMax = 1 << 2;
    private const ulong FeatureReadOnly = 1 << 5;
    private const ulong FeatureBlkSize = 1 << 6;
    private const ulong FeatureFlush = 1 << 9;

    private const uint ConfigCapacity = 0;
    private const uint ConfigSegMax = 12;
    private const uint ConfigBlkSize = 20;

    private const int HeaderSize = 16;
    private const int HeaderSectorOffset = 8;
    private const uint TypeIn = 0;
    private const uint TypeOut = 1;
    private const uint TypeFlush = 4;
    private const uint TypeGetId = 8;

    private const byte StatusOk = 0;
    private const byte StatusIoError = 1;
    private const byte StatusUnsupported = 2;

    public uint DeviceId => 2;

    public ulong Features => FeatureSegMax | FeatureBlkSize | FeatureFlush | (isReadOnly ? FeatureReadOnly : 0);

    public long LatencyAt(long now) => drive.LatencyAt(now);

    private static ReadOnlySpan<byte> SerialNumber => "ccc\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"u8;

    private ulong Capacity => (ulong)drive.Medium!.Length / SectorSize;

    public void ListState(Snapshot state) { }

    public uint ReadConfig(uint offset) => offset switch
    {
        ConfigCapacity => (uint)Capacity,
        ConfigCapacity + sizeof(uint) => (uint)(Capacity >> 32),
        ConfigSegMax => Virtqueue.MaxSize - 2, // the header and the status take a descriptor each
        ConfigBlkSize => SectorSize,
        _ => 0,
    };

    public uint? Handle(DescriptorChain chain, ulong acceptedFeatures)
    {
        var outLength = LengthOf(chain.Readable) - HeaderSize;
        var inLength = LengthOf(chain.Writable) - sizeof(byte);
        if (outLength < 0 || inLength is < 0 or >= uint.MaxValue)
        {
            return null;
        }

        Span<byte> header = stackalloc byte[HeaderSize];
        Gather(chain.Readable, header);
        var sector = BinaryPrimitives.ReadUInt64LittleEndian(header[HeaderSectorOffset..]);
        var type = BinaryPrimitives.ReadUInt32LittleEndian(header);
        var status = type switch
        {
            TypeIn when outLength == 0 => Move(write: false, sector, Slice(chain.Writable, 0, inLength)),
            TypeOut when inLength == 0 => Move(write: true, sector, Slice(chain.Readable, HeaderSize, outLength)),
            TypeIn or TypeOut => StatusIoError,
            TypeFlush => Flush(),
            TypeGetId => Identify(chain.Writable, inLength),
            _ => StatusUnsupported,
        };

        // A driver that cannot flush relies on each write being stable when it completes (section 5.2.6.2).
        if (type == TypeOut && status == StatusOk && (acceptedFeatures & FeatureFlush) == 0)
        {
            status = Flush();
        }

        Scatter(chain.Writable, inLength, [status]);
        return (uint)inLength + sizeof(byte);
    }

    private byte Move(bool write, ulong sector, List<GuestBuffer> data)
    {
        drive.Report(write, sector, data.Count > 0 ? data[0].Address : 0);
        var (sectors, rest) = Math.DivRem((ulong)LengthOf(data), SectorSize);
        if ((write && isReadOnly) || rest != 0 || sector > Capacity || sectors > Capacity - sector)
        {
            return StatusIoError;
        }

        var offset = (long)sector * SectorSize;
        foreach (var (address, length) in data)
        {
            if (!drive.Transfer(write, offset, address, length))
            {
                return StatusIoError;
            }

            offset += length;
        }

        return StatusOk;
    }

    private byte Flush()
    {
        try
        {
            drive.Flush();
            return StatusOk;
        }
        catch (IOException)
        {
            return StatusIoError;
        }
    }

    private byte Identify(List<GuestBuffer> buffers, long room)
    {
        Scatter(buffers, 0, SerialNumber[..(int)Math.Min(room, SerialNumber.Length)]);
        return StatusOk;
    }

    private void Gather(List<GuestBuffer> buffers, Span<byte> bytes)
    {
        foreach (var (address, length) in Slice(buffers, 0, bytes.Length))
        {
            ram.Read(address, bytes[..(int)length]);
            bytes = bytes[(int)length..];
        }
    }

    private void Scatter(List<GuestBuffer> buffers, long start, ReadOnlySpan<byte> bytes)
    {
        foreach (var (address, length) in Slice(buffers, start, bytes.Length))
        {
            ram.Write(address, bytes[..(int)length]);
            bytes = bytes[(int)length..];
        }
    }

    private static long LengthOf(List<GuestBuffer> buffers) => buffers.Sum(buffer => buffer.Length);

    /// <summary>The pieces of RAM that hold a stretch of the buffers, taken as one run of bytes.</summary>
    private static List<GuestBuffer> Slice(List<GuestBuffer> buffers, long start, long count)
    {
        var pieces = new List<GuestBuffer>();
        foreach (var (address, length) in buffers)
        {
            var skipped = Math.Min(start, length);
            var taken = Math.Min(count, length - skipped);
            if (taken > 0)
            {
                pieces.Add(new GuestBuffer(address + (ulong)skipped, taken));
            }

            start -= skipped;
            count -= taken;
        }

        return pieces;
    }
}
