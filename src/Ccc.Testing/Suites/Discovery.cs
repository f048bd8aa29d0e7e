using System.Buffers.Binary;
using System.IO.Enumeration;
using Ccc.Testing.Goldens;
using Ccc.Testing.Review;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Suites;

/// <summary>Finds tests and pending changes under the paths that a user names, in one order on every host.</summary>
internal static class Discovery
{
    private const int ElfTypeOffset = 16;
    private const int ElfMachineOffset = 18;
    private const int ElfHeaderPrefix = 20;
    private const int ElfExecutable = 2;
    private const int ElfRiscV = 243;

    /// <exception cref="InputException">A path does not exist, or two scripts differ only in letter case.</exception>
    public static List<TestCase> Tests(IEnumerable<string> paths, Func<string, string?> getVariable)
    {
        var named = new List<TestCase>();
        var found = new List<TestCase>();
        foreach (var path in paths)
        {
            if (Directory.Exists(path))
            {
                found.AddRange(FilesUnder(path).Select(file => Classify(file, isNamed: false)).OfType<TestCase>());
            }
            else
            {
                named.Add(Classify(Existing(path), isNamed: true)!);
            }
        }

        // A program that a script boots or puts on its disk is part of that test, and no test by itself.
        if (found.Exists(test => test.Kind == TestKind.Elf))
        {
            var scripts = found.Concat(named).Where(test => test.Kind == TestKind.Script);
            var used = scripts.SelectMany(test => FilesUsedBy(test.Path, getVariable)).ToHashSet();
            found.RemoveAll(test => test.Kind == TestKind.Elf && used.Contains(Path.GetFullPath(test.Path)));
        }

        var tests = Ordered(named.Concat(found), test => test.Path);
        CheckLetterCase(tests);
        return tests;
    }

    /// <summary>The scripts that have a received file. A path is a folder, or any of a test's files.</summary>
    public static List<GoldenFile> Pending(IEnumerable<string> paths)
    {
        var goldens = paths
            .SelectMany(path => Directory.Exists(path) ? FilesUnder(path) : [Existing(path)])
            .Select(GoldenFile.TryBeside)
            .OfType<GoldenFile>()
            .Distinct()
            .Where(golden => File.Exists(golden.ReceivedPath) && File.Exists(golden.ScriptPath));
        return Ordered(goldens, golden => golden.Stem);
    }

    /// <summary>The files that these tests read.</summary>
    public static IEnumerable<string> Inputs(IEnumerable<TestCase> tests, Func<string, string?> getVariable) =>
        tests.SelectMany(test => test.Kind == TestKind.Script
            ? [test.Path, GoldenFile.Beside(test.Path).VerifiedPath, .. FilesUsedBy(test.Path, getVariable)]
            : new[] { test.Path });

    // A checkout on Windows or macOS would hold only one of the two.
    private static void CheckLetterCase(List<TestCase> tests)
    {
        var scripts = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var path in tests.Where(test => test.Kind == TestKind.Script).Select(test => test.Path))
        {
            if (!scripts.TryAdd(Path.GetFullPath(path), path))
            {
                throw new InputException(
                    $"{scripts[Path.GetFullPath(path)]} and {path} differ only in letter case, "
                    + "so they are one file on Windows and macOS. Rename one of them.");
            }
        }
    }

    private static List<T> Ordered<T>(IEnumerable<T> items, Func<T, string> pathOf) =>
        [.. items.OrderBy(pathOf, StringComparer.Ordinal).DistinctBy(item => Path.GetFullPath(pathOf(item)))];

    private static string Existing(string path) =>
        File.Exists(path) || File.Exists(GoldenFile.TryBeside(path)?.ScriptPath)
            ? Display(path)
            : throw new InputException($"{path}: no such file or folder.");

    private static string Display(string path)
    {
        path = path.Replace(Path.DirectorySeparatorChar, '/');
        return path.StartsWith("./", StringComparison.Ordinal) ? path[2..].TrimStart('/') : path;
    }

    // Links to folders are not followed, so a loop of them cannot make the search endless.
    private static List<string> FilesUnder(string folder)
    {
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            IgnoreInaccessible = false,
            AttributesToSkip = FileAttributes.None,
        };
        var files = new List<string>();
        var seen = new HashSet<string>();
        HostFile.Guard(folder, () => files.AddRange(
            new FileSystemEnumerable<string>(folder, (ref entry) => Display(entry.ToSpecifiedFullPath()), options)
            {
                ShouldIncludePredicate = (ref entry) =>
                {
                    if (entry.FileName is ['.', ..])
                    {
                        return false;
                    }

                    RequireUtf8(entry.ToSpecifiedFullPath(), entry.IsDirectory, seen);
                    return !entry.IsDirectory;
                },
                ShouldRecursePredicate = (ref entry) =>
                    entry.FileName is not (['.', ..] or "node_modules")
                    && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
            }));
        return files;
    }

    // Such a name cannot be opened, and a test that is passed over would leave the run green.
    private static void RequireUtf8(string path, bool isFolder, HashSet<string> seen)
    {
        if (HostFile.IsMisread(path, seen)
            && (isFolder || GoldenFile.TryBeside(path) is not null || HasElfSuffix(path) || !Path.HasExtension(path)))
        {
            throw new InputException($"{Display(path)}: this name is not UTF-8, so it cannot be read. Rename it.");
        }
    }

    private static bool HasElfSuffix(string path) => path.EndsWith(".elf", StringComparison.OrdinalIgnoreCase);

    private static TestCase? Classify(string path, bool isNamed)
    {
        if (GoldenFile.TryBeside(path) is not { } golden)
        {
            var isElf = isNamed || HasElfSuffix(path) || IsRiscVExecutable(path);
            return isElf ? new TestCase(path, TestKind.Elf) : null;
        }

        if (path == golden.VerifiedPath && !File.Exists(golden.ScriptPath))
        {
            return new TestCase(path, TestKind.Orphan);
        }

        return isNamed || path == golden.ScriptPath ? new TestCase(golden.ScriptPath, TestKind.Script) : null;
    }

    // Upstream suites name their binaries without an extension, and keep listings and Makefiles beside them.
    private static bool IsRiscVExecutable(string path)
    {
        var header = new byte[ElfHeaderPrefix];
        HostFile.Guard(path, () =>
        {
            // A pipe or a device has no length, and opening it could block.
            var file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
            if (file.Exists && file.Length >= header.Length)
            {
                using var stream = file.OpenRead();
                stream.ReadExactly(header);
            }
        });
        return header.AsSpan().StartsWith("\u007FELF"u8)
            && BinaryPrimitives.ReadUInt16LittleEndian(header.AsSpan(ElfTypeOffset)) == ElfExecutable
            && BinaryPrimitives.ReadUInt16LittleEndian(header.AsSpan(ElfMachineOffset)) == ElfRiscV;
    }

    private static IEnumerable<string> FilesUsedBy(string path, Func<string, string?> getVariable)
    {
        try
        {
            return RunRecord.Ancestry(Script.Load(path), getVariable)
                .SelectMany(script =>
                    script.Settings.Select(new Settings(script, getVariable).FileNamedBy).Append(script.Name))
                .OfType<string>()
                .Select(Path.GetFullPath);
        }
        catch (InputException)
        {
            // The script's own test reports what is wrong with it.
            return [];
        }
    }
}
