using Ccc.Testing.Goldens;

namespace Ccc.Testing.Reports;

/// <summary>One place where a run differs from its golden.</summary>
/// <param name="Line">Where <paramref name="New"/> starts in the run's text, counting from 1.</param>
/// <param name="Old">The golden's lines.</param>
/// <param name="New">The lines that take their place.</param>
/// <param name="IsPair">Both are one line or both are one screen, so they can be compared word by word.</param>
internal sealed record Change(int Line, string[] Old, string[] New, bool IsPair)
{
    /// <summary>The line after it.</summary>
    public int End => Line + New.Length;

    public bool IsScreen => IsPair && StartsScreen(Old[0]);

    /// <summary>Of a pair, the lines that differ, each with its partner.</summary>
    public IEnumerable<(string Old, string New)> Rows =>
        SideBySide.Align(Old[1..], New[1..]).Prepend((Old: Old[0], New: New[0])).Where(row => row.Old != row.New);

    public static bool StartsScreen(string line) =>
        line.StartsWith(GoldenWriter.MarkerStart + GoldenWriter.ScreenMarker, StringComparison.Ordinal);

    public static bool IsScreenRow(ReadOnlySpan<char> line) =>
        line is [GoldenWriter.RowPrefix or GoldenWriter.StylePrefix, ..];

    public IEnumerable<Line> Lines(int width) =>
        IsScreen ? SideBySide.Lines(Old, New, width)
        : IsPair ? WordDiff.Lines(Old[0], New[0])
        : Old.Select(WordDiff.Removed).Concat(New.Select(WordDiff.Added));
}
