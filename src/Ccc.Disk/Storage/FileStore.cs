namespace Ccc.Disk.Storage;

/// <summary>An image in a host file, which the caller opens and closes.</summary>
internal sealed class FileStore(FileStream file) : BlockStore
{
    public override long Length { get; } =
        file.CanSeek ? file.Length : throw new DiskException("an image must be a regular file");

    public override void Read(long offset, Span<byte> bytes)
    {
        file.Position = offset;
        file.ReadExactly(bytes);
    }

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        file.Position = offset;
        file.Write(bytes);
    }
}
