namespace Ccc.Disk.Ext2;

/// <summary>
/// Where an inode's blocks are: twelve direct pointers, then trees of pointer blocks one, two and three deep.
/// A pointer of zero is a hole.
/// </summary>
internal sealed class BlockMap(Volume volume, Inode inode)
{
    public const ulong MaxFileSize = (DirectCount + (1ul << 10) + (1ul << 20) + (1ul << 30)) * BlockSize;

    private const int DirectCount = 12;
    private const int RootCount = 15;
    private const int PointerSize = 4;
    private const int PointerBits = 10;
    private const int PointersPerBlock = 1 << PointerBits;

    /// <summary>Gets a block, the file index of the first block under it, and its height: 0 is data.</summary>
    public delegate void Visitor(uint block, long index, int height);

    /// <summary>The block that holds this part of the file, or 0.</summary>
    public uint Find(long index) => Descend(index, allocate: false);

    /// <summary>The block that holds this part of the file, allocated if need be but not cleared.</summary>
    public uint Ensure(long index) => Descend(index, allocate: true);

    /// <summary>Visits every block in file order. Meeting one twice is an error, so no loop can hang it.</summary>
    public void Walk(Visitor visit)
    {
        var seen = new HashSet<int>();
        for (var root = 0; root < RootCount; root++)
        {
            Walk(inode.Get32(RootOffset(root)), FirstIndex(root), Height(root), visit, seen);
        }
    }

    /// <summary>Frees every block from this index on.</summary>
    public void Truncate(long keep)
    {
        for (var root = 0; root < RootCount && inode.HasBlocks; root++)
        {
            Prune(inode, RootOffset(root), FirstIndex(root), Height(root), keep);
        }
    }

    private static int RootOffset(int root) => Inode.PointersOffset + (root * PointerSize);

    private static int Height(int root) => Math.Max(0, root - DirectCount + 1);

    private static long Span(int height) => 1L << (height * PointerBits);

    private static long FirstIndex(int root) =>
        root <= DirectCount ? root : FirstIndex(root - 1) + Span(Height(root - 1));

    private uint Descend(long index, bool allocate)
    {
        var root = (int)Math.Min(index, DirectCount);
        while (root < RootCount - 1 && index >= FirstIndex(root + 1))
        {
            root++;
        }

        var within = index - FirstIndex(root);
        var height = Height(root);
        var block = Follow(inode, RootOffset(root), height, allocate);
        while (block != 0 && height-- > 0)
        {
            var slot = (int)(within / Span(height) % PointersPerBlock);
            block = Follow(Pointers(block), slot * PointerSize, height, allocate);
        }

        return block;
    }

    private uint Follow(Record holder, int offset, int height, bool allocate)
    {
        var block = holder.Get32(offset);
        if (block != 0 || !allocate)
        {
            return block == 0 ? 0 : volume.DataBlock(block);
        }

        block = volume.AllocateBlock();
        holder.Set32(offset, block);
        inode.Sectors += Inode.SectorsPerBlock;
        if (height > 0)
        {
            volume.Cache.Blank(block);
        }

        return block;
    }

    private Record Pointers(uint block) => new(volume.Cache.Get(block), 0);

    private void Walk(uint block, long index, int height, Visitor visit, HashSet<int> seen)
    {
        if (block == 0)
        {
            return;
        }

        if (!seen.Add((int)volume.DataBlock(block)))
        {
            throw DiskException.Corrupt($"inode {inode.Number} uses block {block} twice");
        }

        visit(block, index, height);
        var pointers = height > 0 ? Pointers(block) : null;
        for (var slot = 0; pointers is not null && slot < PointersPerBlock; slot++)
        {
            Walk(pointers.Get32(slot * PointerSize), index + (slot * Span(height - 1)), height - 1, visit, seen);
        }
    }

    private void Prune(Record holder, int offset, long index, int height, long keep)
    {
        var block = holder.Get32(offset);
        if (block == 0 || index + Span(height) <= keep)
        {
            return;
        }

        // Freed before its children: freeing a block twice is an error, which ends any loop.
        if (index >= keep)
        {
            volume.FreeBlock(block);
            holder.Set32(offset, 0);
            inode.Sectors -= Inode.SectorsPerBlock;
        }

        var pointers = height > 0 ? Pointers(volume.DataBlock(block)) : null;
        for (var slot = 0; pointers is not null && slot < PointersPerBlock; slot++)
        {
            Prune(pointers, slot * PointerSize, index + (slot * Span(height - 1)), height - 1, keep);
        }
    }
}
