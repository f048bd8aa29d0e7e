namespace Ccc.Disk;

/// <summary>The permissions that files get. They follow from a file's bytes, so every host gives the same.</summary>
internal static class Modes
{
    public const int Plain = 0b110_100_100;
    public const int Executable = 0b111_101_101;
    public const int Private = 0b110_000_000;
    public const int PrivateFolder = 0b111_000_000;
    public const int Everything = 0b111_111_111;

    public static int For(ReadOnlySpan<byte> contents) =>
        contents.StartsWith("#!"u8) || contents.StartsWith("\u007fELF"u8) ? Executable : Plain;
}
