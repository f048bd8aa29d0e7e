using Ccc.Testing.Goldens;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Reports;

/// <summary>
/// The output of failed runs, for reports. It waits in its file and not in memory, and the failures of a suite share
/// a fixed room. What does not fit loses its middle, and says so.
/// </summary>
internal static class RunOutput
{
    /// <summary>Common XML readers refuse a text of more than 10 MB.</summary>
    private const int MostForOne = 1 << 20;

    private const int MostForAll = 16 << 20;
    private const int MostWithoutFile = 16 << 10;

    /// <summary>A result that is small enough to keep until the suite ends.</summary>
    public static TestResult Release(TestResult result) => result.Output is null
        ? result
        : result with { Output = result.OutputPath is null ? Cut(result.Output, MostWithoutFile, null) : null };

    /// <summary>The characters that each of these results may take in a report.</summary>
    public static int Share(IEnumerable<TestResult> results)
    {
        var count = results.Count(result => result.Output is not null || result.OutputPath is not null);
        return Math.Min(MostForOne, MostForAll / Math.Max(1, count));
    }

    /// <summary>Returns null when the run left no output.</summary>
    public static string? Of(TestResult result, int share)
    {
        try
        {
            var path = result.OutputPath;
            var text = result.Output ?? (path is null ? null : TextFile.Read(path, Limits.GoldenBytes));
            return text is null ? null : Escapes.Visible(Cut(text, share, path));
        }
        catch (InputException error)
        {
            return Escapes.Visible($"[The output is left out. {error.Message}]");
        }
    }

    // The end of a run is where it went wrong, so it gets most of the room.
    private static string Cut(string text, int length, string? path)
    {
        if (text.Length <= length)
        {
            return text;
        }

        var (head, tail) = (length / 4, length - (length / 4));
        var where = path is null ? "" : $" {path} has them all.";
        return $"{text[..head]}\n[{text.Length - length} characters are left out here.{where}]\n{text[^tail..]}";
    }
}
