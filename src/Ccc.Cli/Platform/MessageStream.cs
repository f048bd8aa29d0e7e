namespace Ccc.Cli.Platform;

/// <summary>
/// Standard error, for messages. There is nowhere to say that one could not be written, and that must not hide what
/// it was about. So the command goes on, and the failure is kept for its exit code.
/// </summary>
internal sealed class MessageStream(Stream error, Action<IOException> onFailure) : StandardStream(Standard.Error)
{
    public override int Read(Span<byte> buffer) => throw new NotSupportedException();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            error.Write(buffer);
        }
        catch (IOException failure)
        {
            onFailure(failure);
        }
    }
}
