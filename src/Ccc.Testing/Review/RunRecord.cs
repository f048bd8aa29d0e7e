using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Review;

/// <summary>
/// What is known of the run that left a received file: the scripts as they were then, and the script line behind each
/// line of the transcript. It has a file of its own, because the received file is exactly what the golden would be.
/// </summary>
/// <param name="Transcript">The fingerprint of the received text.</param>
/// <param name="Scripts">The script, the one that it starts from, and so on.</param>
/// <param name="Sources">In order. Each holds for its line of the transcript and those up to the next.</param>
internal sealed record RunRecord(
    string Transcript, IReadOnlyList<RunRecord.ScriptVersion> Scripts, IReadOnlyList<RunRecord.Source> Sources)
{
    public static string Fingerprint(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>A script and those that it starts from, as far as they can be loaded.</summary>
    public static List<Script> Ancestry(Script script, Func<string, string?> getVariable)
    {
        var chain = new List<Script> { script };
        try
        {
            while (chain.Count <= Limits.FromDepth && chain[^1].From is { } from)
            {
                chain.Add(new Settings(chain[^1], getVariable).LoadParent(from));
            }
        }
        catch (InputException)
        {
            // Running the script reports what is wrong with it.
        }

        return chain;
    }

    /// <param name="scripts">From <see cref="Ancestry"/>, read before the run.</param>
    /// <param name="transcript">The received text.</param>
    /// <param name="sources">The script line behind each of its lines, or null for the boot.</param>
    public static RunRecord Of(List<Script> scripts, string transcript, IEnumerable<Location?> sources)
    {
        var paths = scripts.ConvertAll(script => Path.GetFullPath(script.Name));
        var starts = new List<Source>();
        Location? previous = null;
        foreach (var (index, at) in sources.Index())
        {
            if (at is not null && at != previous && paths.IndexOf(Path.GetFullPath(at.File)) is >= 0 and var script)
            {
                starts.Add(new Source(index + 1, script, at.Line));
            }

            previous = at;
        }

        var folder = Path.GetDirectoryName(paths[0])!;
        var versions = scripts.Select(script => new ScriptVersion(
            Path.GetRelativePath(folder, script.Name).Replace(Path.DirectorySeparatorChar, '/'),
            Fingerprint(script.Text)));
        return new RunRecord(Fingerprint(transcript), [.. versions], starts);
    }

    /// <summary>Returns null when there is none.</summary>
    /// <exception cref="InputException">It is damaged.</exception>
    public static RunRecord? Read(GoldenFile golden)
    {
        if (GoldenFile.ReadIfPresent(golden.RecordPath) is not { } text)
        {
            return null;
        }

        var (transcript, scripts, sources) = ("", new List<ScriptVersion>(), new List<Source>());
        foreach (var line in text.Split('\n')[..^1])
        {
            switch (line.Split(' '))
            {
                case ["received", var fingerprint]:
                    transcript = fingerprint;
                    break;
                case ["script", var fingerprint, var path]:
                    scripts.Add(new ScriptVersion(Uri.UnescapeDataString(path), fingerprint));
                    break;
                case ["line", var first, var script, var at] when Number(script) < scripts.Count:
                    sources.Add(new Source(Number(first), Number(script), Number(at)));
                    break;
                default:
                    throw Damaged();
            }
        }

        return scripts.Count > 0 ? new RunRecord(transcript, scripts, sources) : throw Damaged();

        int Number(string word) =>
            int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : throw Damaged();

        InputException Damaged() => new($"{golden.RecordPath}: this file is damaged. Run the test again.");
    }

    public void Write(GoldenFile golden)
    {
        string[] lines =
        [
            $"received {Transcript}",
            .. Scripts.Select(script => $"script {script.Fingerprint} {Uri.EscapeDataString(script.Path)}"),
            .. Sources.Select(source => $"line {source.First} {source.Script} {source.Line}"),
        ];
        HostFile.WriteAtomically(golden.RecordPath, string.Join('\n', lines) + "\n");
    }

    /// <summary>A script's path from the test's folder, and the fingerprint of its text.</summary>
    internal sealed record ScriptVersion(string Path, string Fingerprint);

    /// <summary>From line <paramref name="First"/> on, the transcript answers this line of this script.</summary>
    internal sealed record Source(int First, int Script, int Line);
}
