using System.Buffers.Binary;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices.Virtio;

/// <summary>
/// The virtio block device (Virtio 1.2, section 5.2). A request is a header, data and a status byte, divided among
/// its buffers in any way. It is checked whole before a byte moves.
/// </summary>
internal sealed class VirtioBlock(Hart hart, Ram ram, InterruptLine line, Medium medium, long latency, VirtioMode mode)
    : VirtioTransport(hart, ram, line, medium, latency, mode)
{
    public const int SectorSize = 512;

    private const ulong FeatureSegMax = 1 << 2;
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

    protected override uint DeviceId => 2;

    protected override ulong Features => FeatureSegMax | FeatureBlkSize | FeatureFlush;

    private static ReadOnlySpan<byte> SerialNumber => "ccc\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"u8;

    private ulong Capacity => (ulong)Medium!.Length / SectorSize;

    protected override uint ReadConfig(uint offset) => offset switch
    {
        ConfigCapacity or ConfigCapacity + sizeof(uint) => Half(Capacity, offset),
        ConfigSegMax => Virtqueue.MaxSize - 2, // the header and the status take a descriptor each
        ConfigBlkSize => SectorSize,
        _ => 0,
    };

    protected override uint? Handle(DescriptorChain chain)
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
        var status = BinaryPrimitives.ReadUInt32LittleEndian(header) switch
        {
            TypeIn when outLength == 0 => Move(write: false, sector, Slice(chain.Writable, 0, inLength)),
            TypeOut when inLength == 0 => Move(write: true, sector, Slice(chain.Readable, HeaderSize, outLength)),
            TypeIn or TypeOut => StatusIoError,
            TypeFlush => StatusOk,
            TypeGetId => Identify(chain.Writable, inLength),
            _ => StatusUnsupported,
        };
        Scatter(chain.Writable, inLength, [status]);
        return (uint)inLength + sizeof(byte);
    }

    private byte Move(bool write, ulong sector, List<GuestBuffer> data)
    {
        TraceTransfer(write, sector, data.Count > 0 ? data[0].Address : 0);
        var (sectors, rest) = Math.DivRem((ulong)LengthOf(data), SectorSize);
        if (rest != 0 || sector > Capacity || sectors > Capacity - sector)
        {
            return StatusIoError;
        }

        var offset = (long)sector * SectorSize;
        foreach (var (address, length) in data)
        {
            if (!Transfer(write, offset, address, length))
            {
                return StatusIoError;
            }

            offset += length;
        }

        return StatusOk;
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
            Ram.Read(address, bytes[..(int)length]);
            bytes = bytes[(int)length..];
        }
    }

    private void Scatter(List<GuestBuffer> buffers, long start, ReadOnlySpan<byte> bytes)
    {
        foreach (var (address, length) in Slice(buffers, start, bytes.Length))
        {
            Ram.Write(address, bytes[..(int)length]);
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
