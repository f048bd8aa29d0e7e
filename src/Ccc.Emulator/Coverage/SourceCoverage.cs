namespace Ccc.Emulator.Coverage;

/// <summary>The lines and functions of one source file that have code, and whether any copy of each has run.</summary>
internal sealed class SourceCoverage(string path)
{
    public string Path => path;

    public SortedDictionary<int, bool> Lines { get; } = [];

    public SortedDictionary<string, (int Line, bool HasRun)> Functions { get; } = new(StringComparer.Ordinal);

    public int LinesRun => Lines.Values.Count(hasRun => hasRun);

    public void AddLine(int line, bool hasRun) => Lines[line] = hasRun || Lines.GetValueOrDefault(line);

    public void AddFunction(string name, int line, bool hasRun)
    {
        // Overloads share a name, and a report must not.
        var isOverload = Functions.TryGetValue(name, out var known) && known.Line != line;
        name = isOverload ? $"{name}:{line}" : name;
        Functions[name] = (line, hasRun || Functions.GetValueOrDefault(name).HasRun);

        // As in gcov, the line that names a function counts, even when its code starts on a later one.
        AddLine(line, hasRun);
    }
}
