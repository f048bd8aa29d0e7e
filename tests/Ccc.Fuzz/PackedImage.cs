using System.Buffers.Binary;

namespace Ccc.Fuzz;

/// <summary>
/// A disk image is megabytes of zeros, on which a fuzzer would waste its changes. Packed, it is a list of the pieces
/// that hold something: each is its number, then its bytes. Any file at all unpacks to some image.
/// </summary>
internal static class PackedImage
{
    public const int ImageSize = 8 << 20;

    private const int PieceSize = 32;
    private const int RecordSize = sizeof(uint) + PieceSize;

    public static byte[] Pack(byte[] image)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(image.Length, ImageSize);
        var packed = new List<byte>();
        foreach (var (number, piece) in image.Chunk(PieceSize).Index())
        {
            if (piece.AsSpan().ContainsAnyExcept((byte)0))
            {
                packed.AddRange([.. BitConverter.GetBytes(number), .. piece]);
            }
        }

        return [.. packed];
    }

    public static byte[] Unpack(ReadOnlySpan<byte> packed)
    {
        var image = new byte[ImageSize];
        UnpackInto(image, packed);
        return image;
    }

    public static void UnpackInto(Span<byte> image, ReadOnlySpan<byte> packed)
    {
        image.Clear();
        for (; packed.Length >= RecordSize; packed = packed[RecordSize..])
        {
            var number = BinaryPrimitives.ReadUInt32LittleEndian(packed) % (ImageSize / PieceSize);
            packed.Slice(sizeof(uint), PieceSize).CopyTo(image[((int)number * PieceSize)..]);
        }
    }
}
