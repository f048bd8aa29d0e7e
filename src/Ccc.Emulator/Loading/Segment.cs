namespace Ccc.Emulator.Loading;

/// <summary>
/// A stretch of physical memory that is filled before boot: <paramref name="Bytes"/>, then zeros up to
/// <paramref name="Size"/>. <paramref name="Owner"/> names its image in messages.
/// </summary>
internal sealed record Segment(string Owner, ulong Address, ReadOnlyMemory<byte> Bytes, ulong Size)
{
    public Segment(GuestImage image, ulong address)
        : this(image.Name, address, image.Bytes, (ulong)image.Bytes.Length)
    {
    }

    public ulong End => Address + Size;

    /// <summary>Where the program expects these bytes to be once it has turned paging on.</summary>
    public ulong VirtualAddress { get; init; } = Address;
}
