using System.Runtime.InteropServices;

namespace Ccc.Cli.Platform;

/// <summary>The three streams, by their numbers on Unix.</summary>
internal enum Standard
{
    Input,
    Output,
    Error,
}

/// <summary>Whoever was reading our output has gone, as <c>head</c> does.</summary>
internal sealed class BrokenPipeException() : IOException("broken pipe");

/// <summary>What standard streams share on every host: they go one way, do not seek, and hold nothing back.</summary>
internal abstract class StandardStream(Standard which) : Stream
{
    public override bool CanRead => which == Standard.Input;

    public override bool CanWrite => !CanRead;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>The exception for a call that failed with the host's error code.</summary>
    public static IOException Failure(Standard which, int error) => new(
        $"standard {which.ToString().ToLowerInvariant()}: {Marshal.GetPInvokeErrorMessage(error)}");

    public abstract override int Read(Span<byte> buffer);

    public abstract override void Write(ReadOnlySpan<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
