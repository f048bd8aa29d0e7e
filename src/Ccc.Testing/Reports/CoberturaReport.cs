using System.Xml.Linq;
using Ccc.Emulator.Coverage;
using Ccc.Testing.Goldens;

namespace Ccc.Testing.Reports;

/// <summary>The guest's coverage as Cobertura XML: a package for each folder, and a class for each file.</summary>
internal static class CoberturaReport
{
    public static bool CouldBegin(string start) =>
        start.StartsWith('<') && start.Contains("<coverage", StringComparison.Ordinal);

    /// <param name="sources">What to report.</param>
    /// <param name="home">The folder from which the files in it are named, so that shards name them alike.</param>
    public static string Write(IReadOnlyList<SourceCoverage> sources, string home)
    {
        home = home.Replace('\\', '/').TrimEnd('/') + '/';
        var packages = sources.GroupBy(source => FolderOf(NameOf(source))).Select(folder => new XElement(
            "package",
            new XAttribute("name", folder.Key),
            Rates(folder.SelectMany(source => source.Lines.Values)),
            new XElement("classes", folder.Select(source => Class(source, NameOf(source))))));
        var root = new XElement(
            "coverage",
            Rates(sources.SelectMany(source => source.Lines.Values)),
            new XAttribute("lines-covered", sources.Sum(source => source.LinesRun)),
            new XAttribute("lines-valid", sources.Sum(source => source.Lines.Count)),
            new XAttribute("branches-covered", 0),
            new XAttribute("branches-valid", 0),
            new XAttribute("version", "ccc"),
            new XAttribute("timestamp", 0),
            new XElement("sources", new XElement("source", home)),
            new XElement("packages", packages));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{root}\n".Replace("\r\n", "\n", StringComparison.Ordinal);

        string NameOf(SourceCoverage source) => Escapes.Visible(
            source.Path.StartsWith(home, StringComparison.Ordinal) ? source.Path[home.Length..] : source.Path);
    }

    private static string FolderOf(string name) => name.LastIndexOf('/') is > 0 and var slash ? name[..slash] : ".";

    private static XElement Class(SourceCoverage source, string name) => new(
        "class",
        new XAttribute("name", name[(name.LastIndexOf('/') + 1)..]),
        new XAttribute("filename", name),
        Rates(source.Lines.Values),
        new XElement("methods", Methods(source)),
        Lines(source.Lines));

    /// <summary>A function is taken to have the lines up to the next.</summary>
    private static IEnumerable<XElement> Methods(SourceCoverage source)
    {
        var (lines, next) = (source.Lines.ToList(), 0);
        var functions = source.Functions.OrderBy(function => function.Value.Line).ToList();
        foreach (var (index, (name, (first, hasRun))) in functions.Index())
        {
            List<KeyValuePair<int, bool>> own = [new(first, hasRun)];
            var end = index + 1 < functions.Count ? functions[index + 1].Value.Line : int.MaxValue;
            for (; next < lines.Count && lines[next].Key < end; next++)
            {
                own.AddRange(lines[next].Key > first ? [lines[next]] : []);
            }

            yield return new XElement(
                "method",
                new XAttribute("name", Escapes.Visible(name)),
                new XAttribute("signature", ""),
                Rates(own.Select(line => line.Value)),
                Lines(own));
        }
    }

    private static XElement Lines(IEnumerable<KeyValuePair<int, bool>> lines) => new(
        "lines",
        lines.Select(line => new XElement(
            "line",
            new XAttribute("number", line.Key),
            new XAttribute("hits", line.Value ? 1 : 0),
            new XAttribute("branch", false))));

    private static XAttribute[] Rates(IEnumerable<bool> lines) =>
    [
        new("line-rate", Math.Round(lines.Select(hasRun => hasRun ? 1.0 : 0).DefaultIfEmpty().Average(), 4)),
        new("branch-rate", 0),
        new("complexity", 0),
    ];
}
