using System.Globalization;
using Ccc.Disk;
using Ccc.Disk.Checking;
using Ccc.Disk.Host;
using Ccc.Disk.Storage;
using Ccc.Testing.Guest;

namespace Ccc.Cli.Disk;

/// <summary>What <c>ccc disk</c> does to an image. Every error names the image, and leaves it as it was.</summary>
internal sealed class ImageFile(string image)
{
    public int Create(string? size, string? tree, bool empty, bool force)
    {
        var bytes = (long)ParseSize(size) << 20;
        if (tree is not null && !Directory.Exists(tree))
        {
            throw new CommandException($"{tree}: no such folder");
        }

        return Explain(() => CommandException.Guard(image, path =>
        {
            var target = File.Exists(path) ? Replaceable(path, force) : path;
            NewFile.Write(target, stream => Fill(stream, bytes, tree, empty));
            return ExitCode.Success;
        }));
    }

    public int List(string path, bool details, bool recursive, Host host) => Use(FileAccess.Read, files =>
    {
        host.Out.Write(Listing.Of(files, path, details, recursive));
        return ExitCode.Success;
    });

    public int Get(string path, string destination, Host host) => Use(FileAccess.Read, files =>
    {
        if (destination == "-")
        {
            host.Output.Write(files.ReadFile(path));
            return ExitCode.Success;
        }

        // As with cp, an existing file is written to and not replaced: it may be a link, a pipe or a device.
        if (File.Exists(destination) && NewFile.BehindLinks(destination) != NewFile.BehindLinks(image))
        {
            var bytes = files.ReadFile(path);
            using var existing = CommandException.Guard(
                destination, name => new FileStream(name, FileMode.Create, FileAccess.Write, FileShare.ReadWrite));
            existing.Write(bytes);
            return ExitCode.Success;
        }

        var into = Directory.Exists(destination) && !files.Get(path).IsDirectory;
        var extractor = new Extractor(files, keep: image);
        extractor.Extract(path, into ? Path.Join(destination, Names.Last(path)) : RequireName(destination));
        foreach (var skipped in extractor.Skipped)
        {
            host.Error.WriteLine($"ccc: {Names.Printable(skipped)}: skipped, as it is a device, pipe or socket");
        }

        return ExitCode.Success;
    });

    public int Put(string source, string path) => Use(FileAccess.ReadWrite, files =>
    {
        var into = path.EndsWith('/') || files.Find(path) is { IsDirectory: true };
        var isFile = !Directory.Exists(RequireName(source));
        var target = into && isFile ? Names.Join(path, Path.GetFileName(source)) : path;
        new Importer(files, skip: image).Import(source, target);
        files.Commit();
        return ExitCode.Success;
    });

    public int Check(Host host) => Use(FileAccess.Read, files =>
    {
        var result = Checker.Check(files);
        if (files.ReplayedTransactions > 0)
        {
            host.Out.WriteLine($"{image}: checked as it will be once its journal is replayed");
        }

        foreach (var problem in result.Problems)
        {
            host.Out.WriteLine($"{image}: {problem}");
        }

        var super = files.Volume.Super;
        var usage = $"{result.Inodes}/{super.InodeCount} inodes, {result.Blocks}/{super.BlockCount} blocks";
        host.Out.WriteLine(result.Problems.Count switch
        {
            0 => $"{image}: clean, {usage}",
            1 => $"{image}: 1 problem",
            Checker.MaxProblems => $"{image}: stopped after {Checker.MaxProblems} problems",
            var count => $"{image}: {count} problems",
        });
        return result.Problems.Count == 0 ? ExitCode.Success : ExitCode.Failure;
    });

    private static int ParseSize(string? text) => text is null ? FileSystem.DefaultMiB
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var size)
        && size is >= FileSystem.SmallestMiB and <= FileSystem.LargestMiB ? size
        : throw CommandException.Usage(
            $"--size: \"{text}\" is not a number from {FileSystem.SmallestMiB} to {FileSystem.LargestMiB}");

    /// <summary>The regular file that an existing path leads to. A device must never be replaced by a file.</summary>
    private static string Replaceable(string path, bool force)
    {
        using var old = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None);
        if (old.CanSeek && old.Length > 0 && !force)
        {
            throw new CommandException($"{path}: already exists; add --force to replace it");
        }

        try
        {
            // .NET does not tell a file's type, but only a regular file can be given a length.
            old.SetLength(old.Length);
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            throw new CommandException($"{path}: not a regular file");
        }

        return NewFile.BehindLinks(path);
    }

    private static string RequireName(string path) => CommandException.Guard(path, name => name);

    private void Fill(FileStream stream, long bytes, string? tree, bool empty)
    {
        stream.SetLength(bytes);
        var files = FileSystem.Format(new FileStore(stream));
        if (!empty)
        {
            BundledSystem.Install(files);
        }

        if (tree is not null)
        {
            new Importer(files, skip: [image, stream.Name]).Import(tree, "/");
        }

        files.Commit();
    }

    private int Use(FileAccess access, Func<FileSystem, int> work)
    {
        // A writer has the file to itself, so it cannot change a disk under a running machine.
        var share = access == FileAccess.Read ? FileShare.ReadWrite : FileShare.None;
        using var stream = CommandException.Guard(image, path => new FileStream(path, FileMode.Open, access, share));
        return Explain(() => work(FileSystem.Open(new FileStore(stream))));
    }

    private int Explain(Func<int> work)
    {
        try
        {
            return work();
        }
        catch (DiskException error)
        {
            throw new CommandException(error.IsAboutHostFile ? error.Message : $"{image}: {error.Message}");
        }
    }
}
