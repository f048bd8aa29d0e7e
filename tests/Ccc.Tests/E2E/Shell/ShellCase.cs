using System.Text.RegularExpressions;

namespace Ccc.E2E.Tests.Shell;

/// <summary>
/// A script and what it does, from a file under cases/:
/// <code>
/// === its name
/// the script
/// --- the status, then "error" if it writes to standard error
/// its standard output
/// </code>
/// Where dash differs on purpose, a second result follows under <c>--- dash STATUS</c>.
/// </summary>
internal sealed partial record ShellCase(string Place, string Name, string Script, string Result, string DashResult)
{
    /// <summary>
    /// Runs each case in a folder of its own, and prints its output and then a line with its status. It is given
    /// the folder that holds those.
    /// </summary>
    public const string Driver = """
        umask 022
        for folder in "$1"/*/; do
            cd "$folder"
            sh .case </dev/null 2>../errors
            printf '@@ %s' $?
            if [ -s ../errors ]; then echo ' error'; else echo; fi
        done 2>/dev/null

        """;

    private static readonly string Folder = Repository.PathOf("tests", "Ccc.Tests", "E2E", "Shell", "cases");

    public static IEnumerable<string> FileNames =>
        Directory.GetFiles(Folder, "*.txt").Select(Path.GetFileName).OfType<string>().Order(StringComparer.Ordinal);

    public static List<ShellCase> Load(string file) => Parse(file, File.ReadAllText(Path.Combine(Folder, file)));

    public static List<ShellCase> Parse(string file, string text)
    {
        var cases = new List<ShellCase>();
        var line = 1;
        foreach (var block in CaseStart().Split(text.ReplaceLineEndings("\n")).Skip(1))
        {
            var parts = ResultStart().Split(block);
            var heading = parts[0].Split('\n', 2);
            if (parts.Length is not (2 or 3))
            {
                throw new FormatException($"{file}:{line}: a case needs one result, or one more for dash.");
            }

            cases.Add(new ShellCase($"{file}:{line}", heading[0], heading[1], parts[1], parts[^1]));
            line += block.Count(c => c == '\n');
        }

        return cases;
    }

    /// <summary>Where the driver expects a case's script. The names sort in the order of the cases.</summary>
    public static string PathFor(int index) => $"{index:D3}/.case";

    /// <summary>Describes each case for which the driver printed something else; empty if there is none.</summary>
    public static string Mismatches(List<ShellCase> cases, string output, Func<ShellCase, string> expected)
    {
        var results = PrintedResult().Matches(output).Select(match => match.Groups[2].Value + match.Groups[1].Value);
        return string.Concat(cases.Zip(results.Concat(Enumerable.Repeat("none\n", cases.Count)))
            .Where(pair => expected(pair.First) != pair.Second)
            .Select(pair => $"\n{pair.First.Place}: {pair.First.Name}\n{pair.First.Script}" +
                $"expected --- {expected(pair.First)}but got  --- {pair.Second}"));
    }

    [GeneratedRegex("^=== ", RegexOptions.Multiline)]
    private static partial Regex CaseStart();

    [GeneratedRegex("^--- (?:dash )?", RegexOptions.Multiline)]
    private static partial Regex ResultStart();

    [GeneratedRegex(@"(.*?)@@ ([^\n]*\n)", RegexOptions.Singleline)]
    private static partial Regex PrintedResult();
}
