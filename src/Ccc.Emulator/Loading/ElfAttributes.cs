using System.Buffers.Binary;
using System.Text;

namespace Ccc.Emulator.Loading;

/// <summary>
/// Reads the .riscv.attributes section, as "Attributes" in the RISC-V ELF psABI lays it out. A program runs without
/// the section, so one that is damaged only names nothing.
/// </summary>
internal static class ElfAttributes
{
    private const int FileTag = 1;
    private const int ArchitectureTag = 5;

    /// <summary>Several times the longest string that a compiler writes.</summary>
    private const int MaxLength = 8192;

    /// <summary>The ISA string that the program was built for, or null if the section gives none.</summary>
    public static string? Architecture(ReadOnlySpan<byte> section)
    {
        if (section is not [(byte)'A', .. var vendors])
        {
            return null;
        }

        var vendor = "riscv\0"u8;
        while (TryTakeBlock(ref vendors, tagSize: 0, out var subsection))
        {
            var blocks = subsection.StartsWith(vendor) ? subsection[vendor.Length..] : default;
            while (blocks is [var tag, ..] && TryTakeBlock(ref blocks, tagSize: 1, out var attributes))
            {
                if (tag == FileTag && Find(attributes) is { } found)
                {
                    return found;
                }
            }
        }

        return null;
    }

    /// <summary>A block is a tag, a word with the length of the whole block, and its contents.</summary>
    private static bool TryTakeBlock(ref ReadOnlySpan<byte> rest, int tagSize, out ReadOnlySpan<byte> contents)
    {
        var headerSize = tagSize + sizeof(uint);
        var length = rest.Length < headerSize ? 0 : BinaryPrimitives.ReadInt32LittleEndian(rest[tagSize..]);
        var fits = length >= headerSize && length <= rest.Length;
        contents = fits ? rest[headerSize..length] : default;
        rest = fits ? rest[length..] : default;
        return fits;
    }

    /// <summary>An odd tag is followed by a string, and an even one by a number. Numbers are ULEB128.</summary>
    private static string? Find(ReadOnlySpan<byte> attributes)
    {
        while (attributes is [var tag, ..])
        {
            var value = AfterNumber(attributes);
            if (tag % 2 == 0)
            {
                attributes = AfterNumber(value);
                continue;
            }

            var length = value.IndexOf((byte)0);
            if (tag == ArchitectureTag && length is >= 0 and <= MaxLength)
            {
                return Encoding.ASCII.GetString(value[..length]);
            }

            attributes = length < 0 ? default : value[(length + 1)..];
        }

        return null;
    }

    // Not IndexOfAnyInRange, which a browser would have to compile at every start.
    private static ReadOnlySpan<byte> AfterNumber(ReadOnlySpan<byte> bytes)
    {
        while (bytes is [>= 0x80, ..])
        {
            bytes = bytes[1..];
        }

        return bytes.IsEmpty ? default : bytes[1..];
    }
}
