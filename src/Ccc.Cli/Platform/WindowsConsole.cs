using System.Runtime.InteropServices;

namespace Ccc.Cli.Platform;

/// <summary>A console that deals in UTF-16, not in bytes.</summary>
internal interface IWideConsole
{
    /// <summary>Whether the console hands over whole lines, as it does outside raw mode.</summary>
    bool EditsLines { get; }

    int Read(Span<char> buffer);

    void Write(ReadOnlySpan<char> text);
}

/// <summary>
/// A standard stream on Windows that is a console. The calls for files will not do: they go through the console's
/// code page, and read no bytes for Ctrl+Z even in raw mode, which looks like the end of the input.
/// </summary>
internal sealed class WindowsConsole(Standard which, nint handle) : IWideConsole
{
    public bool EditsLines => Kernel32.GetConsoleMode(handle, out var mode) != 0 && (mode & Kernel32.LineInput) != 0;

    /// <summary>Returns null if the stream is not a console.</summary>
    public static WindowsConsole? Open(Standard which)
    {
        var handle = Kernel32.HandleOf(which);
        if (Kernel32.GetConsoleMode(handle, out var mode) == 0)
        {
            return null;
        }

        if (which != Standard.Input)
        {
            // Escape sequences stay on when we end, because another command in the pipeline may be using them.
            _ = Kernel32.SetConsoleMode(handle, mode | Kernel32.ProcessedOutput | Kernel32.VirtualTerminalOutput);
        }

        return new WindowsConsole(which, handle);
    }

    public int Read(Span<char> buffer) => Kernel32.ReadConsoleW(handle, buffer, buffer.Length, out var count) != 0
        ? count
        : throw StandardStream.Failure(which, Marshal.GetLastPInvokeError());

    public void Write(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty)
        {
            text = Kernel32.WriteConsoleW(handle, text, text.Length, out var count) != 0
                ? text[count..]
                : throw StandardStream.Failure(which, Marshal.GetLastPInvokeError());
        }
    }
}
