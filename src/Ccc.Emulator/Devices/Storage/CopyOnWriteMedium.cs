namespace Ccc.Emulator;

/// <summary>
/// A disk that keeps its writes in memory, over a base that it only reads. A stored block is replaced, never
/// changed, so clones share blocks and several threads may clone one idle medium.
/// </summary>
internal sealed class CopyOnWriteMedium : Medium
{
    private const int BlockSize = 4096;

    private readonly Medium _base;
    private readonly bool _ownsBase;
    private readonly Dictionary<long, byte[]> _written;

    /// <summary>Takes over <paramref name="source"/>: disposing of this medium ends it, for clones too.</summary>
    public CopyOnWriteMedium(Medium source)
    {
        _base = source;
        _ownsBase = true;
        _written = [];
    }

    private CopyOnWriteMedium(Medium source, Dictionary<long, byte[]> written)
    {
        _base = source;
        _written = new Dictionary<long, byte[]>(written);
    }

    public override long Length => _base.Length;

    public override void Read(long offset, Span<byte> destination)
    {
        CheckRange(offset, destination.Length);
        while (!destination.IsEmpty)
        {
            var within = (int)(offset % BlockSize);
            var part = destination[..Math.Min(destination.Length, BlockSize - within)];
            if (_written.TryGetValue(offset / BlockSize, out var block))
            {
                block.AsSpan(within, part.Length).CopyTo(part);
            }
            else
            {
                _base.Read(offset, part);
            }

            offset += part.Length;
            destination = destination[part.Length..];
        }
    }

    public override void Write(long offset, ReadOnlySpan<byte> source)
    {
        CheckRange(offset, source.Length);
        while (!source.IsEmpty)
        {
            var within = (int)(offset % BlockSize);
            var start = offset - within;
            var block = new byte[Math.Min(BlockSize, Length - start)];
            var count = Math.Min(source.Length, block.Length - within);
            if (count < block.Length)
            {
                Read(start, block);
            }

            source[..count].CopyTo(block.AsSpan(within));
            _written[start / BlockSize] = block;
            offset += count;
            source = source[count..];
        }
    }

    public override Medium Clone() => new CopyOnWriteMedium(_base, _written);

    public override void Dispose()
    {
        if (_ownsBase)
        {
            _base.Dispose();
        }

        base.Dispose();
    }
}
