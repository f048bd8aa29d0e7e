using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;
using Ccc.Testing.Review;

namespace Ccc.Testing.Tests.Review;

/// <summary>Makes the review of some pairs of texts, as goldens that are named 0, 1 and so on.</summary>
internal static class PendingFolder
{
    public static List<ChangeGroup> Groups(params IEnumerable<(string? Old, string New)> pairs)
    {
        using var folder = new TempFolder();
        return Grouping.Of([.. pairs.Select((pair, index) => Open(folder, $"{index}", pair.Old, pair.New))]);
    }

    public static List<Line> Review(int width, params IEnumerable<(string? Old, string New)> pairs) =>
        [.. new ReviewView(Groups(pairs)).Everything(width)];

    private static PendingGolden Open(TempFolder folder, string name, string? old, string @new)
    {
        var files = GoldenFile.Beside(folder.Write($"{name}.keys", ""));
        File.WriteAllText(files.ReceivedPath, @new);
        if (old is not null)
        {
            File.WriteAllText(files.VerifiedPath, old);
        }

        return PendingGolden.Open(files, _ => null)!;
    }
}
