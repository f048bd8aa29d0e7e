namespace Ccc.Disk.Storage;

/// <summary>Where an image's bytes live. Callers stay within <see cref="Length"/>.</summary>
internal abstract class BlockStore
{
    public abstract long Length { get; }

    public abstract void Read(long offset, Span<byte> bytes);

    public abstract void Write(long offset, ReadOnlySpan<byte> bytes);

    /// <summary>Returns once all that has been written would survive a power cut.</summary>
    public virtual void Flush()
    {
    }
}
