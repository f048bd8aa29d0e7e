using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Ccc.Disk;
using Ccc.Disk.Checking;
using Ccc.Disk.Ext2;
using Ccc.Disk.Storage;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Cli.Tests;

/// <summary>Each command that writes files, with a folder in which it has some to make and some to replace.</summary>
internal sealed partial class WritingCommand(string name) : IDisposable
{
    public const string HardLinkedPut = "put to a hard link";

    /// <summary>It writes only for a person at a terminal.</summary>
    public const string Review = "review";

    private const string Absent = "(absent)";

    /// <summary>In a command line, @ stands for the folder.</summary>
    private static readonly Dictionary<string, string> Lines = new()
    {
        ["create"] = "disk create @/new.img --empty --size 8",
        ["create by force"] = "disk create @/disk.img --empty --size 8 --force --from @/tree",
        ["put a file"] = "disk put @/disk.img @/tree/notes /notes",
        ["put a tree"] = "disk put @/disk.img @/tree",
        [HardLinkedPut] = "disk put @/disk.img @/tree/notes /notes",
        ["get a new file"] = "disk get @/disk.img /notes @/got",
        ["get over a file"] = "disk get @/disk.img /notes @/tree/notes",
        ["get a tree"] = "disk get @/disk.img / @/tree",
        ["test"] = "test @/a.keys",
        ["reports"] = "test @/b.keys --junit @/report.xml --html @/report.html",
        ["approve"] = "approve @/a.keys",
        [Review] = "review @/a.keys",
        ["record"] = "record --force @/a.keys @/echo.elf",
        ["signature"] = "--signature @/signature @/guest.elf",
    };

    private readonly TempFolder _folder = new();

    public static TheoryData<string> All => [.. Lines.Keys];

    public static TheoryData<string> Unattended => [.. Lines.Keys.Where(key => key != Review)];

    public static TheoryData<string> OnImages => [.. Lines.Keys.Where(key => key.Split(' ')[0] is "create" or "put")];

    public string[] Arguments => Expand(Lines[name]);

    /// <summary>What is typed into a recording. To a review, it says "accept".</summary>
    public static string Input => "a\n";

    public bool IsTerminal => name == Review;

    public string[] Images => Directory.GetFiles(_folder.Root, "*.img");

    public void Dispose() => _folder.Dispose();

    /// <summary>Puts the folder as it is before the command.</summary>
    public void Prepare()
    {
        Directory.Delete(_folder.Root, recursive: true);
        if (Arguments[0] == "disk")
        {
            PrepareDisk();
            return;
        }

        const uint Data = 0x8000_1000;
        _folder.Elf(new ElfBuilder().Text(TinyGuest.Halt(0))
            .Symbol("begin_signature", Data).Symbol("end_signature", Data + 8));
        _folder.Write("signature", "0123\n");
        _folder.Write("echo.elf", TinyGuest.Elf(TinyGuest.Echo));
        _folder.Write("a.verified.txt", Suite.Golden("old"));
        _folder.Write("a.keys", "program echo.elf\ntype first\n");
        _folder.Write("b.verified.txt", Suite.Golden("right"));
        _folder.Write("b.keys", "program echo.elf\ntype right\n");
        var reports = name == "reports" ? " --junit @/report.xml --html @/report.html" : "";
        Cli.Run(Expand(Lines["test"] + reports)).ExitCode.Should().Be(1);
        if (name == "test")
        {
            _folder.Write("a.keys", "program echo.elf\ntype second\n");
        }
    }

    /// <summary>What each file holds. For an image, that is its files as the next boot would find them.</summary>
    public Dictionary<string, string> Files() => new DirectoryInfo(_folder.Root)
        .GetFiles("*", SearchOption.AllDirectories)
        .ToDictionary(file => Path.GetRelativePath(_folder.Root, file.FullName), Describe);

    /// <summary>The files that are neither as they were before nor as they are after a whole run.</summary>
    public string[] Torn(Dictionary<string, string> before, Dictionary<string, string> after)
    {
        var now = Files();

        // A test begins by discarding what its last run received, so that nothing stale can be approved.
        var kept = before.Keys.Where(file => name != "test" || !file.Contains(".received."));
        return [.. now.Keys.Union(kept).Where(file => !IsAs(before, file) && !IsAs(after, file))];

        bool IsAs(Dictionary<string, string> then, string file) =>
            now.GetValueOrDefault(file, Absent) == then.GetValueOrDefault(file, Absent);
    }

    private static string Describe(FileInfo file) => file.LinkTarget
        ?? (file.Extension == ".img" ? DescribeImage(file) : Seconds().Replace(File.ReadAllText(file.FullName), ""));

    private static string DescribeImage(FileInfo image)
    {
        using var handle = File.OpenHandle(image.FullName);
        var files = FileSystem.Open(new FileStore(handle));
        var entries = files.Walk(files.Get("/")).Select(entry => entry.Inode.Kind switch
        {
            FileKind.Regular => $"{entry.Path} {Convert.ToHexString(SHA256.HashData(files.ReadFile(entry.Path)))}",
            FileKind.SymbolicLink => $"{entry.Path} {files.ReadLink(entry.Inode)}",
            _ => entry.Path,
        });
        return string.Join('\n', entries.Concat(Checker.Check(files).Problems));
    }

    [GeneratedRegex(@"\d+\.\d+|\d+ ms")]
    private static partial Regex Seconds();

    private string[] Expand(string line) =>
        [.. line.Split(' ').Select(word => word is ['@', '/', .. var path] ? _folder.PathOf(path) : word)];

    private void PrepareDisk()
    {
        WriteTree('o');
        _folder.Write("tree/more/old", "old");
        Cli.Run(Expand("disk create @/disk.img --empty --size 8 --from @/tree")).Error.Should().BeEmpty();
        Directory.Delete(_folder.PathOf("tree"), recursive: true);
        WriteTree('n');
        if (name == HardLinkedPut)
        {
            Tool.Require("ln", "coreutils").Run(_folder.PathOf("disk.img"), _folder.PathOf("other.img"));
        }
    }

    private void WriteTree(char letter)
    {
        _folder.Write("tree/notes", new string(letter, 9000));
        _folder.Write($"tree/{letter}", "text");
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(_folder.PathOf("tree/link"), $"{letter}");
        }
    }
}
