using Ccc.Disk.Ext2;

namespace Ccc.Disk.Tests;

/// <summary>Ways to spoil <see cref="Image.Sample"/>, by the words in which the checker must report them.</summary>
internal static class Damage
{
    private const int FirstPointer = Inode.PointersOffset;
    private const int IndirectPointer = FirstPointer + (12 * 4);

    private static readonly Dictionary<string, Action<FileSystem>> Kinds = new()
    {
        ["errors were met"] = files => files.Volume.Super.State |= Superblock.StateErrors,
        ["counts 2 links, but has 1"] = files => files.Get("/big").Links = 2,
        ["counts 1 links, but has 0"] = files => Image.Entry(files, "/", "big").InodeNumber = 0,
        ["has no links, but was never deleted"] = files => files.Get("/big").Links = 0,
        ["marked as deleted"] = files => files.Get("/big").DeleteTime = Inode.Epoch,
        ["mode 170000 is invalid"] = files => files.Get("/a/b/empty").Mode = 0xF000,
        ["flags for features"] = files => files.Get("/big").Flags = 0x8_0000,
        ["counts 8 sectors, but holds 120"] = files => files.Get("/big").Sectors = 8,
        ["size of 5 bytes does not fit"] = files => files.Get("/big").Size = 5,
        ["size of 8192 bytes does not fit"] = files => files.Get("/etc").Size = 8192,
        ["invalid symbolic link"] = files => InodeOf(files, "short").Size = 20,
        ["block 3 cannot belong to a file"] = files => files.Get("/big").Set32(FirstPointer, 3),
        ["block 99999 cannot belong to a file"] = files => files.Get("/big").Set32(IndirectPointer, 99999),
        ["also belongs to inode"] = files => files.Get("/big").Set32(FirstPointer, FirstBlock(files, "/etc/motd")),
        ["twice"] = files => files.Get("/big").Set32(FirstPointer + 4, FirstBlock(files, "/big")),
        ["the root is not a directory"] = files => files.Get("/").Mode = 0x81A4,
        ["has a damaged entry"] = files => Image.Entry(files, "/etc", "motd").Length = 0,
        ["has a hole"] = files => files.Get("/etc").Set32(FirstPointer, 0),
        ["holds the invalid name \"../x\""] = files => "../x"u8.CopyTo(Image.Entry(files, "/etc", "motd").RawName),
        ["appears twice"] = files => "etc"u8.CopyTo(Image.Entry(files, "/", "big").RawName),
        ["which is not in use"] = files => Image.Entry(files, "/", "big").InodeNumber = 500,
        ["has the wrong file type"] = files => Image.Entry(files, "/", "big").Type = 2,
        ["does not begin with the right"] = files => Image.Entry(files, "/a/b", "..").InodeNumber = Inode.Root,
        ["second name for a directory"] = files => Image.Entry(files, "/a/b", "empty").PointAt(files.Get("/a")),
        ["is in use, but marked free"] = files => Bitmap.Clear(BlockBitmap(files), FirstBlock(files, "/big")),
        ["block 2000 is free, but marked used"] = files => Bitmap.Set(BlockBitmap(files), 2000),
        ["inode 101 is free, but marked used"] = files => Bitmap.Set(InodeBitmap(files), 100),
        ["bitmap of group 0 is not padded"] = files => Bitmap.Clear(InodeBitmap(files), 30000),
        ["free blocks, but has"] = files => files.Volume.Groups[0].FreeBlocks++,
        ["free inodes, but has"] = files => files.Volume.Groups[0].FreeInodes--,
        ["directories, but has 5"] = files => files.Volume.Groups[0].Directories++,
    };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    public static Image Apply(string name) => Image.Sample().Change(Kinds[name]);

    /// <summary>Overwrites a few of the bytes that mean something: those in or just after what is not zero.</summary>
    public static Image Scramble(Image sample, int seed)
    {
        var random = new Random(seed);
        var image = sample.Copy();
        var block = new byte[Image.Block];
        var numbers = sample.UsedBlocks.ToArray();
        for (var changes = 1 + (seed % 3); changes > 0;)
        {
            var start = numbers[random.Next(numbers.Length)] * Image.Block;
            image.Read(start, block);
            var filled = Enumerable.Range(0, block.Length).Where(index => block[index] is not (0 or 255)).ToArray();
            var isFileData = filled.Length > Image.Block * 0.99;
            if (filled.Length > 0 && !isFileData)
            {
                var offset = Math.Min(filled[random.Next(filled.Length)] + random.Next(4), Image.Block - 1);
                int[] values = [0, 1, 255, random.Next(256), block[offset] ^ (1 << random.Next(8))];
                image.Write(start + offset, [(byte)values[random.Next(values.Length)]]);
                changes--;
            }
        }

        return image;
    }

    private static Inode InodeOf(FileSystem files, string name) =>
        files.Volume.GetInode(Image.Entry(files, "/", name).InodeNumber);

    private static uint FirstBlock(FileSystem files, string path) => files.Get(path).Get32(FirstPointer);

    private static byte[] BlockBitmap(FileSystem files) => files.Volume.Cache.Get(files.Volume.Groups[0].BlockBitmap);

    private static byte[] InodeBitmap(FileSystem files) => files.Volume.Cache.Get(files.Volume.Groups[0].InodeBitmap);
}
