using System.Runtime.Versioning;
using Ccc.Disk.Host;
using Ccc.Emulator;
using Ccc.Emulator.Tests.Rigs;
using Ccc.Testing;

namespace Ccc.Cli.Tests;

/// <summary>What every command relies on when it reads or writes one of the user's files.</summary>
public sealed class HostFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void A_file_is_the_same_under_any_name_and_a_copy_is_not()
    {
        var file = _folder.Write("real/file", "text");
        Tool.Require("ln", "coreutils").Run(file, _folder.PathOf("hard"));
        File.CreateSymbolicLink(_folder.PathOf("soft"), "real/file");
        File.CreateSymbolicLink(_folder.PathOf("dangling"), "real/new");
        Directory.CreateSymbolicLink(_folder.PathOf("folder"), "real");

        HostFile.AreSame(file, _folder.PathOf("hard")).Should().BeTrue();
        HostFile.AreSame(file, _folder.PathOf("soft")).Should().BeTrue();
        HostFile.AreSame(file, _folder.PathOf("folder/file")).Should().BeTrue();
        HostFile.AreSame(_folder.PathOf("dangling"), _folder.PathOf("folder/new")).Should().BeTrue();
        HostFile.AreSame(file, _folder.Write("copy", "text")).Should().BeFalse();
        HostFile.AreSame(_folder.PathOf("new"), _folder.PathOf("folder/new")).Should().BeFalse();
    }

    [Fact]
    public void Another_letter_case_is_the_same_file_just_where_the_host_says_so()
    {
        var file = _folder.Write("makefile", "text");
        var other = _folder.PathOf("Makefile");
        var foldsCase = File.Exists(other);

        HostFile.AreSame(file, other).Should().Be(foldsCase);
        HostFile.AreSame(file, _folder.Write("Makefile", "text")).Should().Be(foldsCase);
    }

    [Theory]
    [InlineData("input", "*input: this command also uses it. Name another file for a note.")]
    [InlineData("other", "*other: exists, and is not a note. Name another file, or delete it.")]
    [InlineData("none/new", "*new: its folder does not exist.")]
    [InlineData(".", "*: is a folder, not a file.")]
    public void An_output_may_not_replace_an_input_or_a_file_of_another_kind(string name, string message)
    {
        var input = _folder.Write("input", "note: precious");
        _folder.Write("other", "precious");

        FluentActions.Invoking(() => Claim(_folder.PathOf(name), input))
            .Should().Throw<InputException>().WithMessage(message);
    }

    [Theory]
    [InlineData("")]
    [InlineData("note: a longer old one")]
    public void An_output_is_untouched_until_it_is_written(string old)
    {
        var path = _folder.Write("out", old);

        var output = Claim(path);
        Directory.GetFiles(_folder.Root).Select(File.ReadAllText).Should().Equal(old);

        output.Write("note: new");
        Directory.GetFiles(_folder.Root).Select(File.ReadAllText).Should().Equal("note: new");
    }

    [SkippableFact]
    [UnsupportedOSPlatform("windows")]
    public void An_output_keeps_its_mode_and_the_links_that_lead_to_it()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no modes.");
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var real = _folder.Write("deep/real", "note: old");
        File.SetUnixFileMode(real, Private);
        Directory.CreateDirectory(_folder.PathOf("deep/down"));
        Directory.CreateSymbolicLink(_folder.PathOf("short"), "deep/down");
        File.CreateSymbolicLink(_folder.PathOf("deep/down/link"), "../real");

        Claim(_folder.PathOf("short/link")).Write("note: new");

        File.ReadAllText(real).Should().Be("note: new");
        File.GetUnixFileMode(real).Should().Be(Private);
    }

    [Theory]
    [InlineData("")]
    [InlineData("flush")]
    [InlineData("set length")]
    public void An_output_that_cannot_be_replaced_is_written_in_place_or_left_as_it_was(string failing)
    {
        var path = _folder.Write("out", "note: old");
        var output = Claim(path);
        var failures = new Queue<string>(["create", failing]);
        Interruption.OnWrite = operation =>
        {
            if (failures.TryPeek(out var next) && next == operation)
            {
                throw failures.Dequeue() == "create" ? new UnauthorizedAccessException() : new IOException("Failed.");
            }
        };

        var error = Record.Exception(() => output.Write("note: new and longer"));

        (error is null).Should().Be(failing == "");
        File.ReadAllText(path).Should().Be(error is null ? "note: new and longer" : "note: old");
    }

    [Fact]
    public void A_signature_does_not_replace_a_program()
    {
        var elf = _folder.Elf(new ElfBuilder().Text(TinyGuest.Halt(0))
            .Symbol("begin_signature", 0x8000_1000).Symbol("end_signature", 0x8000_1008));
        var other = _folder.Write("other.elf", File.ReadAllBytes(elf));

        Cli.Run("--signature", elf, elf).Error.Should().Contain("this command also uses it");
        Cli.Run("--signature", other, elf).Error.Should().Contain("exists, and is not a signature");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_new_file_that_is_given_up_leaves_nothing(bool named)
    {
        var path = _folder.Write("file", "old");

        using (var abandoned = new NewFile(path, named))
        {
            abandoned.Store.Write(0, "abandoned"u8);
        }

        Directory.GetFiles(_folder.Root).Select(File.ReadAllText).Should().Equal("old");
        using var file = new NewFile(path, named);
        file.Store.Write(0, "new"u8);
        file.Commit();
        Directory.GetFiles(_folder.Root).Select(File.ReadAllText).Should().Equal("new");
    }

    [Fact]
    public void What_a_killed_run_left_is_removed_by_the_next()
    {
        var stale = _folder.Write($".ccc-{new string('a', 32)}.tmp", "stale");
        var mine = _folder.Write(".ccc-mine.tmp", "mine");
        _folder.Write($".ccc-{new string('b', 32)}.tmp", "being written");
        Array.ForEach([stale, mine], path => File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch.AddYears(30)));

        HostFile.WriteAtomically(_folder.PathOf("file"), "new");

        Directory.GetFiles(_folder.Root).Select(File.ReadAllText)
            .Should().BeEquivalentTo("mine", "being written", "new");
    }

    [SkippableTheory]
    [InlineData("pipe", "is a pipe that nothing writes to")]
    [InlineData("/dev/zero", "is a pipe or a device, not a file")]
    public void A_pipe_or_a_device_is_refused_without_waiting(string name, string asProgram)
    {
        Tool.Require("mkfifo", "coreutils").Run(_folder.PathOf("pipe"));
        var path = _folder.PathOf(name);

        FluentActions.Invoking(() => HostFile.Read(path, 100))
            .Should().Throw<InputException>().WithMessage($"{path}: is not a regular file.");
        FluentActions.Invoking(() => FileMedium.CopyOnWrite(path))
            .Should().Throw<LoadException>().WithMessage($"{path}: is a pipe or a device, not a file");
        Cli.Run("--disk", path).Error.Should().Be($"ccc: {path}: is a pipe or a device, not a file\n");
        Cli.Run(path).Error.Should().Be($"ccc: {path}: {asProgram}\n");
    }

    private static OutputFile Claim(string path, params string[] inputs) =>
        OutputFile.Claim(path, "a note", start => start.StartsWith("note:", StringComparison.Ordinal), inputs);
}
