using System.Runtime.InteropServices;

namespace Ccc.Cli.Platform;

/// <summary>Whoever was reading our output has gone, as <c>head</c> does.</summary>
internal sealed class BrokenPipeException() : IOException("broken pipe");

/// <summary>
/// A standard stream on Unix, as it is. System.Console will not do: it edits lines, changes the terminal's modes,
/// and hides a broken pipe. Nor will FileStream, which keeps its own offset in a file that others share.
/// </summary>
internal sealed class DescriptorStream(int descriptor) : Stream
{
    public override bool CanRead => descriptor == Libc.StandardInput;

    public override bool CanWrite => !CanRead;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        nint count;
        while ((count = Libc.Read(descriptor, buffer, buffer.Length)) < 0)
        {
            Recover(Libc.Readable);
        }

        return (int)count;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var count = (int)Libc.Write(descriptor, buffer, buffer.Length);
            if (count < 0)
            {
                Recover(Libc.Writable);
            }

            buffer = buffer[Math.Max(count, 0)..];
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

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
            var name = CanRead ? "input" : "output";
            throw new IOException($"standard {name}: {Marshal.GetPInvokeErrorMessage(error)}");
        }

        var request = new Libc.PollRequest(descriptor, awaited);
        _ = Libc.Poll(ref request, 1, Timeout.Infinite);
    }
}
