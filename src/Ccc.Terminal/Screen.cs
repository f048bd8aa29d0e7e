using System.Text;

namespace Ccc.Terminal;

/// <summary>
/// A grid of cells, with no cursor and no modes. Rows and columns count from 0, and ranges exclude their end.
/// No edit leaves half of a wide character behind.
/// </summary>
internal sealed class Screen
{
    private readonly Cell[][] _rows;
    private readonly bool[] _wraps;

    public Screen(int columns, int rows)
    {
        Columns = columns;
        _rows = new Cell[rows][];
        _wraps = new bool[rows];
        for (var row = 0; row < rows; row++)
        {
            _rows[row] = new Cell[columns];
        }

        EraseRows(0, rows, default);
    }

    private Screen(Screen other)
    {
        Columns = other.Columns;
        _rows = Array.ConvertAll(other._rows, row => (Cell[])row.Clone());
        _wraps = (bool[])other._wraps.Clone();
    }

    public int Columns { get; }

    public int Rows => _rows.Length;

    public Cell this[int row, int column] => _rows[row][column];

    public ReadOnlySpan<Cell> Row(int row) => _rows[row];

    /// <summary>Whether the row's text ran over its edge and goes on in the next row.</summary>
    public ref bool Wraps(int row) => ref _wraps[row];

    public Screen Clone() => new(this);

    /// <summary>A row's text, without trailing blanks.</summary>
    public string RowText(int row) => TextOf(row, 0, Columns).TrimEnd(' ');

    /// <summary>A row in runs of one style, without its trailing plain blanks.</summary>
    public List<StyledRun> Runs(int row)
    {
        var cells = _rows[row];
        var length = Array.FindLastIndex(cells, cell => !cell.IsPlainBlank) + 1;
        var runs = new List<StyledRun>();
        for (int start = 0, end = 1; end <= length; end++)
        {
            if (end == length || cells[end].Style != cells[start].Style)
            {
                runs.Add(new StyledRun(start, end - start, TextOf(row, start, end), cells[start].Style));
                start = end;
            }
        }

        return runs;
    }

    /// <summary>Every row's text, each ended by a line feed.</summary>
    public override string ToString() => string.Concat(Enumerable.Range(0, Rows).Select(row => RowText(row) + "\n"));

    public void Put(int row, int column, Cell cell)
    {
        Split(row, column, cell.Style);
        Split(row, column + cell.Width, cell.Style);
        _rows[row][column] = cell;
        if (cell.Width == 2)
        {
            _rows[row][column + 1] = cell with { Text = "", Width = 0 };
        }
    }

    public void Erase(int row, int start, int end, Style fill)
    {
        end = Math.Min(end, Columns);
        Split(row, start, fill);
        Split(row, end, fill);
        _rows[row].AsSpan(start..end).Fill(Cell.Blank(fill));
    }

    public void EraseUnprotected(int row, int start, int end, Style fill)
    {
        for (var column = start; column < Math.Min(end, Columns); column++)
        {
            if (!_rows[row][column].IsProtected)
            {
                Erase(row, column, column + 1, fill);
            }
        }
    }

    public void EraseRows(int start, int end, Style fill)
    {
        for (var row = start; row < end; row++)
        {
            Array.Fill(_rows[row], Cell.Blank(fill));
            _wraps[row] = false;
        }
    }

    /// <summary>Pushes the rest of the row right. What passes the edge is lost.</summary>
    public void InsertCells(int row, int column, int count, Style fill)
    {
        count = Math.Min(count, Columns - column);
        Split(row, column, fill);
        Split(row, Columns - count, fill);
        var rest = _rows[row].AsSpan(column);
        rest[..^count].CopyTo(rest[count..]);
        rest[..count].Fill(Cell.Blank(fill));
    }

    public void DeleteCells(int row, int column, int count, Style fill)
    {
        count = Math.Min(count, Columns - column);
        Erase(row, column, column + count, fill);
        var rest = _rows[row].AsSpan(column);
        rest[count..].CopyTo(rest);
        rest[^count..].Fill(Cell.Blank(fill));
        _wraps[row] = false;
    }

    public void ScrollUp(int start, int end, int count, Style fill)
    {
        count = Math.Min(count, end - start);
        Rotate(start, end, count);
        EraseRows(end - count, end, fill);
    }

    public void ScrollDown(int start, int end, int count, Style fill)
    {
        count = Math.Min(count, end - start);
        Rotate(start, end, end - start - count);
        EraseRows(start, start + count, fill);
    }

    private static void Rotate<T>(Span<T> items, int count)
    {
        items[..count].Reverse();
        items[count..].Reverse();
        items.Reverse();
    }

    /// <summary>Moves the first rows of a range to its end, without copying a cell.</summary>
    private void Rotate(int start, int end, int count)
    {
        Rotate(_rows.AsSpan(start..end), count);
        Rotate(_wraps.AsSpan(start..end), count);
    }

    /// <summary>Blanks a wide character that an edit is about to cut at the left edge of this column.</summary>
    private void Split(int row, int column, Style fill)
    {
        if (column < Columns && _rows[row][column].Width == 0)
        {
            _rows[row][column - 1] = _rows[row][column] = Cell.Blank(fill);
        }
    }

    private string TextOf(int row, int start, int end)
    {
        var text = new StringBuilder(end - start);
        foreach (var cell in _rows[row].AsSpan(start..end))
        {
            text.Append(cell.Text);
        }

        return text.ToString();
    }
}
