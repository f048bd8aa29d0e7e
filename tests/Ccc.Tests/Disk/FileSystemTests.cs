using Ccc.Disk.Checking;
using Ccc.Disk.Ext2;
using Ccc.Disk.Storage;

namespace Ccc.Disk.Tests;

public sealed class FileSystemTests
{
    private const int Block = Image.Block;

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    [InlineData(Block, 1)]
    [InlineData(12 * Block, 12)]
    [InlineData((12 * Block) + 1, 13 + 1)]
    [InlineData((12 + 1024) * Block, 1036 + 1)]
    [InlineData(((12 + 1024) * Block) + 1, 1037 + 3)]
    public void A_file_reads_back_and_holds_the_blocks_that_ext2_calls_for(int size, int blocks)
    {
        var bytes = Image.Pattern(size);

        var image = Image.Formatted(16, files => files.WriteFile("/file", bytes));

        image.Open().ReadFile("/file").AsSpan().SequenceEqual(bytes).Should().BeTrue();
        image.Open().Get("/file").Sectors.Should().Be((uint)blocks * 8);
        image.Problems().Should().BeEmpty();
    }

    [Fact]
    public void Formatting_and_adding_a_file_each_write_only_a_few_blocks()
    {
        var image = Image.Formatted(16);
        var next = image.Copy();
        var files = next.Open();

        files.WriteFile("/note", "x"u8);
        files.Commit();

        image.Writes.Should().BeLessThan(12);
        next.Writes.Should().Be(7, "the superblock, group, two bitmaps, inode, directory and data change");
    }

    [Fact]
    public void Replacing_a_file_gives_back_its_blocks()
    {
        var image = Image.Sample();
        var before = Checker.Check(image.Open());

        image.Change(files => files.WriteFile("/big", "small"u8));

        Checker.Check(image.Open()).Should().BeEquivalentTo(before with { Blocks = before.Blocks - 15 + 1 });
    }

    [Fact]
    public void Writing_over_a_link_replaces_the_link_and_not_its_target()
    {
        var files = Image.Sample().Open();

        files.WriteFile("/short", "new"u8);

        files.ReadFile("/short").Should().Equal("new"u8.ToArray());
        files.ReadFile("/etc/motd").Should().Equal("hello\n"u8.ToArray());
    }

    [Theory]
    [InlineData("/short")]
    [InlineData("/long/motd")]
    [InlineData("etc//motd")]
    [InlineData("/../../a/b/../../etc/./motd")]
    public void A_path_may_pass_through_links_and_dots(string path) =>
        Image.Sample().Open().ReadFile(path).Should().Equal("hello\n"u8.ToArray());

    [Theory]
    [InlineData("text", "644")]
    [InlineData("#!/bin/sh", "755")]
    [InlineData("\u007fELF", "755")]
    public void A_files_mode_follows_from_its_bytes(string text, string mode)
    {
        var files = Image.Formatted().Open();

        files.WriteFile("/file", System.Text.Encoding.ASCII.GetBytes(text));

        Convert.ToString(files.Get("/file").Permissions, 8).Should().Be(mode);
    }

    [Theory]
    [InlineData("/", "/: is a directory")]
    [InlineData("/etc", "/etc: is a directory")]
    [InlineData("/new/", "/new/: is a directory")]
    [InlineData("/etc/..", "/etc/..: is a directory")]
    [InlineData("/etc/motd/x", "/etc/motd/x: not a directory")]
    [InlineData("/loop/x", "/loop/x: too many levels of symbolic links")]
    [InlineData("/dangling/x", "/dangling/x: a symbolic link on the way leads nowhere")]
    [InlineData("/a\0b", @"/a\x00b: a name holds a NUL character")]
    public void A_path_that_cannot_be_written_is_named_with_the_cause(string path, string message)
    {
        var files = Image.Sample().Open();
        files.CreateSymbolicLink("/loop", "loop");
        files.CreateSymbolicLink("/dangling", "nowhere");

        files.Invoking(f => f.WriteFile(path, [])).Should().Throw<DiskException>().WithMessage(message);
    }

    [Fact]
    public void A_name_may_have_255_bytes_and_no_more()
    {
        var files = Image.Formatted().Open();

        files.WriteFile(new string('é', 127) + "x", []);

        files.Invoking(f => f.WriteFile(new string('é', 128), [])).Should().Throw<DiskException>()
            .WithMessage("*longer than 255 bytes");
    }

    [Fact]
    public void A_full_disk_is_refused_and_nothing_is_written()
    {
        var image = Image.Sample().Copy();

        image.Open().Invoking(files => files.WriteFile("/big", new byte[4 << 20]))
            .Should().Throw<DiskException>().WithMessage("no space left on the disk");

        image.Writes.Should().Be(0);
    }

    [Fact]
    public void Every_inode_can_be_used_and_then_files_are_refused()
    {
        var files = Image.Formatted().Open();
        var free = files.Volume.Super.FreeInodes;
        for (var index = 0; index < free - 4; index++)
        {
            files.WriteFile($"/{index % 4}/file-{index}", []);
        }

        files.Invoking(f => f.WriteFile("/more", [])).Should().Throw<DiskException>().WithMessage("no inodes left*");
        files.Walk(files.Get("/")).Should().HaveCount((int)free + 1);
        Checker.Check(files).Problems.Should().BeEmpty();
    }

    [Fact]
    public void A_hole_reads_as_zeros_even_in_the_deepest_tree()
    {
        const long Far = 12 + 1024 + (1024 * 1024) + 5;
        var files = Image.Sample().Open();
        var inode = files.Get("/a/b/empty");
        var map = new BlockMap(files.Volume, inode);
        files.Volume.Cache.Blank(map.Ensure(1))[0] = 7;
        var far = map.Ensure(Far);
        inode.Size = Block + 2;

        files.ReadFile("/a/b/empty").Should().Equal([.. new byte[Block], 7, 0]);
        map.Find(Far).Should().Be(far);
        map.Find(Far - 1).Should().Be(0);
        inode.Sectors.Should().Be(5 * 8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2000)]
    [InlineData(1 << 20)]
    public void What_is_not_an_image_is_refused(int size) =>
        FluentActions.Invoking(() => FileSystem.Open(new MemoryStore(Image.Pattern(size))))
            .Should().Throw<DiskException>().WithMessage("not an ext2 or ext3 image");

    [Theory]
    [InlineData("/etc/motd")]
    [InlineData("../../etc/motd")]
    [InlineData("../../../../etc/./motd")]
    [InlineData("/a/b/other")]
    [InlineData("other")]
    [InlineData("up/motd")]
    public void A_link_in_a_folder_starts_from_there_unless_its_target_is_absolute(string target)
    {
        var files = Image.Sample().Open();
        files.CreateSymbolicLink("/a/b/other", "/etc/motd");
        files.CreateSymbolicLink("/a/b/up", "/etc");

        files.CreateSymbolicLink("/a/b/link", target);

        files.ReadFile("/a/b/link").Should().Equal(files.ReadFile("/etc/motd"));
    }

    [Fact]
    public void Unknown_features_are_refused_by_name()
    {
        var image = Image.Formatted().Change(files =>
        {
            files.Volume.Super.Incompatible |= 0x40 | 0x8000_0000;
            files.Volume.Super.ReadOnlyCompatible |= 0x400;
        });

        image.Invoking(i => i.Open()).Should().Throw<DiskException>()
            .WithMessage("unsupported features: extent FEATURE_I31 metadata_csum");
    }
}
