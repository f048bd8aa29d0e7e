using Ccc.Disk.Ext2;
using Ccc.Disk.Host;
using CsCheck;

namespace Ccc.Disk.Tests;

/// <summary>A name is any bytes, and a directory may hold very many.</summary>
public sealed class NameTests : IDisposable
{
    private static readonly string Latin1 = Names.Decode([(byte)'c', (byte)'a', (byte)'f', 0xE9]);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Any_bytes_come_back_from_a_string() => Gen.Byte.Array[0, 12].Sample(
        bytes => Names.Encode(Names.Decode(bytes)).Should().Equal(bytes), seed: "0000000000001", iter: 2000);

    [Theory]
    [InlineData("636166E9", @"caf\xE9")]
    [InlineData("EDB2A9", @"\xED\xB2\xA9")]
    [InlineData("C285", @"\xC2\x85")]
    [InlineData("F09F92A9C3A9", "💩é")]
    public void Stray_bytes_are_shown_as_what_they_are(string hex, string shown) =>
        Names.Printable(Names.Decode(Convert.FromHexString(hex))).Should().Be(shown);

    [Fact]
    public void A_name_that_the_host_cannot_be_given_is_refused_before_anything_is_written()
    {
        var files = Image.Formatted(fill: f => f.WriteFile($"/z/{Latin1}", "x"u8)).Open();

        new Extractor(files).Invoking(e => e.Extract("/", _folder.PathOf("out"))).Should().Throw<DiskException>()
            .WithMessage(@"/z/caf\xE9: this name is not UTF-8*");

        Directory.GetFileSystemEntries(_folder.Root).Should().BeEmpty();
    }

    [SkippableFact]
    public void The_bytes_of_a_links_target_go_out_and_come_back()
    {
        var readlink = Tool.Require("readlink", "coreutils");
        var files = Image.Formatted(fill: f => f.CreateSymbolicLink("/a/link", Latin1)).Open();

        new Extractor(files).Extract("/a", _folder.Root);
        new Importer(files).Import(_folder.Root, "/b");

        readlink.Run("-n", _folder.PathOf("link")).Bytes.Should().Equal(0x63, 0x61, 0x66, 0xE9);
        files.ReadLink(files.List(files.Get("/b"))[0].Inode).Should().Be(Latin1);
    }

    [SkippableTheory]
    [InlineData(@"\351")]
    [InlineData(@"\351 \357\277\275")]
    public void A_host_name_that_is_not_UTF8_is_refused(string names)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Other hosts have no such names.");
        var shell = Tool.Require("sh", "dash") with { WorkingDirectory = _folder.Root };
        shell.Run("-c", $"touch $(printf '{names}')");

        var error = Xunit.Record.Exception(() => new Importer(Image.Formatted().Open()).Import(_folder.Root, "/"));

        shell.Run("-c", "rm ./*");
        error.Should().BeOfType<DiskException>().Which.Message.Should().EndWith("/\uFFFD: this name is not UTF-8");
    }

    [Fact]
    public void Two_names_that_differ_in_case_are_both_copied_or_else_refused()
    {
        var foldsCase = File.Exists(_folder.Write("probe", "").Replace("probe", "PROBE", StringComparison.Ordinal));
        var files = Image.Formatted().Open();
        files.WriteFile("/Makefile", "upper"u8);
        files.WriteFile("/makefile", "lower"u8);

        var error = Xunit.Record.Exception(() => new Extractor(files).Extract("/", _folder.Root));

        (error is DiskException).Should().Be(foldsCase);
        File.ReadAllText(_folder.PathOf("Makefile")).Should().Be("upper");
    }

    [Fact]
    public void The_index_of_a_large_directory_changes_no_byte_of_it()
    {
        var indexed = Image.Formatted(16).Open();
        var plain = Image.Formatted(16).Open();
        var random = new Random(1);
        for (var round = 0; round < 600; round++)
        {
            var number = random.Next(300);
            var name = $"{number}{new string('n', number * 7 % 200)}";
            indexed.WriteFile(name, []);

            // Unlike FileSystem, this never asks for an index.
            var folder = new Folder(plain.Volume, plain.Get("/"));
            if (folder.Find(Names.Encode(name)) is { } entry)
            {
                plain.Volume.FreeInode(plain.Volume.GetInode(entry.InodeNumber));
                folder.Remove(entry);
            }

            folder.Add(Names.Encode(name), plain.Volume.AllocateInode(FileKind.Regular, Modes.Plain));
        }

        (indexed.Volume.FolderIndexes.Count, plain.Volume.FolderIndexes.Count).Should().Be((1, 0));
        RootBytes(indexed).Should().Equal(RootBytes(plain));
    }

    [Fact]
    public void Each_new_name_costs_the_same_however_many_there_are()
    {
        var files = Image.Formatted(64).Open();

        var costs = Enumerable.Range(0, 4).Select(batch =>
        {
            // Every entry that a search passes is an object, so allocation counts the work.
            var start = GC.GetAllocatedBytesForCurrentThread();
            Enumerable.Range(batch * 2000, 2000).ToList().ForEach(number => files.WriteFile($"/{number:D8}", []));
            return GC.GetAllocatedBytesForCurrentThread() - start;
        }).ToList();

        costs[3].Should().BeLessThan(2 * costs[0]);
    }

    private static byte[] RootBytes(FileSystem files)
    {
        var bytes = new byte[files.Get("/").Size];
        Contents.CopyTo(files.Volume, files.Get("/"), new Storage.MemoryStore(bytes));
        return bytes;
    }
}
