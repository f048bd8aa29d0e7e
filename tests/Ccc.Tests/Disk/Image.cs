using Ccc.Disk.Checking;
using Ccc.Disk.Ext2;
using Ccc.Disk.Storage;

namespace Ccc.Disk.Tests;

/// <summary>A sparse image in memory, which is cheap to make and to copy, and counts the writes to it.</summary>
internal sealed class Image(long length) : BlockStore
{
    public const int Block = 4096;

    private Dictionary<long, byte[]> _blocks = [];

    public override long Length => length;

    public int Writes { get; private set; }

    public IEnumerable<long> UsedBlocks => _blocks.Keys.Order();

    public static Image Formatted(int mebibytes = 8, Action<FileSystem>? fill = null)
    {
        var image = new Image((long)mebibytes << 20);
        var files = FileSystem.Format(image);
        fill?.Invoke(files);
        files.Commit();
        return image;
    }

    /// <summary>Something of every kind, and a file that needs a block of pointers.</summary>
    public static Image Sample() => Formatted(fill: files =>
    {
        files.WriteFile("/etc/motd", "hello\n"u8);
        files.WriteFile("/big", Pattern(14 * Block));
        files.WriteFile("/a/b/empty", []);
        files.CreateSymbolicLink("/short", "etc/motd");
        files.CreateSymbolicLink("/long", "/etc" + string.Concat(Enumerable.Repeat("/.", 40)));
        files.CreateDevice("/null", Modes.Plain, 1, 3);
    });

    /// <summary>Bytes in which no two blocks are alike, so a block in the wrong place shows.</summary>
    public static byte[] Pattern(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }

    public static Image Load(string path)
    {
        var bytes = File.ReadAllBytes(path);
        var image = new Image(bytes.Length);
        for (var offset = 0; offset < bytes.Length; offset += Block)
        {
            if (bytes.AsSpan(offset, Block).ContainsAnyExcept((byte)0))
            {
                image.Write(offset, bytes.AsSpan(offset, Block));
            }
        }

        return image;
    }

    public string Save(TempFolder folder)
    {
        using var file = File.Create(folder.PathOf("disk.img"));
        file.SetLength(length);
        foreach (var (number, block) in _blocks)
        {
            file.Position = number * Block;
            file.Write(block);
        }

        return file.Name;
    }

    public Image Copy() => new(length) { _blocks = new(_blocks) };

    public FileSystem Open() => FileSystem.Open(this);

    public IReadOnlyList<string> Problems() => Checker.Check(Open()).Problems;

    /// <summary>Changes anything at all, with no totals brought up to date.</summary>
    public Image Change(Action<FileSystem> change)
    {
        var files = Open();
        change(files);
        files.Volume.Cache.Commit();
        return this;
    }

    public static DirectoryEntry Entry(FileSystem files, string folder, string name) =>
        new Folder(files.Volume, files.Get(folder)).Entries().Single(entry => entry.Name == name);

    public override void Read(long offset, Span<byte> bytes)
    {
        bytes.Clear();
        _blocks.GetValueOrDefault(offset / Block)?.AsSpan((int)(offset % Block), bytes.Length).CopyTo(bytes);
    }

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        var block = new byte[Block];
        Read(offset / Block * Block, block);
        bytes.CopyTo(block.AsSpan((int)(offset % Block)));
        _blocks[offset / Block] = block;
        Writes++;
    }
}
