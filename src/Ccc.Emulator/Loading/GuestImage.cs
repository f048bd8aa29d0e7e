namespace Ccc.Emulator;

/// <summary>The bytes of a program, firmware or initrd, with the name that messages call it by.</summary>
internal sealed record GuestImage(string Name, ReadOnlyMemory<byte> Bytes)
{
    /// <summary>The largest file that is read as an image.</summary>
    public const int MaxFileSize = 1 << 30;

    /// <summary>Reads a file, which may be a pipe, or throws a <see cref="LoadException"/> that names it.</summary>
    public static GuestImage FromFile(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            var size = file.CanSeek ? file.Length : 0;
            RefuseIfHuge(path, size);
            using var bytes = new MemoryStream((int)size);
            var chunk = new byte[64 << 10];
            while (file.Read(chunk) is > 0 and var count)
            {
                RefuseIfHuge(path, bytes.Length + count);
                bytes.Write(chunk, 0, count);
            }

            return new GuestImage(path, bytes.GetBuffer().AsMemory(0, (int)bytes.Length));
        }
        catch (Exception error) when (LoadException.IsFileError(error))
        {
            throw LoadException.ForFile(path, error);
        }
    }

    private static void RefuseIfHuge(string path, long size)
    {
        if (size > MaxFileSize)
        {
            throw new LoadException(path, $"larger than the limit of {MaxFileSize >> 20} MiB");
        }
    }
}
