using System.Buffers.Binary;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Loading;

/// <summary>
/// One program of the boot, be it an ELF file, a flat image or a Linux Image, with its place in RAM.
/// <paramref name="Xlen"/> is null when the format does not tell.
/// </summary>
internal sealed record Stage(string Name, List<Segment> Segments, ulong Entry, int? Xlen, ElfFile? Elf = null)
{
    // The header is described in Linux's Documentation/riscv/boot-image-header.rst.
    private const int LinuxTextOffset = 8;
    private const int LinuxImageSize = 16;
    private const int LinuxMagic = 56;
    private const int LinuxHeaderSize = 64;

    /// <summary>A kernel is aligned to a superpage, whose size depends on the width.</summary>
    public static ulong KernelAlignment(int xlen) => xlen == 64 ? 2ul << 20 : 4ul << 20;

    public static Stage FromElf(GuestImage image)
    {
        var elf = new ElfFile(image);
        return new Stage(image.Name, elf.Segments, elf.Entry, elf.Xlen, elf);
    }

    public static Stage FromFirmware(GuestImage image)
    {
        var stage = ElfFile.HasMagic(image.Bytes.Span) ? FromElf(image) : FromCode(image, Ram.Base);

        // Recent OpenSBI is linked at 0, and relocates itself to wherever it is started.
        return stage.Elf is { IsPositionIndependent: true } && stage.Segments[0].Address == 0
            ? stage with
            {
                Segments = stage.Segments.ConvertAll(segment => segment with { Address = Ram.Base + segment.Address }),
                Entry = Ram.Base + stage.Entry,
            }
            : stage;
    }

    public static Stage FromFlat(GuestImage image, ulong address) => image.Bytes.IsEmpty
        ? throw new LoadException(image.Name, "the file is empty")
        : new Stage(image.Name, [new Segment(image, address)], address, Xlen: null);

    /// <summary>A flat image that is known to be compiled code, which may show its width.</summary>
    public static Stage FromCode(GuestImage image, ulong address) =>
        FromFlat(image, address) with { Xlen = FlatCode.Width(image.Bytes.Span) };

    /// <summary>The width that an image was built for, or null if it does not tell.</summary>
    public static int? WidthOf(GuestImage image) =>
        ElfFile.HasMagic(image.Bytes.Span) ? FromElf(image).Xlen
        : IsLinux(image.Bytes.Span) ? FromLinux(image).Xlen
        : FlatCode.Width(image.Bytes.Span);

    public static bool IsLinux(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= LinuxHeaderSize && bytes[LinuxMagic..].StartsWith("RSC\x05"u8);

    public static Stage FromLinux(GuestImage image)
    {
        var offset = BinaryPrimitives.ReadUInt64LittleEndian(image.Bytes.Span[LinuxTextOffset..]);
        var size = BinaryPrimitives.ReadUInt64LittleEndian(image.Bytes.Span[LinuxImageSize..]);
        size = Math.Max(size, (ulong)image.Bytes.Length);
        var segment = new Segment(image.Name, Ram.Base + offset, image.Bytes, size);
        int? xlen = offset == KernelAlignment(64) ? 64 : offset == KernelAlignment(32) ? 32
            : FlatCode.Width(image.Bytes.Span);
        return new Stage(image.Name, [segment], segment.Address, xlen);
    }
}
