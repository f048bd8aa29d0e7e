using System.Buffers.Binary;
using System.Text;
using Ccc.Disk;
using Ccc.Disk.Checking;
using Ccc.Emulator;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>Boots the kernel on a disk that the test keeps, and looks at that disk from outside.</summary>
internal static class Unix
{
    private const int IncompatibleFeaturesOffset = 1024 + 96;
    private const int LastOrphanOffset = 1024 + 232;
    private const uint NeedsRecovery = 4;

    private static readonly Lazy<byte[]> Image = new(() =>
    {
        var disk = BundledSystem.FreshDisk();
        BundledSystem.AddFiles(
            disk, TestPrograms.Select(path => ($"/bin/{Path.GetFileName(path)}", File.ReadAllBytes(path))));
        return disk.ToArray();
    });

    public static string[] TestPrograms => Directory.GetFiles(Repository.PathOf("src/guest/prebuilt/tests"));

    /// <summary>For a run too short to repay compiling.</summary>
    public static MachineOptions Brief { get; } = new() { Engine = EngineKind.Interpreter };

    /// <summary>The bundled disk, with the programs of src/guest/tests in /bin.</summary>
    public static Medium FreshDisk() => MemoryMedium.CopyOnWrite(Image.Value);

    public static Session Boot(Medium disk, MachineOptions? options = null)
    {
        var session = Session.Boot((options ?? new()) with { Program = BundledSystem.Program("os"), Disk = disk });
        session.FailOn("kernel: panic");
        return session;
    }

    /// <summary>Boots as far as the prompt, and cuts the power again.</summary>
    public static void Recover(Medium disk)
    {
        using var session = Boot(disk, Brief);
        session.WaitForPrompt();
        session.Output.Should().Be("$ ");
    }

    /// <summary>What is wrong with a disk that should need neither repair nor recovery.</summary>
    public static List<string> ProblemsOf(Medium disk)
    {
        var files = Open(disk);
        var problems = Checker.Check(files).Problems.ToList();
        if (files.ReplayedTransactions > 0 || (Word(disk, IncompatibleFeaturesOffset) & NeedsRecovery) != 0)
        {
            problems.Add("the journal needs replaying");
        }

        if (Word(disk, LastOrphanOffset) != 0)
        {
            problems.Add("there are orphans");
        }

        return problems;
    }

    /// <summary>Everything under a folder: a file's text, a link's target, or "/" for a folder.</summary>
    public static Dictionary<string, string> TreeOf(Medium disk, string folder)
    {
        var files = Open(disk);
        return files.Walk(files.Get(folder)).ToDictionary(entry => entry.Path, entry => entry.Inode switch
        {
            { IsDirectory: true } => "/",
            { Kind: Disk.Ext2.FileKind.SymbolicLink } => $"-> {files.ReadLink(entry.Inode)}",
            _ => Encoding.UTF8.GetString(files.ReadFile($"{folder}/{entry.Path}")),
        });
    }

    public static FileSystem Open(Medium disk) => FileSystem.Open(new MediumStore(disk));

    private static uint Word(Medium disk, long offset)
    {
        Span<byte> bytes = stackalloc byte[sizeof(uint)];
        disk.Read(offset, bytes);
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }
}
