using System.Runtime.InteropServices;

namespace Ccc.Cli.Platform;

/// <summary>
/// A standard stream on Windows that is a file or a pipe. System.Console will not do: it hides a broken pipe, and
/// drops what is written to a closed stream.
/// </summary>
internal sealed class HandleStream : StandardStream
{
    private readonly Standard _which;
    private readonly nint _handle;

    public HandleStream(Standard which)
        : base(which) => (_which, _handle) = (which, Kernel32.HandleOf(which));

    public override int Read(Span<byte> buffer)
    {
        if (Kernel32.ReadFile(_handle, buffer, buffer.Length, out var count) != 0)
        {
            return count;
        }

        var error = Marshal.GetLastPInvokeError();
        return error == Kernel32.EndOfFile || OtherEndHasGone(error) ? 0 : throw Failure(_which, error);
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            if (Kernel32.WriteFile(_handle, buffer, buffer.Length, out var count) == 0)
            {
                var error = Marshal.GetLastPInvokeError();
                throw OtherEndHasGone(error) ? new BrokenPipeException() : Failure(_which, error);
            }

            buffer = buffer[count..];
        }
    }

    private static bool OtherEndHasGone(int error) =>
        error is Kernel32.BrokenPipe or Kernel32.PipeIsClosing or Kernel32.PipeNotConnected;
}
