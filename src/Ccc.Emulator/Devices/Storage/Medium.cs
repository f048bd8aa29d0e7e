namespace Ccc.Emulator;

/// <summary>
/// The bytes behind a disk. A medium outlives the machines that use it, so a reboot is a new machine on the same
/// medium. Callers stay within <see cref="Length"/>; a host failure is an <see cref="IOException"/>.
/// </summary>
internal abstract class Medium : IDisposable
{
    public abstract long Length { get; }

    public abstract void Read(long offset, Span<byte> destination);

    public abstract void Write(long offset, ReadOnlySpan<byte> source);

    /// <summary>Returns once all that has been written would survive the host's losing power.</summary>
    public virtual void Flush()
    {
    }

    /// <summary>A medium with the same bytes. Later writes to either are not seen by the other.</summary>
    public virtual Medium Clone() => MemoryMedium.CopyOnWrite(ToArray());

    public byte[] ToArray()
    {
        var bytes = new byte[Length];
        Read(0, bytes);
        return bytes;
    }

    public virtual void Dispose()
    {
    }

    protected void CheckRange(long offset, int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset, Length - length);
    }
}
