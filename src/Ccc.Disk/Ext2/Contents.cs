using Ccc.Disk.Storage;

namespace Ccc.Disk.Ext2;

/// <summary>Reads and writes the bytes of files and the targets of symbolic links.</summary>
internal static class Contents
{
    /// <summary>Fills an empty inode.</summary>
    public static void Write(Volume volume, Inode inode, ReadOnlySpan<byte> bytes)
    {
        inode.Size = (ulong)bytes.Length;
        if (!inode.HasBlocks)
        {
            bytes.CopyTo(inode.Bytes(Inode.PointersOffset, Inode.PointersSize));
            return;
        }

        var map = new BlockMap(volume, inode);
        for (var index = 0; !bytes.IsEmpty; index++)
        {
            var length = Math.Min(BlockSize, bytes.Length);
            bytes[..length].CopyTo(volume.Cache.Blank(map.Ensure(index)));
            bytes = bytes[length..];
        }
    }

    public static long SizeOf(Inode inode) => inode.Size <= BlockMap.MaxFileSize
        ? (long)inode.Size
        : throw DiskException.Corrupt($"inode {inode.Number} has an impossible size");

    /// <summary>Copies a file to a store of its size, all zeros. Holes are skipped, so it stays sparse.</summary>
    public static void CopyTo(Volume volume, Inode inode, BlockStore destination)
    {
        var size = SizeOf(inode);
        var buffer = new byte[BlockSize];
        new BlockMap(volume, inode).Walk((block, index, height) =>
        {
            var offset = index * BlockSize;
            if (height == 0 && offset < size)
            {
                var part = buffer.AsSpan(0, (int)Math.Min(BlockSize, size - offset));
                volume.Cache.CopyOut(block, part);
                destination.Write(offset, part);
            }
        });
    }

    public static string ReadLink(Volume volume, Inode inode)
    {
        var holder = inode.HasBlocks
            ? volume.Cache.Get(volume.DataBlock(inode.Get32(Inode.PointersOffset)))
            : inode.Bytes(Inode.PointersOffset, Inode.PointersSize);
        var length = holder.IndexOf((byte)0);
        return length > 0 && (ulong)length == inode.Size
            ? Names.Decode(holder[..length])
            : throw DiskException.Corrupt($"inode {inode.Number} is an invalid symbolic link");
    }
}
