using Ccc.Terminal;

namespace Ccc.Testing.Goldens;

/// <summary>A terminal's screen at one moment. The cursor's row and column count from 0.</summary>
internal sealed record ScreenShot(IReadOnlyList<ScreenRow> Rows, int CursorRow, int CursorColumn, bool CursorVisible)
{
    /// <summary>What a row or a run costs to keep, beyond its text.</summary>
    private const int Overhead = 32;

    /// <summary>Roughly the bytes that it takes, for the limit on a transcript.</summary>
    public int Size => Rows.Sum(row => Overhead + row.Runs.Sum(run => Overhead + run.Text.Length));

    public static ScreenShot Of(VirtualTerminal terminal)
    {
        var screen = terminal.Screen;
        var rows = new ScreenRow[screen.Rows];
        for (var row = 0; row < rows.Length; row++)
        {
            rows[row] = new ScreenRow(screen.RowText(row), screen.Runs(row));
        }

        return new ScreenShot(rows, terminal.CursorRow, terminal.CursorColumn, terminal.CursorVisible);
    }

    public string DescribeCursor() =>
        $"cursor {(CursorVisible ? "" : "hidden ")}at row {CursorRow + 1}, column {CursorColumn + 1}";

    /// <summary>The rows down to the last one that shows anything.</summary>
    public IEnumerable<ScreenRow> UsedRows(bool colour) =>
        Rows.Reverse().SkipWhile(row => colour ? row.Runs.Count == 0 : row.Text.Length == 0).Reverse();
}

internal sealed record ScreenRow(string Text, IReadOnlyList<StyledRun> Runs)
{
    public IEnumerable<StyledRun> StyledRuns => Runs.Where(run => !run.Style.IsPlain);
}
