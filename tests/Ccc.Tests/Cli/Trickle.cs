namespace Ccc.Cli.Tests;

/// <summary>A pipe or a keyboard: each read gives the next chunk, once the sequence has produced it.</summary>
internal sealed class Trickle(IEnumerable<byte[]> chunks) : MemoryStream
{
    private readonly IEnumerator<byte[]> _chunks = chunks.GetEnumerator();

    /// <summary>A stream that can seek is never given up on, so a busy host cannot change a test's result.</summary>
    public bool IsPatientlyAwaited { get; init; } = true;

    public override bool CanSeek => IsPatientlyAwaited;

    public override int Read(Span<byte> buffer)
    {
        var chunk = _chunks.MoveNext() ? _chunks.Current : [];
        chunk.CopyTo(buffer);
        return chunk.Length;
    }
}
