using Ccc.Emulator;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>mke2fs, debugfs and e2fsck, working on one scratch image. Making one skips the test without them.</summary>
internal sealed class E2fsprogs : IDisposable
{
    private const int Chunk = 4096;

    private readonly Tool _fsck = Tool.Require("e2fsck", "e2fsprogs");
    private readonly TempFolder _folder = new();

    /// <summary>What the image holds, so that only the differences need writing for the next disk.</summary>
    private byte[] _held = [];

    private string Image => _folder.PathOf("disk.img");

    /// <summary>Makes a disk that holds init, the shell, the test programs and a few utilities.</summary>
    public Medium Format(string options, string size = "16M")
    {
        foreach (var path in Directory.GetFiles(Repository.PathOf("src/guest/prebuilt/bin")).Concat(Unix.TestPrograms))
        {
            var copy = _folder.Write($"root/bin/{Path.GetFileName(path)}", File.ReadAllBytes(path));
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(copy, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            }
        }

        foreach (var name in "cat echo false head ln ls mkdir mv rm rmdir seq sync wc".Split(' '))
        {
            File.CreateSymbolicLink(_folder.PathOf($"root/bin/{name}"), "utils");
        }

        _folder.Write("root/etc/motd", "hello\n");
        Succeed(Tool.Require("mke2fs", "e2fsprogs"), ["-qF", .. options.Split(' '), "-d", "root", Image, size]);
        return Debug(Reload(), "mkdir tmp", "mkdir dev", "cd dev", "mknod null c 1 3", "mknod zero c 1 5",
            "mknod full c 1 7", "mknod tty c 5 0", "mknod console c 5 1");
    }

    public string WriteHostFile(string name, byte[] bytes) => _folder.Write(name, bytes);

    /// <summary>The disk after these debugfs commands.</summary>
    public Medium Debug(Medium disk, params string[] commands)
    {
        Store(disk);
        var script = _folder.Write("commands", string.Join('\n', commands) + "\n");
        Succeed(Tool.Require("debugfs", "e2fsprogs"), ["-w", "-f", script, Image]);
        return Reload();
    }

    /// <summary>Fails unless <c>e2fsck -fn</c> has nothing at all to say beyond its passes and its summary.</summary>
    public void ShouldBeClean(Medium disk, string because = "")
    {
        Store(disk);
        var result = _fsck.Run("-fn", Image);
        Remarks(result).Should().BeEmpty(because);
        result.ExitCode.Should().Be(0, because);
    }

    /// <summary>The disk after <c>e2fsck -fy</c>, and what that said.</summary>
    public (Medium Disk, List<string> Remarks) Repair(Medium disk, string flags = "-fy")
    {
        Store(disk);
        var result = _fsck.Run(flags, Image);
        return (Reload(), Remarks(result));
    }

    public void Dispose() => _folder.Dispose();

    private static List<string> Remarks(ToolResult result) =>
    [
        .. result.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith("Pass ", StringComparison.Ordinal))
            .Where(line => !line.Contains("non-contiguous", StringComparison.Ordinal)),
    ];

    private void Succeed(Tool tool, string[] arguments)
    {
        var result = (tool with { WorkingDirectory = _folder.Root }).Run(arguments);
        result.ExitCode.Should().Be(0, result.Error);
    }

    private Medium Reload()
    {
        _held = File.ReadAllBytes(Image);
        return MemoryMedium.CopyOnWrite(_held.AsSpan().ToArray());
    }

    private void Store(Medium disk)
    {
        using var file = File.OpenHandle(Image, FileMode.OpenOrCreate, FileAccess.Write);
        RandomAccess.SetLength(file, disk.Length);
        Array.Resize(ref _held, (int)disk.Length);
        Span<byte> chunk = stackalloc byte[Chunk];
        for (var offset = 0; offset < disk.Length; offset += Chunk)
        {
            disk.Read(offset, chunk);
            if (!chunk.SequenceEqual(_held.AsSpan(offset, Chunk)))
            {
                chunk.CopyTo(_held.AsSpan(offset));
                RandomAccess.Write(file, chunk, offset);
            }
        }
    }
}
