using System.Runtime.InteropServices;

namespace Ccc.Cli.Platform;

/// <summary>
/// A standard stream on Unix, as it is. System.Console will not do: it edits lines, changes the terminal's modes,
/// and hides a broken pipe. Nor will FileStream, which keeps its own offset in a file that others share.
/// </summary>
internal sealed class DescriptorStream : StandardStream
{
    private const int Closed = -1;

    private readonly Standard _which;
    private readonly int _descriptor;

    public DescriptorStream(Standard which)
        : base(which)
    {
        // If we were started with the stream closed, the runtime has since taken its number for a pipe of its own.
        // It marks those close-on-exec, which nothing that we inherited can be.
        var isInherited = (Libc.Control((int)which, Libc.GetDescriptorFlags) & Libc.CloseOnExec) == 0;
        _descriptor = isInherited ? (int)which : Closed;
        _which = which;
    }

    public bool IsTerminal => Libc.IsTerminal(_descriptor) != 0;

    public override int Read(Span<byte> buffer)
    {
        nint count;
        while ((count = Libc.Read(_descriptor, buffer, buffer.Length)) < 0)
        {
            Recover(Libc.Readable);
        }

        return (int)count;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = (int)Libc.Write(_descriptor, buffer, buffer.Length);
            if (count < 0)
            {
                Recover(Libc.Writable);
            }

            buffer = buffer[Math.Max(count, 0)..];
        }
    }

    /// <summary>Returns when a failed call is worth making again, and otherwise throws.</summary>
    private void Recover(short awaited)
    {
        var error = Marshal.GetLastPInvokeError();
        if (error == Libc.BrokenPipe)
        {
            throw new BrokenPipeException();
        }

        if (error != Libc.Interrupted && error != Libc.WouldBlock)
        {
            throw Failure(_which, error);
        }

        var request = new Libc.PollRequest(_descriptor, awaited);
        _ = Libc.Poll(ref request, 1, Timeout.Infinite);
    }
}
