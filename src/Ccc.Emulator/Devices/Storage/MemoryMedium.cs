using System.Runtime.InteropServices;

namespace Ccc.Emulator;

/// <summary>A disk on a slice of memory, written in place.</summary>
internal sealed class MemoryMedium(Memory<byte> bytes) : Medium
{
    public override long Length => bytes.Length;

    /// <summary>A disk that starts as <paramref name="image"/>, never changes it, and clones cheaply.</summary>
    public static Medium CopyOnWrite(ReadOnlyMemory<byte> image) =>
        new CopyOnWriteMedium(new MemoryMedium(MemoryMarshal.AsMemory(image)));

    public override void Read(long offset, Span<byte> destination)
    {
        CheckRange(offset, destination.Length);
        bytes.Span.Slice((int)offset, destination.Length).CopyTo(destination);
    }

    public override void Write(long offset, ReadOnlySpan<byte> source)
    {
        CheckRange(offset, source.Length);
        source.CopyTo(bytes.Span[(int)offset..]);
    }
}
