using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Ccc.Emulator.Loading;

/// <summary>
/// Opens what the user names as a program or a disk, without the two ways in which that can take for ever: opening a
/// pipe that nothing writes to, and reading a device that has no end. Failures are those of <see cref="File"/>.
/// </summary>
internal static partial class InputFile
{
    private const string Special = "is a pipe or a device, not a file";

    /// <summary>The bytes of a file, or of a pipe that is being written to, as with <c>&lt;(zcat a.gz)</c>.</summary>
    public static ReadOnlyMemory<byte> Read(string path, int limit)
    {
        using var file = Open(path);
        var bytes = Read(file, limit);
        return bytes.Length > 0 || file.CanSeek ? bytes : throw new IOException("is a pipe that nothing writes to");
    }

    /// <summary>All that a stream gives.</summary>
    public static ReadOnlyMemory<byte> Read(Stream file, int limit)
    {
        var size = file.CanSeek ? file.Length : 0;
        RefuseIfHuge(size);
        using var bytes = new MemoryStream((int)size);
        var chunk = new byte[64 << 10];
        while (ReadSome(file, chunk) is > 0 and var count)
        {
            RefuseIfHuge(bytes.Length + count);
            bytes.Write(chunk, 0, count);
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);

        void RefuseIfHuge(long length)
        {
            if (length > limit)
            {
                throw new IOException($"larger than the limit of {limit >> 20} MiB");
            }
        }
    }

    public static void RequireRegular(string path)
    {
        if (!IsPlain(path))
        {
            using var file = Open(path);
            if (!file.CanSeek)
            {
                throw new IOException(Special);
            }
        }
    }

    // Pipes and devices have no length.
    private static bool IsPlain(string path) => new FileInfo(path) is { Exists: true, Length: > 0, LinkTarget: null };

    private static FileStream Open(string path)
    {
        var isUnix = OperatingSystem.IsLinux() || OperatingSystem.IsMacOS();
        var nonBlockingCloseOnExec = OperatingSystem.IsLinux() ? 0x8_0800 : 0x100_0004;
        var descriptor = isUnix && !IsPlain(path) && !Directory.Exists(path)
            ? OpenDescriptor(Path.GetFullPath(path), nonBlockingCloseOnExec)
            : -1;
        if (descriptor < 0)
        {
            return File.OpenRead(path);
        }

        var file = new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.Read, bufferSize: 0);
        if (IsTerminal(descriptor) != 0 || (file.CanSeek && file.Length == 0 && file.ReadByte() >= 0))
        {
            file.Dispose();
            throw new IOException(Special);
        }

        return file;
    }

    private static int ReadSome(Stream file, byte[] chunk)
    {
        var wouldBlock = OperatingSystem.IsLinux() ? 11 : 35;
        while (true)
        {
            try
            {
                return file.Read(chunk);
            }
            catch (IOException error) when (error.HResult == wouldBlock)
            {
                // The pipe has a writer, which has more to send.
                Thread.Sleep(1);
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OpenDescriptor(string path, int flags);

    [LibraryImport("libc", EntryPoint = "isatty")]
    private static partial int IsTerminal(int descriptor);
}
