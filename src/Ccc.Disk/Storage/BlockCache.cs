namespace Ccc.Disk.Storage;

/// <summary>
/// The blocks in use, held in memory and changed there. Nothing reaches the store before <see cref="Commit"/>,
/// so work that fails half way, and replaying a journal in order to read, leave the image as it was.
/// </summary>
internal sealed class BlockCache(BlockStore store)
{
    public const int BlockSize = 4096;

    private const int BlocksBetweenHeapChecks = 2048;

    private readonly Dictionary<int, byte[]> _blocks = [];

    public uint Count { get; } = (uint)Math.Min(store.Length / BlockSize, int.MaxValue);

    /// <summary>The one copy of a block, to read or to change.</summary>
    public byte[] Get(uint number)
    {
        if (!_blocks.TryGetValue(Checked(number), out var block))
        {
            block = NewBlock();
            store.Read((long)number * BlockSize, block);
            _blocks[(int)number] = block;
        }

        return block;
    }

    /// <summary>Starts a block afresh as zeros, without reading it.</summary>
    public byte[] Blank(uint number) => _blocks[Checked(number)] = NewBlock();

    /// <summary>Reads the start of a block without keeping it, as suits the contents of files.</summary>
    public void CopyOut(uint number, Span<byte> bytes)
    {
        if (_blocks.TryGetValue(Checked(number), out var block))
        {
            block.AsSpan(0, bytes.Length).CopyTo(bytes);
        }
        else
        {
            store.Read((long)number * BlockSize, bytes);
        }
    }

    /// <summary>Writes the blocks that differ from the store's, which keeps a sparse or shared store small.</summary>
    public void Commit() => CommitTo(store);

    /// <summary>Commits to a store that holds the same bytes as this one's.</summary>
    public void CommitTo(BlockStore target)
    {
        var stored = new byte[BlockSize];
        foreach (var (number, block) in _blocks)
        {
            if (IsChanged(number, block, stored))
            {
                target.Write((long)number * BlockSize, block);
            }
        }
    }

    /// <summary>The blocks that <see cref="Commit"/> would write.</summary>
    public List<(uint Number, byte[] Block)> Changes()
    {
        var stored = new byte[BlockSize];
        var changed = _blocks.Where(pair => IsChanged(pair.Key, pair.Value, stored));
        return [.. changed.Select(pair => ((uint)pair.Key, pair.Value))];
    }

    private byte[] NewBlock()
    {
        if ((_blocks.Count + 1) % BlocksBetweenHeapChecks == 0)
        {
            Heap.RequireRoom();
        }

        return new byte[BlockSize];
    }

    private bool IsChanged(int number, byte[] block, byte[] buffer)
    {
        store.Read((long)number * BlockSize, buffer);
        return !block.AsSpan().SequenceEqual(buffer);
    }

    private int Checked(uint number) =>
        number < Count ? (int)number : throw DiskException.Corrupt($"block {number} lies past the end of the image");
}
