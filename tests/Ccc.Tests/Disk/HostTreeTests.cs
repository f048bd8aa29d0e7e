using Ccc.Disk.Ext2;
using Ccc.Disk.Host;

namespace Ccc.Disk.Tests;

public sealed class HostTreeTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_tree_goes_in_and_comes_out_the_same()
    {
        _folder.Write("in/.hidden", "dot");
        _folder.Write("in/a folder/日本語.bin", Image.Pattern(70_000));
        Directory.CreateDirectory(_folder.PathOf("in/empty"));
        var files = Image.Formatted().Open();

        new Importer(files).Import(_folder.PathOf("in"), "/home");
        new Extractor(files).Extract("/home", _folder.PathOf("out"));

        File.ReadAllText(_folder.PathOf("out/.hidden")).Should().Be("dot");
        File.ReadAllBytes(_folder.PathOf("out/a folder/日本語.bin")).Should().Equal(Image.Pattern(70_000));
        Directory.GetFileSystemEntries(_folder.PathOf("out/empty")).Should().BeEmpty();
    }

    [SkippableFact]
    public void Links_and_the_execute_bit_carry_over()
    {
        if (OperatingSystem.IsWindows())
        {
            throw new SkipException("Windows has no execute bit.");
        }

        File.SetUnixFileMode(_folder.Write("in/run", "true"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        File.CreateSymbolicLink(_folder.PathOf("in/up"), "..");
        var files = Image.Formatted().Open();

        new Importer(files).Import(_folder.PathOf("in"), "/in");
        new Extractor(files).Extract("/in", _folder.PathOf("out"));

        files.Get("/in/run").Permissions.Should().Be(Modes.Executable);
        File.GetUnixFileMode(_folder.PathOf("out/run")).Should().HaveFlag(UnixFileMode.UserExecute);
        new FileInfo(_folder.PathOf("out/up")).LinkTarget.Should().Be("..");
    }

    [Theory]
    [InlineData("holds the invalid name \"../x\"")]
    [InlineData("appears twice")]
    [InlineData("second name for a directory")]
    public void A_damaged_tree_is_refused_before_anything_is_written(string damage)
    {
        var extractor = new Extractor(Damage.Apply(damage).Open());

        extractor.Invoking(e => e.Extract("/", _folder.PathOf("out"))).Should().Throw<DiskException>();

        Directory.GetFileSystemEntries(_folder.Root).Should().BeEmpty();
    }

    [Fact]
    public void A_file_named_with_two_dots_is_not_extracted()
    {
        var files = Image.Formatted(fill: f => f.WriteFile("/xx/planted", "x"u8)).Open();
        ".."u8.CopyTo(Image.Entry(files, "/", "xx").RawName);

        new Extractor(files).Extract("/", _folder.PathOf("out"));

        Directory.GetFiles(_folder.Root, "*", SearchOption.AllDirectories).Should().BeEmpty();
    }

    [SkippableFact]
    public void Links_already_in_the_destination_are_not_followed()
    {
        Skip.If(OperatingSystem.IsWindows(), "Making links takes a privilege on Windows.");
        var outside = _folder.Write("outside/motd", "precious");
        Directory.CreateDirectory(_folder.PathOf("out"));
        File.CreateSymbolicLink(_folder.PathOf("out/big"), outside);
        File.CreateSymbolicLink(_folder.PathOf("out/etc"), _folder.PathOf("outside"));
        var extractor = new Extractor(Image.Sample().Open());

        extractor.Invoking(e => e.Extract("/", _folder.PathOf("out"))).Should().Throw<DiskException>()
            .WithMessage("*etc: a symbolic link is in the way");

        File.ReadAllText(outside).Should().Be("precious");
        File.ReadAllBytes(_folder.PathOf("out/big")).Should().HaveCount(14 * Image.Block);
    }

    [Fact]
    public void A_file_that_cannot_be_read_leaves_the_old_copy()
    {
        var old = _folder.Write("big", "precious");
        var files = Image.Sample().Open();
        files.Get("/big").Set32(Inode.PointersOffset + 8, 99999);

        new Extractor(files).Invoking(e => e.Extract("/big", old)).Should().Throw<DiskException>();

        Directory.GetFiles(_folder.Root).Select(File.ReadAllText).Should().Equal("precious");
    }
}
