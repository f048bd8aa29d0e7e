using Wcwidth;

namespace Ccc.Terminal.State;

/// <summary>
/// The cursor, the modes and the scroll region, and what each operation does to them and to the screen.
/// It knows no escape sequence. The cursor is always on the screen.
/// </summary>
internal sealed class TerminalState(int columns, int rows)
{
    /// <summary>Further combining marks are dropped, so that a cell cannot grow for ever.</summary>
    public const int MaxCellLength = 32;

    private static readonly string[] AsciiTexts = MakeAsciiTexts();

    private Cursor _cursor;
    private Cursor _saved;
    private Cursor _savedOnOtherScreen;
    private Screen? _otherScreen;
    private bool _onAlternateScreen;
    private int _top;
    private int _bottom = rows - 1;

    public Screen Screen { get; private set; } = new(columns, rows);

    public TabStops Tabs { get; private set; } = new(columns);

    public int Row => _cursor.Row;

    /// <summary>The row as a program addresses it, which origin mode changes.</summary>
    public int AddressedRow => Row - (_cursor.OriginMode ? _top : 0);

    public int Column => _cursor.Column;

    public ref Style Pen => ref _cursor.Pen;

    public ref Charsets Charsets => ref _cursor.Charsets;

    public bool CursorVisible { get; set; } = true;

    public bool AutoWrap { get; set; } = true;

    public bool InsertMode { get; set; }

    public bool NewlineMode { get; set; }

    /// <summary>Erased cells take the pen's background and nothing else.</summary>
    private Style Fill => new(Color.Default, Pen.Background, Effects.None);

    /// <summary>The column of the next character, which is past the edge while a wrap is pending.</summary>
    private int NextColumn => Column + (_cursor.WrapPending ? 1 : 0);

    public TerminalState Clone()
    {
        var copy = (TerminalState)MemberwiseClone();
        copy.Screen = Screen.Clone();
        copy._otherScreen = _otherScreen?.Clone();
        copy.Tabs = Tabs.Clone();
        return copy;
    }

    public void Print(int codePoint)
    {
        var isAscii = codePoint < AsciiTexts.Length;
        var text = isAscii ? AsciiTexts[codePoint] : char.ConvertFromUtf32(codePoint);
        var width = isAscii ? 1 : WidthOf(codePoint);
        if (width <= 0)
        {
            Combine(text);
        }
        else if (MakeRoom(width))
        {
            if (InsertMode)
            {
                Screen.InsertCells(Row, Column, width, Fill);
            }

            Screen.Put(Row, Column, new Cell(text, width, Pen));
            var next = Column + width;
            MoveToColumn(next);
            _cursor.WrapPending = next == columns;
        }
    }

    public void MoveToColumn(int column)
    {
        _cursor.Column = Math.Clamp(column, 0, columns - 1);
        _cursor.WrapPending = false;
    }

    public void MoveTo(int row, int column)
    {
        _cursor.Row = _cursor.OriginMode ? Math.Clamp(_top + row, _top, _bottom) : Math.Clamp(row, 0, rows - 1);
        MoveToColumn(column);
    }

    /// <summary>Moves down, or up if negative. The cursor can enter the scroll region but not leave it.</summary>
    public void MoveRows(int count)
    {
        _cursor.Row = Math.Clamp(Row + count, Row >= _top ? _top : 0, Row <= _bottom ? _bottom : rows - 1);
        _cursor.WrapPending = false;
    }

    public void Tab(int stops)
    {
        if (stops < 0 || !_cursor.WrapPending)
        {
            MoveToColumn(Tabs.Move(Column, stops));
        }
    }

    public void Index()
    {
        if (Row == _bottom)
        {
            ScrollUp(1);
        }

        MoveRows(1);
    }

    public void ReverseIndex()
    {
        if (Row == _top)
        {
            ScrollDown(1);
        }

        MoveRows(-1);
    }

    public void NextLine()
    {
        Index();
        MoveToColumn(0);
    }

    public void ScrollUp(int count) => Screen.ScrollUp(_top, _bottom + 1, count, Fill);

    public void ScrollDown(int count) => Screen.ScrollDown(_top, _bottom + 1, count, Fill);

    /// <summary>Sets the first and last rows that scroll. A region needs two rows.</summary>
    public void SetScrollRegion(int top, int bottom)
    {
        bottom = Math.Min(bottom, rows - 1);
        if (top < bottom)
        {
            (_top, _bottom) = (top, bottom);
            MoveTo(0, 0);
        }
    }

