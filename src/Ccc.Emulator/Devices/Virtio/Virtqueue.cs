using System.Buffers.Binary;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices.Virtio;

/// <summary>One descriptor's stretch of RAM.</summary>
internal readonly record struct GuestBuffer(ulong Address, long Length);

/// <summary>A request: the buffers that the device may read, then those that it may write. All lie in RAM.</summary>
internal sealed record DescriptorChain(ushort Head, List<GuestBuffer> Readable, List<GuestBuffer> Writable);

/// <summary>
/// A split virtqueue (Virtio 1.2, section 2.7). The guest writes all of it, so every index, address and length is
/// checked before use. It is a value, so that copying it copies the queue's state.
/// </summary>
internal struct Virtqueue
{
    public const uint MaxSize = 256;

    public uint Size;
    public bool Ready;
    public ulong Descriptors;
    public ulong Available;
    public ulong Used;

    private const uint DescriptorSize = 16;
    private const uint RingHeaderSize = 4;
    private const uint RingIndexOffset = 2;
    private const uint UsedElementSize = 8;
    private const ushort FlagNext = 1;
    private const ushort FlagWrite = 2;
    private const ushort FlagIndirect = 4;
    private const ushort FlagNoInterrupt = 1;

    // Requests are served in order, so one counter is both the next available and the next used index.
    private ushort _served;

    /// <summary>Places the three parts one after another, as legacy drivers do (section 2.7.2).</summary>
    public void LayOutAt(ulong address, uint alignment)
    {
        Descriptors = address;
        Available = address + ((ulong)DescriptorSize * Size);
        var end = Available + RingHeaderSize + (sizeof(ushort) * (Size + 1ul));
        Used = (end + alignment - 1) / alignment * alignment;
    }

    /// <summary>The number of requests that wait, or null when the rings make no sense.</summary>
    public readonly int? CountWaiting(Ram ram)
    {
        var inRam = Size is > 0 and <= MaxSize
            && ram.Contains(Descriptors, DescriptorSize * Size)
            && ram.Contains(Available, RingHeaderSize + (sizeof(ushort) * Size))
            && ram.Contains(Used, RingHeaderSize + (UsedElementSize * Size));
        if (!inRam)
        {
            return null;
        }

        var count = (ushort)(ReadUInt16(ram, Available + RingIndexOffset) - _served);
        return count <= Size ? count : null;
    }

    public readonly bool WantsInterrupt(Ram ram) => (ReadUInt16(ram, Available) & FlagNoInterrupt) == 0;

    /// <summary>The next waiting request, or null when its chain loops or leaves the table or RAM.</summary>
    public readonly DescriptorChain? Peek(Ram ram)
    {
        var head = ReadUInt16(ram, Available + RingHeaderSize + (sizeof(ushort) * (_served % Size)));
        var chain = new DescriptorChain(head, [], []);
        return Walk(ram, chain, Descriptors, Size, head, mayBeIndirect: true) ? chain : null;
    }

    /// <summary>Hands the request that <see cref="Peek"/> gave back to the driver.</summary>
    public void Return(Ram ram, DescriptorChain chain, uint bytesWritten)
    {
        var element = Used + RingHeaderSize + (UsedElementSize * (_served % Size));
        ram.Store(element, sizeof(uint), chain.Head);
        ram.Store(element + sizeof(uint), sizeof(uint), bytesWritten);
        ram.Store(Used + RingIndexOffset, sizeof(ushort), ++_served);
    }

    private static bool Walk(Ram ram, DescriptorChain chain, ulong table, uint count, uint index, bool mayBeIndirect)
    {
        Span<byte> descriptor = stackalloc byte[(int)DescriptorSize];
        for (var steps = Math.Min(count, MaxSize); steps > 0 && index < count; steps--)
        {
            ram.Read(table + (DescriptorSize * index), descriptor);
            var address = BinaryPrimitives.ReadUInt64LittleEndian(descriptor);
            var length = BinaryPrimitives.ReadUInt32LittleEndian(descriptor[8..]);
            var flags = BinaryPrimitives.ReadUInt16LittleEndian(descriptor[12..]);
            if (!ram.Contains(address, length))
            {
                return false;
            }

            if ((flags & FlagIndirect) != 0)
            {
                return mayBeIndirect && (flags & FlagNext) == 0 && length % DescriptorSize == 0
                    && Walk(ram, chain, address, length / DescriptorSize, 0, mayBeIndirect: false);
            }

            var writable = (flags & FlagWrite) != 0;
            if (!writable && chain.Writable.Count > 0)
            {
                return false;
            }

            (writable ? chain.Writable : chain.Readable).Add(new GuestBuffer(address, length));
            if ((flags & FlagNext) == 0)
            {
                return true;
            }

            index = BinaryPrimitives.ReadUInt16LittleEndian(descriptor[14..]);
        }

        return false;
    }

    private static ushort ReadUInt16(Ram ram, ulong address) => (ushort)ram.Load(address, sizeof(ushort));
}
