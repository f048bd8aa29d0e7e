using System.Buffers.Binary;

namespace Ccc.Disk.Ext2;

/// <summary>A view of little-endian fields within a cached block. Setting a field changes the block.</summary>
internal class Record(byte[] block, int start)
{
    public Span<byte> Bytes(int offset, int length) => block.AsSpan(start + offset, length);

    public ushort Get16(int offset) => BinaryPrimitives.ReadUInt16LittleEndian(Bytes(offset, 2));

    public uint Get32(int offset) => BinaryPrimitives.ReadUInt32LittleEndian(Bytes(offset, 4));

    public void Set16(int offset, int value) =>
        BinaryPrimitives.WriteUInt16LittleEndian(Bytes(offset, 2), (ushort)value);

    public void Set32(int offset, uint value) =>
        BinaryPrimitives.WriteUInt32LittleEndian(Bytes(offset, 4), value);
}
