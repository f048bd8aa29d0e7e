using System.Runtime.InteropServices;
using Ccc.Disk.Host;
using Microsoft.Win32.SafeHandles;

namespace Ccc.Disk.Storage;

/// <summary>The bytes of a regular host file, which the caller opens and closes. Nothing is buffered.</summary>
internal sealed class FileStore(SafeFileHandle file) : BlockStore
{
    public override long Length => RandomAccess.GetLength(file);

    public override void Read(long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var count = RandomAccess.Read(file, bytes, offset);
            offset += count > 0 ? count : throw new IOException("the file has become shorter");
            bytes = bytes[count..];
        }
    }

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        Interruption.BeforeWrite("write");
        try
        {
            RandomAccess.Write(file, bytes, offset);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw TooLarge();
        }
    }

    public void SetLength(long length)
    {
        Interruption.BeforeWrite("set length");
        try
        {
            RandomAccess.SetLength(file, length);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw TooLarge();
        }
    }

    public override void Flush()
    {
        const int CannotBeSynced = 22;
        Interruption.BeforeWrite("flush");

        // .NET hides a failed fsync, which is how a network file system says that it is full.
        if (Native.IsUnix && Native.Sync(file) != 0 && Marshal.GetLastPInvokeError() != CannotBeSynced)
        {
            throw Native.LastError();
        }

        // On macOS, fsync stops short of the drive.
        if (!OperatingSystem.IsLinux())
        {
            RandomAccess.FlushToDisk(file);
        }
    }

    /// <summary>Copies to an empty file, leaving a hole for each block of zeros.</summary>
    public void CopyTo(FileStore copy)
    {
        var length = Length;
        var buffer = new byte[256 * BlockSize];
        copy.SetLength(length);
        for (var offset = NextData(0); offset < length; offset = NextData(offset + buffer.Length))
        {
            var chunk = buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - offset));
            Read(offset, chunk);
            for (var start = 0; start < chunk.Length; start += BlockSize)
            {
                var end = start;
                while (end < chunk.Length && !IsZero(chunk[end..Math.Min(end + BlockSize, chunk.Length)]))
                {
                    end = Math.Min(end + BlockSize, chunk.Length);
                }

                if (end > start)
                {
                    copy.Write(offset + start, chunk[start..end]);
                    start = end;
                }
            }
        }
    }

    private static bool IsZero(ReadOnlySpan<byte> bytes) => !bytes.ContainsAnyExcept((byte)0);

    // .NET reports a length that the host's file system cannot hold as a wrong argument.
    private static IOException TooLarge() => new("too large for the host's file system");

    /// <summary>Skips a hole, where the host can say that one begins here.</summary>
    private long NextData(long offset)
    {
        const int SeekData = 3;
        const int OnlyHolesFollow = 6;
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
        {
            return offset;
        }

        var next = Native.Seek(file, offset, SeekData);
        return next >= 0 ? next : Marshal.GetLastPInvokeError() == OnlyHolesFollow ? long.MaxValue : offset;
    }
}
