namespace Ccc.Emulator.Loading;

/// <summary>A section of an ELF file. It has no <paramref name="Bytes"/> if the file does not hold them all.</summary>
internal sealed record ElfSection(string Name, ulong Flags, ulong Address, ulong Size, ReadOnlyMemory<byte> Bytes)
{
    private const ulong Writable = 0x1;
    private const ulong Allocated = 0x2;
    private const ulong Executable = 0x4;
    private const ulong Compressed = 0x800;

    public bool IsCode => (Flags & (Allocated | Executable)) == (Allocated | Executable);

    public bool IsConstant => (Flags & (Allocated | Writable)) == Allocated;

    public bool IsCompressed => (Flags & Compressed) != 0;
}
