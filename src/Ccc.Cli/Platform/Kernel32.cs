using System.Runtime.InteropServices;

namespace Ccc.Cli.Platform;

/// <summary>The few calls that Windows needs. Each returns 0 when it fails. No callee keeps a buffer.</summary>
internal static partial class Kernel32
{
    public const int EndOfFile = 38;
    public const int BrokenPipe = 109;
    public const int PipeIsClosing = 232;
    public const int PipeNotConnected = 233;

    public const uint LineInput = 0x2;
    public const uint VirtualTerminalInput = 0x200;
    public const uint ProcessedOutput = 0x1;
    public const uint VirtualTerminalOutput = 0x4;

    private const int StandardInputHandle = -10;

    public static nint HandleOf(Standard which) => GetStdHandle(StandardInputHandle - (int)which);

    [LibraryImport("kernel32", SetLastError = true)]
    public static partial int ReadFile(nint handle, Span<byte> buffer, int length, out int read, nint overlapped = 0);

    [LibraryImport("kernel32", SetLastError = true)]
    public static partial int WriteFile(
        nint handle, ReadOnlySpan<byte> buffer, int length, out int written, nint overlapped = 0);

    [LibraryImport("kernel32", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    public static partial int ReadConsoleW(nint handle, Span<char> buffer, int length, out int read, nint control = 0);

    [LibraryImport("kernel32", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    public static partial int WriteConsoleW(
        nint handle, ReadOnlySpan<char> buffer, int length, out int written, nint reserved = 0);

    [LibraryImport("kernel32")]
    public static partial int GetConsoleMode(nint handle, out uint mode);

    [LibraryImport("kernel32")]
    public static partial int SetConsoleMode(nint handle, uint mode);

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);
}
