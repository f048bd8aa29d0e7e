using Ccc.Terminal.Parsing;
using Ccc.Terminal.State;

namespace Ccc.Terminal;

/// <summary>An xterm without a window: bytes go in, and a screen can be read. No input makes it throw.</summary>
internal sealed class VirtualTerminal
{
    public const int DefaultColumns = 80;
    public const int DefaultRows = 24;

    /// <summary>The most columns, and the most rows.</summary>
    public const int MaxSize = 1000;

    private readonly Interpreter _interpreter;
    private readonly Parser _parser;

    public VirtualTerminal(int columns = DefaultColumns, int rows = DefaultRows)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(columns, rows), 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(columns, rows), MaxSize);
        _interpreter = new Interpreter(columns, rows);
        _parser = new Parser(_interpreter);
    }

    /// <summary>
    /// Puts a carriage return before each line feed, as the host's tty does for a guest that runs in a real
    /// terminal. Whoever shows a guest's UART wants this, because bare programs end lines with a line feed alone.
    /// </summary>
    public bool TranslateNewlines { get; init; }

    /// <summary>Receives the answers to queries, such as the cursor's position, for sending to the guest.</summary>
    public Action<byte[]>? Reply
    {
        get => _interpreter.Reply;
        set => _interpreter.Reply = value;
    }

    /// <summary>
    /// Is given the screen and the number of each row that is about to scroll off the top of the main screen, oldest
    /// first, for a host that keeps scrollback. The row must be read during the call.
    /// </summary>
    public Action<Screen, int>? ScrolledOff
    {
        get => _interpreter.State.ScrolledOff;
        set => _interpreter.State.ScrolledOff = value;
    }

    /// <summary>Is called when the guest asks for the scrollback to be erased.</summary>
    public Action? ScrollbackErased
    {
        get => _interpreter.ScrollbackErased;
        set => _interpreter.ScrollbackErased = value;
    }

    /// <summary>The guest has asked for pasted text to come between <c>CSI 200 ~</c> and <c>CSI 201 ~</c>.</summary>
    public bool BracketedPaste => _interpreter.State.BracketedPaste;

    /// <summary>The screen now shown. Read it afresh after a write: it may have become another one.</summary>
    public Screen Screen => _interpreter.State.Screen;

    /// <summary>Counted from 0.</summary>
    public int CursorRow => _interpreter.State.Row;

    /// <summary>Counted from 0.</summary>
    public int CursorColumn => _interpreter.State.Column;

    public bool CursorVisible => _interpreter.State.CursorVisible;

    /// <summary>Whether the guest has asked for arrow keys that start with <c>ESC O</c>.</summary>
    public bool ApplicationCursor => _interpreter.State.ApplicationCursor;

    public void Write(byte value)
    {
        if (value == ControlCode.LineFeed && TranslateNewlines)
        {
            _parser.Write(ControlCode.CarriageReturn);
        }

        _parser.Write(value);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        foreach (var value in bytes)
        {
            Write(value);
        }
    }

    /// <summary>An independent copy, even in the middle of a sequence. It has none of the callbacks.</summary>
    public VirtualTerminal Clone()
    {
        var copy = new VirtualTerminal(Screen.Columns, Screen.Rows) { TranslateNewlines = TranslateNewlines };
        copy._interpreter.CopyFrom(_interpreter);
        copy._parser.CopyFrom(_parser);
        return copy;
    }
}
