using Ccc.Disk.Ext2;

namespace Ccc.Disk.Tests;

/// <summary>e2fsprogs accepts what we write, we read what it writes, and we agree on what is damaged.</summary>
[Trait("Category", "Oracle")]
public sealed class OracleTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public static TheoryData<string> Kinds => Damage.Names;

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData(16)]
    [InlineData(129)]
    [InlineData(520)]
    public void E2fsck_finds_our_images_clean_and_debugfs_reads_them(int mebibytes)
    {
        var bytes = Image.Pattern(5 << 20);

        var path = Image.Formatted(mebibytes, files => AddAndReplace(files, bytes)).Save(_folder);

        ShouldBeClean(path);
        Run("debugfs", "-R", "cat /file", path).Bytes.AsSpan().SequenceEqual(bytes).Should().BeTrue();
        Run("debugfs", "-R", "stat /many/link", path).Output.Should().Contain("Fast link dest: \"../file\"");
        Run("dumpe2fs", "-h", path).Output.Should().Contain(" has_journal filetype sparse_super large_file\n");
    }

    [SkippableFact]
    public void E2fsck_restores_a_lost_superblock_from_our_backup()
    {
        var image = Image.Formatted(256, files => files.WriteFile("/kept", "text"u8));
        image.Write(0, new byte[Image.Block]);
        var path = image.Save(_folder);

        Run("e2fsck", "-fy", "-b", "32768", "-B", "4096", path);

        Run("debugfs", "-R", "cat /kept", path).Output.Should().Be("text");
    }

    [SkippableTheory]
    [InlineData("-t ext2")]
    [InlineData("-t ext3")]
    [InlineData("-t ext3 -g 1024 -N 1024")]
    [InlineData("-O none,filetype -I 128 -g 512")]
    public void We_read_change_and_check_what_mke2fs_makes(string options)
    {
        var bytes = Image.Pattern(100_000);
        _folder.Write("tree/file", bytes);
        Enumerable.Range(0, 100).ToList().ForEach(n => _folder.Write($"tree/many/{n:D80}", ""));
        var path = Make($"-b 4096 {options}", "-d", _folder.PathOf("tree"));
        Run("debugfs", "-w", "-R", $"ea_set /file user.note {new string('x', 200)}", path);
        Run("e2fsck", "-fyD", path); // indexes /many, where the image has dir_index
        var image = Image.Load(path);
        image.Problems().Should().BeEmpty();
        var files = image.Open();

        files.ReadFile("/file").Should().Equal(bytes);
        files.List(files.Get("/many")).Should().HaveCount(100);
        AddAndReplace(files, Image.Pattern(5 << 20));
        files.Commit();

        ShouldBeClean(image.Save(_folder));
        image.Problems().Should().BeEmpty();
    }

    [SkippableTheory]
    [InlineData("-b 4096 -t ext4", "unsupported features:* extent *flex_bg *")]
    [InlineData("-b 4096 -t ext3 -O huge_file,dir_nlink", "unsupported features: huge_file dir_nlink")]
    [InlineData("-b 4096 -t ext3 -O sparse_super2", "unsupported features: sparse_super2")]
    [InlineData("-b 4096 -t ext3 -O inline_data,quota", "unsupported features: inline_data quota")]
    [InlineData("-b 4096 -t ext3 -O ^filetype", "*needs*filetype*")]
    [InlineData("-b 1024 -t ext3", "unsupported block size*")]
    public void Other_features_are_refused_by_the_names_that_mke2fs_uses(string options, string message) =>
        Image.Load(Make(options)).Invoking(image => image.Open()).Should().Throw<DiskException>().WithMessage(message);

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void E2fsck_also_objects_where_we_say(string words)
    {
        var result = Run("e2fsck", "-fn", Damage.Apply(words).Save(_folder));

        // e2fsck takes the error flag as a reason to check, which -f already is.
        (result.ExitCode != 0 || result.Output.Contains("? no")).Should().Be(words != "errors were met", result.Output);
    }

    [SkippableFact]
    public void We_replay_a_journal_from_debugfs_as_e2fsck_does()
    {
        var sample = Image.Sample();
        var map = new BlockMap(sample.Open().Volume, sample.Open().Get("/big"));
        byte[] data = [0xC0, 0x3B, 0x39, 0x98, .. Image.Pattern((3 * Image.Block) - 4)];
        var source = _folder.Write("data", data);
        var path = sample.Save(_folder);
        var commands = $"""
            journal_open
            journal_write -b {map.Find(0)},{map.Find(1)},{map.Find(2)} "{source}"
            journal_write -r {map.Find(1)}
            journal_write -c -b {map.Find(3)} "{source}"
            journal_close

            """;
        Run("debugfs", "-w", "-f", _folder.Write("commands", commands), path);

        var ours = Image.Load(path).Open();
        Run("e2fsck", "-fy", path);

        ours.ReplayedTransactions.Should().Be(2);
        ours.ReadFile("/big").Should().Equal(Run("debugfs", "-R", "cat /big", path).Bytes);
        ours.ReadFile("/big").Should().StartWith(data[..Image.Block]);
    }

    [SkippableFact]
    public void A_journal_with_checksums_is_replayed_only_if_they_hold()
    {
        var sample = Image.Sample();
        var block = new BlockMap(sample.Open().Volume, sample.Open().Get("/big")).Find(0);
        byte[] data = [0xC0, 0x3B, 0x39, 0x98, .. Image.Pattern(Image.Block - 4)];
        var path = sample.Save(_folder);
        var commands = $"journal_open -c\njournal_write -b {block} \"{_folder.Write("data", data)}\"\njournal_close\n";
        Run("debugfs", "-w", "-f", _folder.Write("commands", commands), path);
        var image = Image.Load(path);
        image.Open().ReadFile("/big").Should().StartWith(data);

        var copy = new BlockMap(sample.Open().Volume, sample.Open().Volume.GetInode(Inode.Journal)).Find(2);
        image.Write((copy * Image.Block) + 100, [(byte)~data[100]]);

        image.Invoking(damaged => damaged.Open()).Should().Throw<DiskException>()
            .WithMessage("corrupt file system: transaction 1 in the journal fails its checksum");
        Run("e2fsck", "-fy", image.Save(_folder)).Output.Should().Contain("transaction 1 was corrupt");
    }

    private static void AddAndReplace(FileSystem files, byte[] bytes)
    {
        files.WriteFile("/file", "replaced below"u8);
        for (var index = 0; index < 300; index++)
        {
            files.WriteFile($"/many/{new string('n', 1 + (index % 250))}{index}", "x"u8);
        }

        files.WriteFile("/file", bytes);
        files.CreateSymbolicLink("/many/link", "../file");
        files.CreateSymbolicLink("/59", new string('x', 59));
        files.CreateSymbolicLink("/60", new string('x', 60));
        files.CreateDevice("/dev/null", Modes.Plain, 1, 3);
    }

    private static ToolResult Run(string tool, params string[] arguments) =>
        Tool.Require(tool, "e2fsprogs").Run(arguments);

    private static void ShouldBeClean(string path)
    {
        var result = Run("e2fsck", "-fn", path);
        result.Output.Should().NotContain("? no");
        result.ExitCode.Should().Be(0, result.Output);
    }

    private string Make(string options, params string[] more)
    {
        var path = _folder.PathOf("made.img");
        var result = Run("mke2fs", ["-qF", .. options.Split(' '), .. more, path, "16M"]);
        result.ExitCode.Should().Be(0, result.Error);
        return path;
    }
}
