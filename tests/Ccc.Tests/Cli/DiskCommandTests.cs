namespace Ccc.Cli.Tests;

public sealed class DiskCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _image;

    public DiskCommandTests() => _image = _folder.PathOf("a disk.img");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Create_makes_the_same_16_MiB_that_a_plain_run_boots_from()
    {
        Disk("create").Should().BeEmpty();

        File.ReadAllBytes(_image).AsSpan().SequenceEqual(BundledSystem.Disk.Span).Should().BeTrue();
        new FileInfo(_image).Length.Should().Be(16 << 20);
        Disk("get", "/etc/motd").Should().Be("hello from phase 3\n");
        Disk("check").Should().MatchRegex(@"a disk.img: clean, \d+/4096 inodes, \d+/4096 blocks\n$");
    }

    [Fact]
    public void A_tree_is_laid_over_the_system_without_the_image_that_lies_in_it()
    {
        _folder.Write("etc/motd", "mine");

        Disk("create", "--from", _folder.Root);
        Disk("create", "--from", _folder.Root, "--force", "--size", "8");

        Disk("get", "/etc/motd").Should().Be("mine");
        Disk("ls").Should().Be("bin\ndev\netc\nhome\nlost+found\nroot\ntmp\nusr\n");
        new FileInfo(_image).Length.Should().Be(8 << 20);
    }

    [Fact]
    public void Put_and_get_take_a_name_or_a_folder_to_go_into()
    {
        var note = _folder.Write("tree/note", "text");
        Disk("create", "--empty");

        Disk("put", note);
        Disk("put", note, "/a/renamed");
        Disk("put", note, "/b/");
        Disk("put", _folder.PathOf("tree"), "/c");
        Disk("get", "/a/renamed", _folder.Root);
        Disk("get", "/c", _folder.PathOf("copy"));

        Disk("ls", "-R").Should().Be("a\na/renamed\nb\nb/note\nc\nc/note\nlost+found\nnote\n");
        File.ReadAllText(_folder.PathOf("renamed")).Should().Be("text");
        File.ReadAllText(_folder.PathOf("copy/note")).Should().Be("text");
    }

    [Fact]
    public void A_long_listing_shows_modes_sizes_devices_and_links_and_no_control_characters()
    {
        Disk("create");
        Disk("put", _folder.Write("note", "text"), "/tmp/\e[2J\n");

        Disk("ls", "-lR").Split('\n').Should().Contain(
        [
            "lrwxrwxrwx         5 bin/ls -> utils",
            "crw-rw-rw-      1, 3 dev/null",
            "drwxrwxrwt      4096 tmp",
            @"-rw-r--r--         4 tmp/\x1B[2J\x0A",
        ]);
    }

    [Fact]
    public void Get_says_which_devices_it_left_out()
    {
        Disk("create");

        var result = Cli.Run("disk", "get", _image, "/dev", _folder.PathOf("dev"));

        result.ExitCode.Should().Be(0);
        result.Error.Should().Contain("ccc: /dev/null: skipped");
    }

    [Fact]
    public void Check_lists_the_damage_and_fails()
    {
        const int FreeBlocksOfGroup0 = 4096 + 12;
        Disk("create", "--empty");
        var bytes = File.ReadAllBytes(_image);
        bytes[FreeBlocksOfGroup0]++;
        File.WriteAllBytes(_image, bytes);

        var result = Cli.Run("disk", "check", _image);

        result.ExitCode.Should().Be(1);
        result.Output.Should().Match("*: group 0 counts * free blocks, but has *\n*: 1 problem\n");
    }

    [Theory]
    [InlineData("create IMG", 1, "IMG: already exists; add --force to replace it")]
    [InlineData("create IMG --force --size 7", 2, "--size: \"7\" is not a number from 8 to 4096")]
    [InlineData("create IMG --force --from DIR/none", 1, "DIR/none: no such folder")]
    [InlineData("create IMG --force --size 8 --from DIR", 1, "IMG: no space left on the disk")]
    [InlineData("create DIR/none/x.img", 1, "DIR/none/x.img: its folder does not exist")]
    [InlineData("create DIR", 1, "DIR: is a directory")]
    [InlineData("ls IMG /none", 1, "IMG: /none: no such file or directory")]
    [InlineData("ls DIR/none", 1, "DIR/none: no such file or folder")]
    [InlineData("check DIR/large", 1, "DIR/large: not an ext2 or ext3 image")]
    [InlineData("get IMG /etc", 1, "IMG: /etc: is a directory")]
    [InlineData("get IMG /dev/null DIR/x", 1, "IMG: /dev/null: not a regular file")]
    [InlineData("get IMG /etc/motd IMG", 1, "IMG: is the image itself")]
    [InlineData("put IMG IMG", 1, "IMG: is the image itself")]
    [InlineData("put IMG DIR/large /\uFFFD", 1, "IMG: /\uFFFD: this name is not UTF-8")]
    [InlineData("put IMG DIR/none", 1, "DIR/none: no such file or directory")]
    [InlineData("put IMG DIR/large /etc/motd", 1, "IMG: no space left on the disk")]
    [InlineData("put IMG DIR/large /etc/motd/x", 1, "IMG: /etc/motd/x: not a directory")]
    public void A_mistake_gets_one_line_and_changes_nothing(string line, int code, string message)
    {
        Disk("create", "--size", "8");
        using (var large = File.Create(_folder.PathOf("large")))
        {
            large.SetLength(4 << 20);
        }

        var before = File.ReadAllBytes(_image);

        var result = Cli.Run(["disk", .. line.Split(' ').Select(Expand)]);

        result.Error.Should().Be($"ccc: {Expand(message)}\n");
        result.ExitCode.Should().Be(code);
        File.ReadAllBytes(_image).AsSpan().SequenceEqual(before).Should().BeTrue();
        Directory.GetFileSystemEntries(_folder.Root).Should().HaveCount(2);
    }

    [SkippableFact]
    public void Links_and_pipes_that_the_user_names_are_not_replaced()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no named pipes among its files.");
        var pipe = _folder.PathOf("pipe");
        Tool.Require("mkfifo", "coreutils").Run(pipe);
        File.CreateSymbolicLink(_image, _folder.Write("real.img", ""));
        var link = File.CreateSymbolicLink(_folder.PathOf("link"), _folder.Write("note", new string('x', 99)));

        Disk("create");
        Disk("get", "/etc/motd", link.FullName);

        new FileInfo(_folder.PathOf("real.img")).Length.Should().Be(16 << 20);
        File.ReadAllText(_folder.PathOf("note")).Should().Be("hello from phase 3\n");
        Cli.Run("disk", "create", pipe, "--force").Error.Should().Be($"ccc: {pipe}: not a regular file\n");
    }

    [SkippableFact]
    public void A_pipe_or_a_device_is_no_image_and_an_endless_one_no_source()
    {
        var pipe = _folder.PathOf("pipe");
        Tool.Require("mkfifo", "coreutils").Run(pipe);
        Disk("create", "--empty");

        foreach (var path in new[] { pipe, "/dev/zero" })
        {
            string[][] lines =
                [["create", path], ["ls", path], ["check", path], ["get", path, "a"], ["put", path, "."]];
            lines.Select(line => Cli.Run(["disk", .. line]).Error).Should().AllBe($"ccc: {path}: not a regular file\n");
            Cli.Run("disk", "put", _image, path).Error.Should().StartWith($"ccc: {path}: is a pipe");
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("from a pipe")]
    public void Put_takes_standard_input(string text)
    {
        Disk("create", "--empty");

        Cli.WithInput(text).Invoke("disk", "put", _image, "/dev/stdin", "/note").ExitCode.Should().Be(0);

        Disk("get", "/note").Should().Be(text);
    }

    [SkippableTheory]
    [InlineData("hard")]
    [InlineData("soft")]
    [InlineData("folder/a disk.img")]
    public void The_image_is_known_under_any_name(string name)
    {
        var ln = Tool.Require("ln", "coreutils");
        Disk("create", "--empty");
        ln.Run(name == "hard" ? [_image, _folder.PathOf(name)] : ["-s", _image, _folder.PathOf("soft")]);
        ln.Run("-s", ".", _folder.PathOf("folder"));
        var other = _folder.PathOf(name);

        Cli.WithInput("text").Invoke("disk", "put", other, "/dev/stdin", "/note").Error.Should().BeEmpty();

        Cli.Run("disk", "get", _image, "/note", other).Error.Should().Be($"ccc: {other}: is the image itself\n");
        Disk("get", "/note").Should().Be("text");
    }

    [SkippableFact]
    public void Put_says_so_when_it_must_part_an_image_from_its_hard_links()
    {
        var other = _folder.PathOf("other.img");
        Disk("create", "--empty");
        Disk("put", _folder.Write("big", new string('o', 5 << 20)));
        Tool.Require("ln", "coreutils").Run(_image, other);

        var result = Cli.Run("disk", "put", _image, _folder.Write("big", new string('n', 5 << 20)));

        result.Error.Should().Be($"ccc: {_image}: was replaced, so its other hard links keep the old contents\n");
        (Disk("get", "/big")[^1], Cli.Run("disk", "get", other, "/big").Output[^1]).Should().Be(('n', 'o'));
    }

    [SkippableFact]
    public void Put_leaves_a_sparse_image_sparse_and_keeps_what_follows_the_file_system()
    {
        var du = Tool.Require("du", "coreutils");
        Disk("create", "--empty", "--size", "64");
        File.AppendAllText(_image, "a trailer");

        Disk("put", _folder.Write("note", "text"));

        du.Run("-m", _image).Output.Should().StartWith("1\t");
        File.ReadAllBytes(_image).AsSpan(64 << 20).ToArray().Should().Equal("a trailer"u8.ToArray());
    }

    [Fact]
    public void Names_that_are_not_UTF8_are_listed_apart_and_can_be_named_as_listed()
    {
        Disk("create", "--empty");
        foreach (var (name, text) in new[] { ("/d/\uDCFE", "fe"), ("/d/\uDCFF", "ff"), (@"/d/\xFE", "plain") })
        {
            Disk("put", _folder.Write("note", text), name);
        }

        Disk("ls", "/d").Should().Be("\\x5CxFE\n\\xFE\n\\xFF\n");
        Disk("get", @"/d/\xFE").Should().Be("fe");
        Disk("get", @"/d/\xFF").Should().Be("ff");
        Disk("get", @"/d/\x5CxFE").Should().Be("plain");
    }

    [Theory]
    [InlineData(@"a\x20b")]
    [InlineData(@"a\x0Ab")]
    [InlineData(@"a\x00b")]
    public void A_name_that_only_looks_like_an_escape_can_be_named_as_it_is(string name)
    {
        Disk("create", "--empty");
        Disk("put", _folder.Write("note", "spaced"), "a b");
        Disk("put", _folder.Write("note", "plain"), name);

        Disk("get", name).Should().Be("plain");
    }

    [Fact]
    public void A_truncated_image_is_refused()
    {
        Disk("create", "--empty");
        File.WriteAllBytes(_image, File.ReadAllBytes(_image)[..(1 << 20)]);

        Cli.Run("disk", "ls", _image).Error.Should().EndWith("the image is cut short: it holds 256 of 4096 blocks\n");
    }

    private string Expand(string text) =>
        System.Text.RegularExpressions.Regex.Replace(text, "IMG|DIR", m => m.Value == "IMG" ? _image : _folder.Root);

    private string Disk(string command, params string[] arguments)
    {
        var result = Cli.Run(["disk", command, _image, .. arguments]);
        result.Error.Should().BeEmpty();
        result.ExitCode.Should().Be(0);
        return result.Output;
    }
}
