using Ccc.Disk.Storage;

namespace Ccc.Disk.Tests;

/// <summary>A change made in place is whole or absent after a power cut, which may lose any unflushed write.</summary>
public sealed class TransactionTests
{
    /// <summary>It begins as the journal's own blocks do, so its copy must be escaped.</summary>
    private static readonly byte[] New = [0xC0, 0x3B, 0x39, 0x98, .. Image.Pattern(16 * Image.Block)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_power_cut_at_any_write_leaves_the_old_files_or_the_new(bool journalIsInUse)
    {
        var start = journalIsInUse ? JournalTests.WithOneTransaction() : Image.Sample();
        var store = new Recorder(start.Copy());
        Change(store, New).Should().BeTrue();
        string[] wholes = [Summary(start), Summary(store.Image)];
        var random = new Random(1);

        var flushed = start.Copy();
        foreach (var step in store.Steps)
        {
            for (var round = 0; round < 2 * step.Count; round++)
            {
                var image = flushed.Copy();
                var kept = round < step.Count ? step.Take(round) : step.Where(_ => random.Next(2) == 0);
                kept.ToList().ForEach(write => image.Write(write.Offset, write.Bytes));
                Summary(image).Should().BeOneOf(wholes);
                image.Problems().Should().BeEmpty();
            }

            step.ForEach(write => flushed.Write(write.Offset, write.Bytes));
        }

        flushed.Open().ReadFile("/big").Should().Equal(New);
        flushed.Open().ReplayedTransactions.Should().Be(0);
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void E2fsck_replays_a_transaction_with_several_descriptors()
    {
        using var folder = new TempFolder();
        byte[] bytes = [.. New, .. Image.Pattern(700 * Image.Block)];
        var image = Image.Formatted(16, files => files.WriteFile("/big", new byte[bytes.Length]));
        var store = new Recorder(image.Copy());
        Change(store, bytes).Should().BeTrue();
        foreach (var (offset, block) in store.Steps.SelectMany(step => step))
        {
            image.Write(offset, block);
            if (block is [0xC0, 0x3B, 0x39, 0x98, 0, 0, 0, 2, ..])
            {
                break;
            }
        }

        var path = image.Save(folder);
        var result = Tool.Require("e2fsck", "e2fsprogs").Run("-fy", path);

        result.ExitCode.Should().Be(0, result.Output);
        result.Output.Should().Contain("recovering journal");
        Image.Load(path).Open().ReadFile("/big").AsSpan().SequenceEqual(bytes).Should().BeTrue();
    }

    [Fact]
    public void A_change_too_large_for_the_journal_writes_nothing()
    {
        var image = Image.Formatted(16, files => files.WriteFile("/big", new byte[5 << 20])).Copy();

        Change(image, Image.Pattern(5 << 20)).Should().BeFalse();

        image.Writes.Should().Be(0);
    }

    private static bool Change(BlockStore store, byte[] bytes)
    {
        var files = FileSystem.Open(store);
        files.WriteFile("/big", bytes);
        files.WriteFile("/new/file", "new"u8);
        return files.TryCommitThroughJournal(store);
    }

    private static string Summary(Image image)
    {
        var files = image.Open();
        var bytes = Convert.ToHexString([.. files.ReadFile("/big"), .. files.ReadFile("/etc/motd")]);
        return $"{files.Find("/new/file") is not null} {bytes}";
    }

    /// <summary>Keeps the writes between each flush and the next.</summary>
    private sealed class Recorder(Image image) : BlockStore
    {
        public Image Image => image;

        public List<List<(long Offset, byte[] Bytes)>> Steps { get; } = [[]];

        public override long Length => image.Length;

        public override void Read(long offset, Span<byte> bytes) => image.Read(offset, bytes);

        public override void Write(long offset, ReadOnlySpan<byte> bytes)
        {
            Steps[^1].Add((offset, bytes.ToArray()));
            image.Write(offset, bytes);
        }

        public override void Flush() => Steps.Add([]);
    }
}
