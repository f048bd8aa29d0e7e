using System.Runtime.InteropServices;

namespace Ccc.Cli.Platform;

/// <summary>
/// The few calls to the C library that Linux and macOS need. No callee keeps a buffer that it is lent.
/// </summary>
internal static partial class Libc
{
    public const int StandardInput = 0;

    public const int GetDescriptorFlags = 1;
    public const int CloseOnExec = 1;

    public const int Interrupted = 4;
    public const int BrokenPipe = 32;
    public const short Readable = 1;
    public const short Writable = 4;

    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, Span<byte> buffer, nint length);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint length);

    [LibraryImport("libc", EntryPoint = "poll")]
    public static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    /// <summary>Only for commands that take no argument, since hosts differ in how they pass a variadic one.</summary>
    [LibraryImport("libc", EntryPoint = "fcntl")]
    public static partial int Control(int descriptor, int command);

    [LibraryImport("libc", EntryPoint = "isatty")]
    public static partial int IsTerminal(int descriptor);

    [LibraryImport("libc", EntryPoint = "tcgetattr")]
    public static partial int GetAttributes(int descriptor, Span<byte> termios);

    [LibraryImport("libc", EntryPoint = "tcsetattr")]
    public static partial int SetAttributes(int descriptor, int when, ReadOnlySpan<byte> termios);

    [LibraryImport("libc", EntryPoint = "cfmakeraw")]
    public static partial void MakeRaw(Span<byte> termios);

    public record struct PollRequest(int Descriptor, short Events, short Happened = 0);
}
