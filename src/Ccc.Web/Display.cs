using System.Globalization;
using Ccc.Terminal;

namespace Ccc.Web;

/// <summary>Keeps the scrollback of a terminal, and sends the page the rows that it does not have yet.</summary>
internal sealed class Display
{
    private const int MaxScrollback = 1000;

    private readonly VirtualTerminal _terminal;
    private readonly Cell[]?[] _shown;
    private readonly Queue<Cell[]> _scrollback = new();

    /// <summary>How many rows at the end of the scrollback the page has not been sent.</summary>
    private int _unsent;

    public Display(VirtualTerminal terminal)
    {
        _terminal = terminal;
        _shown = new Cell[terminal.Screen.Rows][];
        terminal.ScrolledOff = (screen, row) => Keep(screen.Row(row));
        terminal.ScrollbackErased = () =>
        {
            _scrollback.Clear();
            _unsent = 0;
        };
    }

    /// <summary>Makes the next frame a whole one, for a page that has shown another program meanwhile.</summary>
    public void Invalidate()
    {
        Array.Clear(_shown);
        _unsent = _scrollback.Count;
    }

    public void SendFrame()
    {
        for (var row = 0; row < _shown.Length; row++)
        {
            // Blanks before the cursor are kept, so that the space after a prompt is in the page's text.
            var cells = TrimEnd(_terminal.Screen.Row(row), row == _terminal.CursorRow ? _terminal.CursorColumn : 0);
            if (_shown[row] is not { } shown || !cells.SequenceEqual(shown))
            {
                SendSpans(_shown[row] = cells.ToArray());
                Page.EndRow(row);
            }
        }

        if (_unsent > 0)
        {
            SendScrollback();
        }

        Page.EndFrame(_scrollback.Count, _terminal.CursorRow, _terminal.CursorColumn, _terminal.CursorVisible);
    }

    private static ReadOnlySpan<Cell> TrimEnd(ReadOnlySpan<Cell> cells, int keeping)
    {
        var length = cells.Length;
        while (length > keeping && IsInvisible(cells[length - 1]))
        {
            length--;
        }

        return cells[..length];
    }

    private static bool IsInvisible(in Cell cell) =>
        cell is { Text: [' '], Style: { Effects: Effects.None, Background.IsDefault: true } };

    private static string Name(Color color) => color.Index is < Color.Themed and int index
        ? index.ToString(CultureInfo.InvariantCulture)
        : color.ToHex() ?? "";

    private static bool IsAscii(Cell cell) => cell.Text is [< '\x80'];

    /// <summary>Any character but ASCII may come from a font of another width, so it gets a span of its own.</summary>
    private static void SendSpans(Cell[] cells)
    {
        for (int start = 0, end; start < cells.Length; start = end)
        {
            var (text, width, style) = cells[start];
            end = start + width;
            while (end < cells.Length && IsAscii(cells[start]) && IsAscii(cells[end]) && cells[end].Style == style)
            {
                text += cells[end++].Text;
            }

            var effects = new Style(Color.Default, Color.Default, style.Effects).ToString();
            Page.AddSpan(text, end - start, Name(style.Foreground), Name(style.Background), effects);
        }
    }

    private void Keep(ReadOnlySpan<Cell> row)
    {
        if (_scrollback.Count == MaxScrollback)
        {
            _scrollback.Dequeue();
        }

        _scrollback.Enqueue(TrimEnd(row, keeping: 0).ToArray());
        _unsent = Math.Min(_unsent + 1, MaxScrollback);
    }

    private void SendScrollback()
    {
        foreach (var cells in _scrollback.ToArray()[^_unsent..])
        {
            SendSpans(cells);
            Page.EndScrollbackRow();
        }

        _unsent = 0;
    }
}
