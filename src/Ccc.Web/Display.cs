using System.Globalization;
using Ccc.Terminal;

namespace Ccc.Web;

/// <summary>Sends the page the rows of a terminal that have changed.</summary>
internal sealed class Display(VirtualTerminal terminal)
{
    private readonly Cell[]?[] _shown = new Cell[terminal.Screen.Rows][];

    public void Refresh()
    {
        for (var row = 0; row < _shown.Length; row++)
        {
            var cells = terminal.Screen.Row(row);

            // Blanks before the cursor are kept, so that the space after a prompt is in the page's text.
            var length = cells.Length;
            var least = row == terminal.CursorRow ? terminal.CursorColumn : 0;
            while (length > least && cells[length - 1].IsPlainBlank)
            {
                length--;
            }

            if (!cells[..length].SequenceEqual(_shown[row]))
            {
                SendRow(row, _shown[row] = cells[..length].ToArray());
            }
        }

        Page.ShowFrame(terminal.CursorRow, terminal.CursorColumn, terminal.CursorVisible);
    }

    private static string Name(Color color) => color.Index is < Color.Themed and int index
        ? index.ToString(CultureInfo.InvariantCulture)
        : color.ToHex() ?? "";

    private static bool IsAscii(Cell cell) => cell.Text is [< '\x80'];

    /// <summary>Any character but ASCII may come from a font of another width, so it gets a span of its own.</summary>
    private static void SendRow(int row, Cell[] cells)
    {
        Page.ClearRow(row);
        for (int start = 0, end; start < cells.Length; start = end)
        {
            var (first, style) = (cells[start], cells[start].Style);
            end = start + first.Width;
            while (end < cells.Length && IsAscii(first) && IsAscii(cells[end]) && cells[end].Style == style)
            {
                end++;
            }

            var text = string.Concat(cells[start..end].Select(cell => cell.Text));
            var effects = new Style(Color.Default, Color.Default, style.Effects).ToString();
            Page.AddSpan(row, text, end - start, Name(style.Foreground), Name(style.Background), effects);
        }
    }
}
