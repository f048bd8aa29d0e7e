using System.Runtime.InteropServices;
using Ccc.Emulator.Loading;
using Microsoft.Win32.SafeHandles;

namespace Ccc.Emulator;

/// <summary>A disk on a host file. Nothing is buffered here, so a finished write survives the emulator.</summary>
internal sealed partial class FileMedium : Medium
{
    private readonly SafeFileHandle _file;

    private FileMedium(SafeFileHandle file)
    {
        _file = file;
        Length = RandomAccess.GetLength(file);
    }

    public override long Length { get; }

    /// <summary>Opens an image for writing, and locks it: two guests on one disk would corrupt it.</summary>
    public static FileMedium Open(string path) => Open(path, FileAccess.ReadWrite, FileShare.None);

    /// <summary>Opens an image of any size as a disk whose writes stay in memory.</summary>
    public static Medium CopyOnWrite(string path) => new CopyOnWriteMedium(Open(path, FileAccess.Read, FileShare.Read));

    public override void Read(long offset, Span<byte> destination)
    {
        CheckRange(offset, destination.Length);
        while (!destination.IsEmpty)
        {
            var count = RandomAccess.Read(_file, destination, offset);
            if (count == 0)
            {
                throw new IOException("The disk image has become shorter.");
            }

            offset += count;
            destination = destination[count..];
        }
    }

    public override void Write(long offset, ReadOnlySpan<byte> source)
    {
        CheckRange(offset, source.Length);
        RandomAccess.Write(_file, source, offset);
    }

    public override void Flush()
    {
        // On Linux, .NET hides a failed fsync. EINVAL only says that the file system has none.
        const int InvalidArgument = 22;
        if (!OperatingSystem.IsLinux())
        {
            RandomAccess.FlushToDisk(_file);
        }
        else if (Sync(_file) != 0 && Marshal.GetLastPInvokeError() != InvalidArgument)
        {
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        }
    }

    public override void Dispose()
    {
        _file.Dispose();
        base.Dispose();
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int Sync(SafeFileHandle file);

    private static FileMedium Open(string path, FileAccess access, FileShare share)
    {
        SafeFileHandle? file = null;
        try
        {
            InputFile.RequireRegular(path);
            file = File.OpenHandle(path, FileMode.Open, access, share);
            return new FileMedium(file);
        }
        catch (Exception error) when (LoadException.IsFileError(error))
        {
            file?.Dispose();
            throw LoadException.ForFile(path, error);
        }
    }
}
