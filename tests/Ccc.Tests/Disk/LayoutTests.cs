using System.Buffers.Binary;
using Ccc.Disk.Ext2;

namespace Ccc.Disk.Tests;

/// <summary>
/// What e2fsck would object to, though our own reader and checker have no need to look at it. The numbers are from
/// "The Second Extended File System".
/// </summary>
public class LayoutTests
{
    private const uint IndexFlag = 0x1000;
    private const uint NoAccessTimeFlag = 0x80;

    private static readonly Dictionary<string, Action<FileSystem>> Additions = new()
    {
        ["file"] = files => files.WriteFile("/etc/new", []),
        ["folder"] = files => files.CreateDirectory("/etc/new"),
        ["folder on the way"] = files => files.WriteFile("/etc/new/file", []),
        ["link"] = files => files.CreateSymbolicLink("/etc/new", "motd"),
        ["device"] = files => files.CreateDevice("/etc/new", Modes.Plain, 1, 3),
    };

    public static TheoryData<string> Kinds => [.. Additions.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_folder_that_gains_a_name_drops_its_hash_index_and_no_other_flag(string kind)
    {
        var image = Image.Sample().Change(files => files.Get("/etc").Flags = IndexFlag | NoAccessTimeFlag);

        image.Change(Additions[kind]);

        image.Open().Get("/etc").Flags.Should().Be(NoAccessTimeFlag);
    }

    [Fact]
    public void A_file_that_replaces_another_has_none_of_its_flags_or_its_time_of_deletion()
    {
        var image = Image.Sample().Change(files => (files.Get("/big").Flags, files.Get("/big").DeleteTime) = (1, 1));

        var file = image.Change(files => files.WriteFile("/big", "x"u8)).Open().Get("/big");

        (file.Flags, file.DeleteTime).Should().Be((0u, 0u));
    }

    [Theory]
    [InlineData(59, 0u)]
    [InlineData(60, 8u)]
    public void A_link_is_kept_in_its_inode_only_if_a_zero_fits_after_it(int length, uint sectors) =>
        Image.Formatted(fill: files => files.CreateSymbolicLink("/link", new string('x', length)))
            .Open().FindUnfollowed("/link")!.Sectors.Should().Be(sectors);

    [Fact]
    public void Group_1_and_powers_of_3_5_and_7_have_a_numbered_superblock_and_the_descriptors()
    {
        const int Groups = 10;
        const long GroupBytes = 128 << 20;
        var image = Image.Formatted(Groups * 128);

        var copies = Enumerable.Range(1, Groups - 1).Where(group => Half((group * GroupBytes) + 56) == 0xEF53).ToList();

        copies.Should().Equal(1, 3, 5, 7, 9);
        Half(1024 + 90).Should().Be(0);
        foreach (var group in copies)
        {
            Half((group * GroupBytes) + 90).Should().Be(group);
            Places((group * GroupBytes) + Image.Block).Should().Equal(Places(Image.Block));
        }

        int Half(long offset) => BinaryPrimitives.ReadUInt16LittleEndian(Read(offset, 2));

        // Where each group has its bitmaps and inodes. The counts that follow may be out of date in a copy.
        IEnumerable<byte> Places(long table) =>
            Enumerable.Range(0, Groups).SelectMany(group => Read(table + (group * BlockGroup.Size), 12));

        byte[] Read(long offset, int length)
        {
            var bytes = new byte[length];
            image.Read(offset, bytes);
            return bytes;
        }
    }
}
