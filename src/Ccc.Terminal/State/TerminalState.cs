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
    private Protection _protection;
    private int _top;
    private int _bottom = rows - 1;

    public Screen Screen { get; private set; } = new(columns, rows);

    public bool OnAlternateScreen { get; private set; }

    public TabStops Tabs { get; private set; } = new(columns);

    public int Row => _cursor.Row;

    /// <summary>The row as a program addresses it, which origin mode changes.</summary>
    public int AddressedRow => Row - (_cursor.OriginMode ? _top : 0);

    public int Column => _cursor.Column;

    public ref Style Pen => ref _cursor.Pen;

    public ref Charsets Charsets => ref _cursor.Charsets;

    public bool CursorVisible { get; set; } = true;

    public bool AutoWrap { get; set; } = true;

    /// <summary>Moving left from the first column goes back along a line that wrapped.</summary>
    public bool ReverseWrap { get; set; }

    /// <summary>It goes to the row above in any case, and from the region's first row to its last.</summary>
    public bool ExtendedReverseWrap { get; set; }

    public bool InsertMode { get; set; }

    public bool NewlineMode { get; set; }

    public bool BracketedPaste { get; set; }

    public bool ApplicationCursor { get; set; }

    public Action<Screen, int>? ScrolledOff { get; set; }

    /// <summary>Erased cells take the pen's background and nothing else.</summary>
    private Style Fill => new(Color.Default, Pen.Background, Effects.None);

    /// <summary>The column of the next character, which is past the edge while a wrap is pending.</summary>
    private int NextColumn => Column + (_cursor.WrapPending ? 1 : 0);

    private bool IsInRegion => Row >= _top && Row <= _bottom;

    public TerminalState Clone()
    {
        var copy = (TerminalState)MemberwiseClone();
        copy.Screen = Screen.Clone();
        copy._otherScreen = _otherScreen?.Clone();
        copy.Tabs = Tabs.Clone();
        copy.ScrolledOff = null;
        return copy;
    }

    public void Print(int codePoint) => Print(CellFor(codePoint));

    /// <summary>Prints a character many times, at the cost of about one screenful.</summary>
    public void Repeat(int codePoint, int count)
    {
        // Once every row within reach has been written, each further full row leaves the screen as it found it.
        var cell = CellFor(codePoint);
        var perRow = Math.Max(columns / Math.Max(cell.Width, 1), 1);
        var enough = cell.Width > 0 ? perRow * (rows + 2) : MaxCellLength;
        if (count > enough)
        {
            count = enough + ((count - enough) % perRow);
        }

        for (var done = 0; done < count; done++)
        {
            Print(cell);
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

    /// <summary>Moves left, and with reverse wrap on into the rows above.</summary>
    public void MoveBack(int count)
    {
        if (!AutoWrap || !(ReverseWrap || ExtendedReverseWrap))
        {
            MoveToColumn(Column - count);
            return;
        }

        var column = NextColumn - count;
        while (column < 0 && RowBefore() is { } row)
        {
            _cursor.Row = row;
            column += columns;
            if (ExtendedReverseWrap && row == _bottom && column < 0)
            {
                // Whole turns round the region end where they began.
                column %= columns * (_bottom - _top + 1);
            }
        }

        MoveToColumn(column);
    }

    /// <summary>Unlike any other move, this leaves a wrap pending.</summary>
    public void Tab(int stops) => _cursor.Column = Tabs.Move(Column, stops);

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

    public void ScrollUp(int count)
    {
        if (ScrolledOff is not null && _top == 0 && !OnAlternateScreen)
        {
            for (var row = 0; row < Math.Min(count, _bottom + 1); row++)
            {
                ScrolledOff(Screen, row);
            }
        }

        Screen.ScrollUp(_top, _bottom + 1, count, Fill);
    }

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

    /// <summary>Pushes the region's columns right, from the one given.</summary>
    public void InsertColumns(int column, int count) => ShiftColumns(Screen.InsertCells, column, count);

    public void DeleteColumns(int column, int count) => ShiftColumns(Screen.DeleteCells, column, count);

    public void Protect(Protection kind, bool on) => (_protection, _cursor.Protects) = (kind, on);

    public void EndProtection() => _cursor.Protects = false;

    public void EraseCharacters(int count)
    {
        Erase(Row, Column, Column + count, selective: false);
        Screen.Wraps(Row) = false;
    }

    /// <summary>Erases one or both sides of the cursor. Either side includes the cursor's own cell.</summary>
    public void EraseInLine(bool before, bool after, bool selective)
    {
        Erase(Row, before ? 0 : Column, after ? columns : Column + 1, selective);
        Screen.Wraps(Row) &= before;
    }

    public void EraseInDisplay(bool before, bool after, bool selective)
    {
        EraseInLine(before, after, selective);
        for (var row = before ? 0 : Row; row < (after ? rows : Row); row++)
        {
            if (row != Row)
            {
                Erase(row, 0, columns, selective);
            }

            Screen.Wraps(row) = false;
        }
    }

    /// <summary>Erases everything, protected or not.</summary>
    public void Clear()
    {
        Screen.EraseRows(0, rows, Fill);
        _cursor.WrapPending = false;
    }

    public void SaveCursor() => _saved = _cursor;

    public void RestoreCursor()
    {
        _cursor = _saved;
        MoveTo(AddressedRow, Column);
        _cursor.WrapPending = _saved.WrapPending;
    }

    /// <summary>Each screen keeps its text and has its own saved cursor.</summary>
    public void UseAlternateScreen(bool on)
    {
        if (on != OnAlternateScreen)
        {
            OnAlternateScreen = on;
            (Screen, _otherScreen) = (_otherScreen ?? new Screen(columns, rows), Screen);
            (_saved, _savedOnOtherScreen) = (_savedOnOtherScreen, _saved);
        }
    }

    /// <summary>Resets the modes, the pen and the scroll region, and leaves the text and the cursor's place.</summary>
    public void SoftReset()
    {
        _cursor = new Cursor { Row = Row, Column = Column, WrapPending = _cursor.WrapPending };
        _saved = default;
        (_top, _bottom) = (0, rows - 1);
        (CursorVisible, AutoWrap, InsertMode) = (true, true, false);
        ApplicationCursor = false;
        (ReverseWrap, ExtendedReverseWrap, _protection) = (false, false, Protection.None);
    }

    /// <summary>Fills the screen with the letter E, as a VT100 does for adjusting its picture.</summary>
    public void ShowAlignmentPattern()
    {
        (_top, _bottom) = (0, rows - 1);
        SetOriginMode(false);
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
        if (IsInRegion)
        {
            scroll(Row, _bottom + 1, count, Fill);
            MoveToColumn(0);
        }
    }

    private void ShiftColumns(Action<int, int, int, Style> shift, int column, int count)
    {
        for (var row = _top; row <= _bottom && IsInRegion; row++)
        {
            shift(row, column, count, Fill);
        }
    }

    private void Erase(int row, int start, int end, bool selective)
    {
        _cursor.WrapPending = false;
        if (_protection == Protection.Full || (_protection == Protection.Selective && selective))
        {
            Screen.EraseUnprotected(row, start, end, Fill);
        }
        else
        {
            Screen.Erase(row, start, end, Fill);
        }
    }

    /// <summary>The row at whose end reverse wrap arrives, if there is one.</summary>
    private int? RowBefore()
    {
        if (ExtendedReverseWrap && Row == _top)
        {
            return _bottom;
        }

        return Row > 0 && (ExtendedReverseWrap || Screen.Wraps(Row - 1)) ? Row - 1 : null;
    }

    /// <summary>A combining mark has no width.</summary>
    private Cell CellFor(int codePoint)
    {
        var isAscii = codePoint < AsciiTexts.Length;
        var text = isAscii ? AsciiTexts[codePoint] : char.ConvertFromUtf32(codePoint);
        return new Cell(text, isAscii ? 1 : WidthOf(codePoint), Pen) { IsProtected = _cursor.Protects };
    }

    private void Print(Cell cell)
    {
        if (cell.Width <= 0)
        {
            Combine(cell.Text);
        }
        else if (MakeRoom(cell.Width))
        {
            if (InsertMode)
            {
                Screen.InsertCells(Row, Column, cell.Width, Fill);
            }

            Screen.Put(Row, Column, cell);
            var next = Column + cell.Width;
            MoveToColumn(next);
            _cursor.WrapPending = next == columns;
        }
    }

    /// <summary>Wraps if a character does not fit. Fails if it still has no room.</summary>
    private bool MakeRoom(int width)
    {
        if ((_cursor.WrapPending || Column + width > columns) && AutoWrap && width <= columns)
        {
            Screen.Erase(Row, _cursor.WrapPending ? columns : Column, columns, Pen);
            Screen.Wraps(Row) = true;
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
