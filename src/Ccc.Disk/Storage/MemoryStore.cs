namespace Ccc.Disk.Storage;

/// <summary>An image in an array, written in place.</summary>
internal sealed class MemoryStore(byte[] image) : BlockStore
{
    public override long Length => image.Length;

    public override void Read(long offset, Span<byte> bytes) => image.AsSpan((int)offset, bytes.Length).CopyTo(bytes);

    public override void Write(long offset, ReadOnlySpan<byte> bytes) => bytes.CopyTo(image.AsSpan((int)offset));
}
