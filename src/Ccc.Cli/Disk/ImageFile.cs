using System.Globalization;
using Ccc.Cli.Platform;
using Ccc.Disk;
using Ccc.Disk.Checking;
using Ccc.Disk.Ext2;
using Ccc.Disk.Host;
using Ccc.Emulator.Loading;

namespace Ccc.Cli.Disk;

/// <summary>What <c>ccc disk</c> does to an image. Whatever stops it, a file is all old or all new.</summary>
internal sealed class ImageFile(string image)
{
    private const string StandardInput = "/dev/stdin";
    private const string StandardOutput = "/dev/stdout";

    /// <summary>Said of a new name with U+FFFD, which is what .NET makes of such bytes in an argument.</summary>
    private const string NotUtf8 = "this name is not UTF-8";

    public int Create(string? size, string? tree, bool empty, bool force)
    {
        var bytes = (long)ParseSize(size) << 20;
        if (tree is not null && !Directory.Exists(tree))
        {
            throw new CommandException($"{tree}: no such folder");
        }

        return Explain(() =>
        {
            using var old = FileStatus.Of(RequireName(image)) is { Kind: not FileKind.Directory }
                ? Open(FileAccess.ReadWrite)
                : null;
            if (old?.Store.Length > 0 && !force)
            {
                throw new CommandException($"{image}: already exists; add --force to replace it");
            }

            HostError.Guard(image, () =>
            {
                using var file = new NewFile(Destination.PlaceOf(image));
                Fill(file, bytes, tree, empty);
                if (old is null)
                {
                    file.Commit();
                }
                else
                {
                    old.ReplaceWith(file);
                }
            });
            return ExitCode.Success;
        });
    }

    public int List(string path, bool details, bool recursive, Host host) => Read(host, files =>
    {
        host.Out.Write(Listing.Of(files, Listing.Unescape(files, path), details, recursive));
        return ExitCode.Success;
    });

    public int Get(string path, string destination, Host host) => Read(host, files =>
    {
        path = Listing.Unescape(files, path);
        var extractor = new Extractor(files, keep: image);
        if (destination is "-" or StandardOutput)
        {
            host.Output.Write(files.ReadFile(path));
        }
        else if (Directory.Exists(destination) && !files.Get(path).IsDirectory)
        {
            extractor.ExtractInto(path, destination);
        }
        else if (File.Exists(destination) && !FileStatus.AreSame(destination, image))
        {
            // As with cp, it may be a link, a pipe or a device, and stays one.
            var bytes = files.ReadFile(path);
            HostError.Guard(destination, () => Destination.Write(destination, bytes));
        }
        else
        {
            extractor.Extract(path, RequireName(destination));
        }

        foreach (var skipped in extractor.Skipped)
        {
            host.Error.WriteLine($"ccc: {Names.Printable(skipped)}: skipped, as it is a device, pipe or socket");
        }

        return ExitCode.Success;
    });

    public int Put(string source, string path, Host host) => Explain(() =>
    {
        // Before the image is locked, because the other end of the pipe may be reading it.
        var piped = ReadIfPipe(RequireName(source), host);
        using var opened = Open(FileAccess.ReadWrite);
        var files = FileSystem.Open(opened.Store);
        var existing = files.Find(path);
        if (existing is null && path.Contains('\uFFFD'))
        {
            throw DiskException.At(path, NotUtf8);
        }

        var into = path.EndsWith('/') || existing is { IsDirectory: true };
        var target = into && !Directory.Exists(source) ? Names.Join(path, Path.GetFileName(source)) : path;
        if (piped is { } bytes)
        {
            files.WriteFile(target, bytes.Span);
        }
        else
        {
            new Importer(files, skip: image).Import(source, target);
        }

        HostError.Guard(image, () => opened.Save(files));
        if (opened.LeftHardLinks)
        {
            host.Error.WriteLine($"ccc: {image}: was replaced, so its other hard links keep the old contents");
        }

        return ExitCode.Success;
    });

    public int Check(Host host) => Read(host, files =>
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

    private static string RequireName(string path) => path.Contains('\uFFFD') && !Path.Exists(path)
        ? throw DiskException.OnHost(path, NotUtf8)
        : CommandException.Guard(path, name => name);

    /// <summary>All that standard input, a pipe or a device gives. Null for a file or a folder.</summary>
    private ReadOnlyMemory<byte>? ReadIfPipe(string source, Host host)
    {
        if (source != StandardInput && FileStatus.Of(source) is not { IsSpecial: true })
        {
            return null;
        }

        var limit = (int)Math.Min(FileSystem.MaxFileBytes, LengthOfImage());
        return CommandException.Guard(
            source, _ => source == StandardInput ? InputFile.Read(host.Input, limit) : InputFile.Read(source, limit));
    }

    private long LengthOfImage()
    {
        using var opened = Open(FileAccess.Read);
        return opened.Store.Length;
    }

    private void Fill(NewFile file, long bytes, string? tree, bool empty)
    {
        file.Store.SetLength(bytes);
        var files = FileSystem.Format(file.Store);
        if (!empty)
        {
            BundledSystem.Install(files);
        }

        if (tree is not null)
        {
            new Importer(files, skip: [image, file.ScratchPath]).Import(tree, "/");
        }

        files.Commit();
    }

    private HostImage Open(FileAccess access) => CommandException.Guard(image, path => new HostImage(path, access));

    private int Read(Host host, Func<FileSystem, int> work) => Explain(() =>
    {
        using var opened = Open(FileAccess.Read);
        if (host.Output is DescriptorStream && FileStatus.AreSame(StandardOutput, image))
        {
            throw new DiskException("standard output is the image itself");
        }

        return work(FileSystem.Open(opened.Store));
    });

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