    public void SetOriginMode(bool on)
    {
        _cursor.OriginMode = on;
        MoveTo(0, 0);
    }

    public void InsertLines(int count) => ShiftLines(Screen.ScrollDown, count);

    public void DeleteLines(int count) => ShiftLines(Screen.ScrollUp, count);

    public void InsertCharacters(int count)
    {
        _cursor.WrapPending = false;
        Screen.InsertCells(Row, Column, count, Fill);
    }

    public void DeleteCharacters(int count)
    {
        _cursor.WrapPending = false;
        Screen.DeleteCells(Row, Column, count, Fill);
    }

    public void EraseCharacters(int count)
    {
        _cursor.WrapPending = false;
        Screen.Erase(Row, Column, Column + count, Fill);
    }

    /// <summary>Erases one or both sides of the cursor. Either side includes the cursor's own cell.</summary>
    public void EraseInLine(bool before, bool after) =>
        Screen.Erase(Row, before ? 0 : NextColumn, after ? columns : Column + 1, Fill);

    public void EraseInDisplay(bool before, bool after)
    {
        EraseInLine(before, after);
        Screen.EraseRows(before ? 0 : Row, Row, Fill);
        Screen.EraseRows(Row + 1, after ? rows : Row + 1, Fill);
    }

    public void SaveCursor() => _saved = _cursor;

    public void RestoreCursor()
    {
        _cursor = _saved;
        MoveTo(AddressedRow, Column);
    }

    /// <summary>The alternate screen starts blank each time. Each screen has its own saved cursor.</summary>
    public void UseAlternateScreen(bool on)
    {
        if (on == _onAlternateScreen)
        {
            return;
        }

        _onAlternateScreen = on;
        (Screen, _otherScreen) = (_otherScreen ?? new Screen(columns, rows), Screen);
        (_saved, _savedOnOtherScreen) = (_savedOnOtherScreen, _saved);
        if (on)
        {
            Screen.EraseRows(0, rows, Fill);
        }
    }

    /// <summary>Resets the modes, the pen and the scroll region, and leaves the text and the cursor's place.</summary>
    public void SoftReset()
    {
        _cursor = new Cursor { Row = Row, Column = Column, WrapPending = _cursor.WrapPending };
        _saved = default;
        (_top, _bottom) = (0, rows - 1);
        (CursorVisible, AutoWrap, InsertMode) = (true, true, false);
    }

    /// <summary>Fills the screen with the letter E, as a VT100 does for adjusting its picture.</summary>
    public void ShowAlignmentPattern()
    {
        (_top, _bottom) = (0, rows - 1);
        MoveTo(0, 0);
        for (var place = 0; place < rows * columns; place++)
        {
            Screen.Put(place / columns, place % columns, new Cell("E", 1, default));
        }
    }

    private static string[] MakeAsciiTexts()
    {
        var texts = new string[128];
        for (var code = 0; code < texts.Length; code++)
        {
            texts[code] = char.ConvertFromUtf32(code);
        }

        return texts;
    }

    // A method of its own, so that the Unicode tables are loaded only by text that needs them.
    private static int WidthOf(int codePoint) => Math.Min(UnicodeCalculator.GetWidth(codePoint), 2);

    private void ShiftLines(Action<int, int, int, Style> scroll, int count)
    {
        _cursor.WrapPending = false;
        if (Row >= _top && Row <= _bottom)
        {
            scroll(Row, _bottom + 1, count, Fill);
            MoveToColumn(0);
        }
    }

    /// <summary>Wraps if a character does not fit. Fails if it still has no room.</summary>
    private bool MakeRoom(int width)
    {
        if (NextColumn + width > columns && AutoWrap && width <= columns)
        {
            Screen.Erase(Row, NextColumn, columns, Pen);
            NextLine();
        }

        _cursor.WrapPending = false;
        return Column + width <= columns;
    }

    /// <summary>Adds a combining mark to the character before the cursor, if there is one.</summary>
    private void Combine(string mark)
    {
        var column = NextColumn - 1;
        if (column < 0)
        {
            return;
        }

        column -= Screen[Row, column].Width == 0 ? 1 : 0;
        var cell = Screen[Row, column];
        if (cell.Text.Length + mark.Length <= MaxCellLength)
        {
            Screen.Put(Row, column, cell with { Text = cell.Text + mark });
        }
    }
}
