using System.Runtime.Versioning;

namespace Ccc.Cli.Tests;

/// <summary>What is written through a link or a descriptor reaches the file that it leads to, and no other.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class LinkedFileTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _image;
    private readonly string _note;

    public LinkedFileTests()
    {
        _image = _folder.PathOf("disk.img");
        _note = _folder.Write("note", "text");
        Disk("create", _image, "--empty", "--size", "8");
        Disk("put", _image, _note);
    }

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void A_link_to_a_name_that_is_not_UTF8_is_written_through_or_refused()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Other hosts have no such names.");
        var shell = Tool.Require("sh", "dash") with { WorkingDirectory = _folder.Root };
        shell.Run("-c", @"e=$(printf '\351'); mkdir odd; cp disk.img odd/image$e; echo old >odd/file$e
            for name in image file none; do ln -s odd/$name$e $name; done");
        var (image, file, none) = (_folder.PathOf("image"), _folder.PathOf("file"), _folder.PathOf("none"));
        try
        {
            Disk("put", image, _note, "/second");
            Disk("get", image, "/second", file);

            File.ReadAllText(file).Should().Be("text");
            Cli.Run("disk", "create", image, "--force").Error.Should().Match($"ccc: {image}: *not UTF-8\n");
            Cli.Run("disk", "get", image, "/note", none).Error.Should().Match($"ccc: {none}: *not UTF-8\n");
            Directory.GetFileSystemEntries(_folder.PathOf("odd")).Should().HaveCount(2);
        }
        finally
        {
            shell.Run("-c", "rm -r odd");
        }
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_image_that_is_given_as_a_descriptor_gets_every_change(bool isDeleted)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Elsewhere a descriptor's name shares its lock.");
        using var folder = new TempFolder();
        var image = folder.Write("open.img", File.ReadAllBytes(_image));
        var shell = Tool.Require("sh", "dash");

        // Another process holds it, because .NET would lock it.
        using var holder = shell.Start("-c", "exec 3<>\"$0\"; echo; read line", image);
        holder.StandardOutput.ReadLine();
        var descriptor = $"/proc/{holder.Id}/fd/3";
        if (isDeleted)
        {
            File.Delete(image);
        }

        Disk("put", descriptor, _note, "/new/first");
        Disk("put", descriptor, _note, "/new/second");

        Disk("ls", descriptor, "/new").Should().Be("first\nsecond\n");
        Directory.GetFiles(folder.Root).Should().Equal(isDeleted ? [] : [image]);
        holder.StandardInput.Close();
    }

    [SkippableFact]
    public void A_link_to_a_descriptor_adds_to_its_file()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Elsewhere a descriptor's name shares its offset.");
        var log = _folder.Write("log", "before ");
        using var open = File.OpenHandle(log, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        File.CreateSymbolicLink(_folder.PathOf("link"), $"/dev/fd/{open.DangerousGetHandle()}");

        Disk("get", _image, "/note", _folder.PathOf("link"));

        File.ReadAllText(log).Should().Be("before text");
    }

    [SkippableFact]
    public void A_tree_with_a_link_to_the_image_comes_back_unless_the_image_is_named_by_that_link()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege.");
        var link = File.CreateSymbolicLink(_folder.PathOf("latest"), "disk.img").FullName;
        Disk("put", _image, _folder.Root);
        File.Delete(_note);

        Disk("get", _image, "/", _folder.Root);

        File.ReadAllText(_note).Should().Be("text");
        Cli.Run("disk", "get", link, "/", _folder.Root).Error.Should().Be($"ccc: {link}: is the image itself\n");
    }

    [SkippableFact]
    public void A_link_that_leads_to_itself_is_named_in_the_error()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege.");
        var loop = File.CreateSymbolicLink(_folder.PathOf("loop"), "loop").FullName;
        string[][] lines = [["create", loop], ["ls", loop], ["get", _image, "/note", loop], ["put", _image, loop]];

        lines.Select(line => Cli.Run(["disk", .. line]).Error)
            .Should().AllBe($"ccc: {loop}: too many levels of symbolic links\n");
    }

    [SkippableFact]
    public void A_file_in_a_tree_takes_its_execute_bit_from_the_image_and_the_rest_from_the_old_file()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no modes.");
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(_note, Private | UnixFileMode.UserExecute | UnixFileMode.GroupExecute);

        Disk("get", _image, "/", _folder.Root);

        File.GetUnixFileMode(_note).Should().Be(Private);
    }

    private static string Disk(params string[] arguments)
    {
        var result = Cli.Run(["disk", .. arguments]);
        (result.ExitCode, result.Error).Should().Be((0, ""));
        return result.Output;
    }
}
