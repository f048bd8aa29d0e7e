using Ccc.Disk;
using Ccc.Disk.Host;
using Ccc.Disk.Storage;

namespace Ccc.Cli.Tests;

/// <summary>A path means the file that the user meant, or is refused by name.</summary>
public sealed class PathTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _image;
    private readonly string _note;

    public PathTests()
    {
        _image = _folder.PathOf("a.img");
        _note = _folder.Write("note", "text");
        Cli.Run("disk", "create", _image, "--empty", "--size", "8").Error.Should().BeEmpty();
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("/h")]
    [InlineData("/?")]
    public void A_path_is_never_a_call_for_help(string path)
    {
        Cli.Run("disk", "put", _image, _note, path).Output.Should().BeEmpty();

        Cli.Run("disk", "get", _image, path).Output.Should().Be("text");
        Cli.Run("disk", "ls", _image, path).Output.Should().Be($"{path}\n");
        Cli.Run("record", path).Error.Should().Contain("a script's name ends in");
        Cli.Run("disk", "ls", "-h").Output.Should().Contain("Usage:");
    }

    [Theory]
    [InlineData(@"/caf\xe8", "stray", "")]
    [InlineData(@"/both\xe8", "literal", "")]
    [InlineData(@"/both\xE8", "stray", "")]
    [InlineData("/link", "", "/link: is a symbolic link to gone, which leads nowhere")]
    [InlineData(@"/link\xe8", "", "*: is a symbolic link to gone, which leads nowhere")]
    [InlineData("/gone", "", "/gone: no such file or directory")]
    public void Get_finds_what_is_listed_or_says_why_not(string path, string output, string error)
    {
        using (var handle = File.OpenHandle(_image, FileMode.Open, FileAccess.ReadWrite))
        {
            var files = FileSystem.Open(new FileStore(handle));
            files.WriteFile("/caf\uDCE8", "stray"u8);
            files.WriteFile("/both\uDCE8", "stray"u8);
            files.WriteFile(@"/both\xe8", "literal"u8);
            files.CreateSymbolicLink("/link", "gone");
            files.CreateSymbolicLink("/link\uDCE8", "gone");
            files.Commit();
        }

        var result = Cli.Run("disk", "get", _image, path);

        result.Output.Should().Be(output);
        result.Error.TrimEnd().Should().Match(error == "" ? "*" : $"ccc: {_image}: {error}");
    }

    [SkippableTheory]
    [InlineData("mkdir d$e; touch d$e/a.keys", "d\uFFFD")]
    [InlineData("mkdir d$e d$twin", "d\uFFFD")]
    [InlineData("touch a$e.keys", "a\uFFFD.keys")]
    [InlineData("touch a$e.keys a$twin.keys", "a\uFFFD.keys")]
    [InlineData("touch a$e.elf", "a\uFFFD.elf")]
    [InlineData("touch a$e", "a\uFFFD")]
    [InlineData("mkdir .hidden$e d$twin", null)]
    public void What_may_be_a_test_is_refused_if_its_name_is_not_UTF8(string making, string? refused)
    {
        Shell($"mkdir s; cd s; {making}");
        _folder.Write("s/good.elf", TinyGuest.Elf(TinyGuest.Halt(0)));

        var result = Cli.Run("test", _folder.PathOf("s"));

        Shell("rm -r s");
        result.ExitCode.Should().Be(refused is null ? 0 : 1);
        result.Error.Should().Match(refused is null ? "*" : $"ccc: */s/{refused}: this name is not UTF-8*");
    }

    [SkippableFact]
    public void An_argument_that_is_not_UTF8_does_not_select_its_twin()
    {
        var result = Shell("cp note caf$twin; ccc disk put a.img caf$e /wrong; ccc disk put a.img caf$twin /right");

        result.Error.Should().Be("ccc: caf\\xE9: this argument is not UTF-8\n");
        Cli.Run("disk", "ls", _image).Output.Should().Be("lost+found\nright\n");
    }

    [SkippableTheory]
    [InlineData("get a.img /note >>a.img")]
    [InlineData("get a.img /note /dev/stdout 1<>a.img")]
    [InlineData("ls a.img >>a.img")]
    public void Standard_output_may_not_be_the_image(string command)
    {
        Cli.Run("disk", "put", _image, _note);
        var before = File.ReadAllBytes(_image);

        Shell($"ccc disk {command}").Error.Should().Be("ccc: a.img: standard output is the image itself\n");

        File.ReadAllBytes(_image).AsSpan().SequenceEqual(before).Should().BeTrue();
    }

    [SkippableFact]
    public void A_file_too_large_for_the_address_space_is_one_line()
    {
        Cli.Run("disk", "create", _image, "--empty", "--size", "1024", "--force");

        // The collector gets half of the limit: room for the file, but not for its blocks too.
        var result = Shell("truncate -s 900M f; ulimit -v 3000000; ccc disk put a.img f");

        result.Error.Should().Be("ccc: the host has run out of memory, or of address space (ulimit -v)\n");
        result.ExitCode.Should().Be(1);
    }

    [Fact]
    public void Two_new_reports_are_one_file_just_where_the_folder_folds_case()
    {
        var foldsCase = File.Exists(_folder.PathOf("NOTE"));

        HostFile.AreSame(_folder.PathOf("r"), _folder.PathOf("R")).Should().Be(foldsCase);

        Directory.GetFiles(_folder.Root).Should().BeEquivalentTo(_image, _note);
    }

    [SkippableFact]
    public void A_block_device_is_no_place_for_a_report()
    {
        // No driver has this number, which is kept for local use.
        Skip.If(Shell("mknod device b 60 0").ExitCode != 0, "Only root can make a device.");
        var elf = _folder.Write("a.elf", TinyGuest.Elf(TinyGuest.Halt(0)));

        Cli.Run("test", elf, "--junit", _folder.PathOf("device")).Error.Should().Contain("device: is a block device");
    }

    [SkippableFact]
    public void Without_statx_a_file_is_still_known_for_what_it_is()
    {
        Shell("ln note hard; mkfifo pipe");

        foreach (var path in new[] { _note, _folder.Root, _folder.PathOf("pipe"), "/dev/null" })
        {
            (FileStatus.WithoutStatx(path)! with { Identity = "" })
                .Should().Be(FileStatus.Of(path)! with { Identity = "" });
        }

        FileStatus.WithoutStatx(_folder.PathOf("hard")).Should().Be(FileStatus.WithoutStatx(_note));
        FileStatus.WithoutStatx(_image)!.Identity.Should().NotBe(FileStatus.WithoutStatx(_note)!.Identity);
        FileStatus.WithoutStatx(_folder.PathOf("none")).Should().BeNull();
    }

    /// <summary>Runs in the folder, with a byte that is not UTF-8 in $e, U+FFFD in $twin, and the real ccc.</summary>
    private ToolResult Shell(string script)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "These names and devices are Linux's.");
        const string Start = """e=$(printf '\351'); twin=$(printf '\357\277\275'); ccc() { dotnet "$0" "$@"; }""";
        var shell = Tool.Require("sh", "dash") with { WorkingDirectory = _folder.Root };
        return shell.Run("-c", $"{Start}; {script}", typeof(Program).Assembly.Location);
    }
}
