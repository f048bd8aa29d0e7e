using System.Buffers.Binary;
using Ccc.Disk.Ext2;

namespace Ccc.Disk.Tests;

/// <summary>Logs are spelled out word by word, in the big-endian layout of Linux's jbd2.</summary>
public sealed class JournalTests
{
    private const uint Magic = 0xC03B3998;
    private const uint Escaped = 1;
    private const uint SameUuid = 2;
    private const uint Last = 8;

    private static readonly uint Motd = Image.Sample().Open().Get("/etc/motd").Get32(Inode.PointersOffset);

    internal static Image WithOneTransaction() => WithLog(1, Descriptor(1, 0), Text("first\n"), Commit(1));

    internal static Image WithTwoTransactions() => WithLog(
        1, Descriptor(1, 0), Text("first\n"), Commit(1), Revoke(2), Commit(2), Descriptor(3, 0), Text("later\n"));

    [Fact]
    public void A_committed_transaction_is_read_but_the_image_is_left_alone()
    {
        var image = WithLog(1, Descriptor(1, 0), Text("first\n"), Commit(1)).Copy();

        MotdOf(image).Should().Be("first\n");
        image.Open().ReplayedTransactions.Should().Be(1);
        image.Problems().Should().BeEmpty();
        image.Writes.Should().Be(0);
    }

    [Fact]
    public void Writing_to_the_image_makes_the_replay_permanent()
    {
        var image = WithLog(1, Descriptor(1, 0), Text("first\n"), Commit(1));

        image.Open().Commit();

        image.Open().ReplayedTransactions.Should().Be(0);
        MotdOf(image).Should().Be("first\n");
    }

    [Fact]
    public void A_transaction_without_its_commit_is_dropped() =>
        MotdOf(WithLog(1, Descriptor(1, 0), Text("first\n"), Commit(1), Descriptor(2, 0), Text("later\n")))
            .Should().Be("first\n");

    [Fact]
    public void A_transaction_left_from_an_earlier_lap_is_dropped() =>
        MotdOf(WithLog(1, Descriptor(0, 0), Text("stale\n"), Commit(0))).Should().Be("hello\n");

    [Fact]
    public void The_log_wraps_round_to_its_first_block() =>
        MotdOf(WithLog(1023, Descriptor(1, 0), Text("first\n"), Commit(1))).Should().Be("first\n");

    [Fact]
    public void A_revoke_cancels_earlier_copies() => MotdOf(WithTwoTransactions()).Should().Be("hello\n");

    [Fact]
    public void A_revoke_spares_later_copies() =>
        MotdOf(WithLog(1, Revoke(1), Commit(1), Descriptor(2, 0), Text("later\n"), Commit(2))).Should().Be("later\n");

    [Fact]
    public void An_escaped_block_gets_its_magic_number_back() =>
        WithLog(1, Descriptor(1, Escaped), Text("\0\0\0\0ab"), Commit(1)).Open().ReadFile("/etc/motd")
            .Should().Equal(0xC0, 0x3B, 0x39, 0x98, (byte)'a', (byte)'b');

    [Fact]
    public void A_tag_without_the_same_uuid_flag_is_followed_by_a_uuid()
    {
        var descriptor = Words(Magic, 1, 1, Motd, 0, 9, 9, 9, 9, Motd, SameUuid | Last);

        MotdOf(WithLog(1, descriptor, Text("first\n"), Text("later\n"), Commit(1))).Should().Be("later\n");
    }

    [Fact]
    public void A_log_that_never_commits_and_never_ends_is_dropped() =>
        MotdOf(WithLog(1, [.. Enumerable.Repeat(Revoke(1), 1023)])).Should().Be("hello\n");

    [Fact]
    public void Orphans_are_freed_or_truncated()
    {
        var image = Image.Sample().Change(files =>
        {
            var deleted = files.Get("/etc/motd");
            var shortened = files.Get("/big");
            Image.Entry(files, "/etc", "motd").InodeNumber = 0;
            deleted.Links = 0;
            deleted.DeleteTime = shortened.Number;
            shortened.Size = Image.Block + 1;
            files.Volume.Super.LastOrphan = deleted.Number;
        });

        image.Problems().Should().BeEmpty();
        image.Open().Get("/big").Sectors.Should().Be(16);
    }

    private static string MotdOf(Image image) =>
        System.Text.Encoding.ASCII.GetString(image.Open().ReadFile("/etc/motd"));

    private static Image WithLog(uint start, params byte[][] blocks) => Image.Sample().Change(files =>
    {
        var map = new BlockMap(files.Volume, files.Volume.GetInode(8));
        BinaryPrimitives.WriteUInt32BigEndian(files.Volume.Cache.Get(map.Find(0)).AsSpan(28), start);
        files.Volume.Super.Incompatible |= Features.NeedsRecovery;
        for (var index = 0; index < blocks.Length; index++)
        {
            blocks[index].CopyTo(files.Volume.Cache.Blank(map.Find(((start - 1 + index) % 1023) + 1)), 0);
        }
    });

    private static byte[] Descriptor(uint sequence, uint flags) => Words(Magic, 1, sequence, Motd, flags | Last);

    private static byte[] Commit(uint sequence) => Words(Magic, 2, sequence);

    private static byte[] Revoke(uint sequence) => Words(Magic, 5, sequence, 20, Motd);

    private static byte[] Text(string text) => System.Text.Encoding.ASCII.GetBytes(text);

    private static byte[] Words(params uint[] words) =>
        [.. words.SelectMany(word => new[] { word >> 24, word >> 16, word >> 8, word }).Select(part => (byte)part)];
}
