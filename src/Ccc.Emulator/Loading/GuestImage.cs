using System.IO.Compression;
using Ccc.Emulator.Loading;

namespace Ccc.Emulator;

/// <summary>The bytes of a program, firmware or initrd, with the name that messages call it by.</summary>
internal sealed record GuestImage(string Name, ReadOnlyMemory<byte> Bytes)
{
    /// <summary>The largest file that is read as an image.</summary>
    public const int MaxFileSize = 1 << 30;

    /// <summary>The most that a compressed image may unpack to.</summary>
    public const int MaxUnpackedSize = 256 << 20;

    /// <summary>Reads a file, which may be a pipe, or throws a <see cref="LoadException"/> that names it.</summary>
    public static GuestImage FromFile(string path)
    {
        try
        {
            return new GuestImage(path, InputFile.Read(path, MaxFileSize));
        }
        catch (Exception error) when (LoadException.IsFileError(error))
        {
            throw LoadException.ForFile(path, error);
        }
    }

    /// <summary>What a gzip file holds. Any other image is returned as it is.</summary>
    public GuestImage Unpacked() => Bytes.Span is [0x1F, 0x8B, 0x08, ..] ? Unpack() : this;

    private GuestImage Unpack()
    {
        try
        {
            using var packed = new GZipStream(new MemoryStream(Bytes.ToArray()), CompressionMode.Decompress);
            using var bytes = new MemoryStream();
            var chunk = new byte[1 << 20];
            while (packed.Read(chunk) is > 0 and var count)
            {
                bytes.Write(chunk, 0, bytes.Length + count <= MaxUnpackedSize
                    ? count
                    : throw new LoadException(Name, $"unpacks to more than the limit of {MaxUnpackedSize >> 20} MiB"));
            }

            // The stream ends quietly where a file was cut short, but then it is not followed by its length.
            var lastPage = Bytes.Span[^Math.Min(Bytes.Length, 4096)..];
            return lastPage.IndexOf(BitConverter.GetBytes((uint)bytes.Length)) > 0
                ? this with { Bytes = bytes.GetBuffer().AsMemory(0, (int)bytes.Length) }
                : throw new InvalidDataException();
        }
        catch (InvalidDataException error)
        {
            throw new LoadException(Name, "is compressed with gzip, but damaged or cut short", error);
        }
    }
}
