using Ccc.Emulator.Sources;

namespace Ccc.Emulator.Coverage;

/// <summary>
/// Which instructions of which ELF files have run, on all the machines of a suite. Each is marked as it is first
/// decoded, and only marked code is compiled. So a run pays for each instruction only once.
/// </summary>
internal sealed class CoverageMap
{
    /// <summary>By full path, so that each file is read once. Null for one that cannot be measured.</summary>
    private readonly Dictionary<string, CoveredFile?> _files = [];
    private readonly SortedSet<string> _problems = new(StringComparer.Ordinal);

    /// <summary>For each file that cannot be measured, a line that says why. Ask after <see cref="Sources"/>.</summary>
    public IReadOnlyCollection<string> Problems => _problems;

    /// <summary>Takes in the files of one machine. All their lines count, whether or not they run.</summary>
    public PageFinder Track(IEnumerable<DebugFile> booted, SymbolFile[] further)
    {
        lock (_files)
        {
            return new PageFinder(
                booted: [.. booted.Select(file => FileAt(file.Name, () => Open(file))).OfType<CoveredFile>()],
                further: [.. further.Select(file => FileAt(file.Path, () => Open(file))).OfType<CoveredFile>()]);
        }
    }

    /// <summary>Once every machine has stopped. In order of path.</summary>
    public List<SourceCoverage> Sources()
    {
        var sources = new SortedDictionary<string, SourceCoverage>(StringComparer.Ordinal);
        foreach (var (_, file) in _files.OrderBy(each => each.Key, StringComparer.Ordinal))
        {
            file?.AddTo(source => sources.TryGetValue(source.Path, out var known)
                ? known
                : sources[source.Path] = new SourceCoverage(source.Path));
            if (file is { Debug.HasLoss: true })
            {
                _problems.Add($"{file.Debug.Name}: some lines are not counted. Its debug information is damaged, "
                    + "too large, or compressed with other than zlib");
            }
        }

        sources.Remove(SourceFile.Unknown.Path);
        return [.. sources.Values];
    }

    private static bool HasLines(DebugFile file) =>
        Array.Exists(file.Elf.AllSections(), section => section.Name == ".debug_line");

    private static CoveredFile? Open(DebugFile file) => HasLines(file) ? new CoveredFile(file) : null;

    private CoveredFile? Open(SymbolFile symbols)
    {
        var file = symbols.Contents is { } contents ? Open(contents) : null;
        if (file is not null && Array.Exists(file.Pages, page => page.HasCode))
        {
            return file;
        }

        _problems.Add(symbols.Problem ?? (file is null
            ? $"{symbols.Path}: has no line numbers. Compile it with -g, and do not strip it"
            : $"{symbols.Path}: holds no code to know it by. Name the unstripped program"));
        return null;
    }

    private CoveredFile? FileAt(string path, Func<CoveredFile?> open)
    {
        path = Path.GetFullPath(path);
        return _files.TryGetValue(path, out var file) ? file : _files[path] = open();
    }
}
