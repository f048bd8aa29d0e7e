using System.Text;
using System.Text.RegularExpressions;

namespace Ccc.E2E.Tests.Utilities;

/// <summary>
/// A file under cases/: <c>$</c> commands that run in order in an empty folder, each followed by what GNU's tools
/// print for it and by any status but 0. Lines that start with <c>##</c> are headings.
/// </summary>
internal sealed partial class CaseFile(string name)
{
    private static readonly string Folder = Repository.PathOf("tests", "Ccc.Tests", "E2E", "Utilities", "cases");

    public static TheoryData<string> Names =>
        [.. Directory.GetFiles(Folder, "*.txt").Select(Path.GetFileNameWithoutExtension).OfType<string>()
            .Where(file => !file.Contains('.')).Order(StringComparer.Ordinal)];

    public string Text { get; } = File.ReadAllText(Path.Combine(Folder, $"{name}.txt"));

    public string ReceivedPath => Path.Combine(Folder, $"{name}.received.txt");

    /// <summary>One shell script for the whole file, which prints a marker and a status after each command.</summary>
    public string Script => "umask 022\n" + string.Concat(
        Outline.Where(IsCommand).Select(line => $"{{ {line[2..]}\n}} 2>&1 </dev/null; printf '\\n@@ %s\\n' $?\n"));

    private IEnumerable<string> Outline =>
        Text.Split('\n').Where(line => IsCommand(line) || line.StartsWith("## ", StringComparison.Ordinal));

    /// <summary>The file as it would be if the script's output were what is expected.</summary>
    public string Render(string output)
    {
        var parts = new Queue<string>(Marker().Split(output));
        var text = new StringBuilder();
        foreach (var line in Outline)
        {
            text.Append(line).Append('\n');
            if (IsCommand(line) && parts.TryDequeue(out var printed))
            {
                text.Append(printed).Append(printed is "" or [.., '\n'] ? "" : " [no newline]\n");
                var status = parts.TryDequeue(out var number) ? number : "unknown";
                text.Append(status == "0" ? "" : $"[status {status}]\n");
            }
        }

        return text.ToString();
    }

    /// <summary>Both results of each command for which a rendering differs from this file.</summary>
    public string DifferencesFrom(string rendering) => string.Concat(
        CommandStart().Split(Text).Zip(CommandStart().Split(rendering))
            .Where(pair => pair.First != pair.Second)
            .Select(pair => $"\nexpected {pair.First}but got  {pair.Second}"));

    private static bool IsCommand(string line) => line.StartsWith("$ ", StringComparison.Ordinal);

    [GeneratedRegex(@"\n@@ (\d+)\n")]
    private static partial Regex Marker();

    [GeneratedRegex(@"^(?=\$ )", RegexOptions.Multiline)]
    private static partial Regex CommandStart();
}
