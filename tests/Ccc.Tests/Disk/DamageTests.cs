using System.Globalization;
using Ccc.Disk.Checking;
using Ccc.Disk.Ext2;

namespace Ccc.Disk.Tests;

public sealed class DamageTests
{
    public static TheoryData<string> Kinds => Damage.Names;

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_checker_reports(string words) =>
        Damage.Apply(words).Problems().Should().Contain(problem => problem.Contains(words));

    // e2fsck lets a file's last block start just at its end, and no later.
    [Theory]
    [InlineData(13 * Image.Block, true)]
    [InlineData((13 * Image.Block) - 1, false)]
    public void A_file_of_14_blocks_needs_a_size_that_reaches_the_last(int size, bool isClean) =>
        Image.Sample().Change(files => files.Get("/big").Size = (ulong)size).Problems()
            .Should().HaveCount(isClean ? 0 : 1);

    [Fact]
    public void The_checker_stops_at_a_hundred_problems()
    {
        var image = Image.Sample().Change(files => files.Volume.Cache.Blank(files.Volume.Groups[0].BlockBitmap));

        image.Problems().Should().HaveCount(100);
    }

    [Fact]
    public void A_block_of_pointers_to_itself_ends_every_walk()
    {
        var files = Image.Sample().Open();
        var block = files.Volume.AllocateBlock();
        var pointers = new Ext2.Record(files.Volume.Cache.Blank(block), 0);
        Enumerable.Range(0, 1024).ToList().ForEach(slot => pointers.Set32(slot * 4, block));
        files.Get("/big").Set32(Inode.PointersOffset + (14 * 4), block);

        files.Invoking(f => f.ReadFile("/big")).Should().Throw<DiskException>().WithMessage("*uses block * twice");
        files.Invoking(f => f.WriteFile("/big", [])).Should().Throw<DiskException>().WithMessage("corrupt*");
    }

    [Fact]
    public void A_bitmap_that_offers_metadata_does_not_get_it_overwritten()
    {
        var files = Image.Sample().Open();
        Bitmap.Clear(files.Volume.Cache.Get(files.Volume.Groups[0].BlockBitmap), 4);

        files.Invoking(f => f.WriteFile("/new", "x"u8)).Should().Throw<DiskException>().WithMessage("*block 4*");
    }

    /// <summary>CCC_DISK_CASES makes the run longer.</summary>
    [Fact]
    public void Any_damage_gives_a_result_or_a_one_line_message()
    {
        var setting = Environment.GetEnvironmentVariable("CCC_DISK_CASES");
        var cases = int.Parse(setting ?? "300", CultureInfo.InvariantCulture);
        Image[] samples = [Image.Sample(), JournalTests.WithTwoTransactions()];
        Action<FileSystem>[] uses = [files => Checker.Check(files), ReadEverything, WriteSome];
        var refusals = 0;
        for (var seed = 0; seed < cases; seed++)
        {
            var image = Damage.Scramble(samples[seed % 2], seed);
            foreach (var use in uses)
            {
                if (Xunit.Record.Exception(() => use(image.Open())) is { } error)
                {
                    Assert.True(error is DiskException && !error.Message.Contains('\n'), $"Seed {seed}: {error}");
                    refusals++;
                }
            }
        }

        refusals.Should().BeGreaterThan(cases / 4, "the damage must be reaching the structures");
    }

    private static void ReadEverything(FileSystem files)
    {
        foreach (var (_, inode) in files.Walk(files.Get("/")))
        {
            if (inode.Kind == FileKind.Regular)
            {
                Contents.CopyTo(files.Volume, inode, new Image(Contents.SizeOf(inode)));
            }
            else if (inode.Kind == FileKind.SymbolicLink)
            {
                files.ReadLink(inode);
            }
        }
    }

    private static void WriteSome(FileSystem files)
    {
        files.WriteFile("/big", "small"u8);
        files.WriteFile("/long/new/file", Image.Pattern(13 * Image.Block));
        files.CreateSymbolicLink("/null", "target");
        files.Commit();
    }
}
