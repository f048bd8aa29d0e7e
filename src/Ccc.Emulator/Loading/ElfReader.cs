using System.Buffers.Binary;

namespace Ccc.Emulator.Loading;

/// <summary>Reads the fields of an ELF structure in order. Addresses are as wide as the file's class.</summary>
internal ref struct ElfReader(ReadOnlySpan<byte> bytes, bool wide)
{
    private ReadOnlySpan<byte> _rest = bytes;

    public byte Byte() => Take(sizeof(byte))[0];

    public ushort Half() => BinaryPrimitives.ReadUInt16LittleEndian(Take(sizeof(ushort)));

    public uint Word() => BinaryPrimitives.ReadUInt32LittleEndian(Take(sizeof(uint)));

    public ulong Address() => wide ? BinaryPrimitives.ReadUInt64LittleEndian(Take(sizeof(ulong))) : Word();

    public void Skip(int count) => Take(count);

    public void SkipAddresses(int count) => Take(count * (wide ? sizeof(ulong) : sizeof(uint)));

    private ReadOnlySpan<byte> Take(int count)
    {
        var field = _rest[..count];
        _rest = _rest[count..];
        return field;
    }
}
