using System.Text;
using Ccc.Terminal.Parsing;

namespace Ccc.Terminal.State;

/// <summary>
/// Says which operation each control and sequence stands for. The comments give the names that xterm's
/// "Control Sequences" uses. Whatever is not listed does nothing.
/// </summary>
internal sealed class Interpreter(int columns, int rows) : IParserTarget
{
    /// <summary>The character that REP would repeat, or zero when the last thing seen was not text.</summary>
    private int _lastPrinted;

    /// <summary>The character set for the next character alone.</summary>
    private int? _singleShift;

    public TerminalState State { get; private set; } = new(columns, rows);

    public Action<byte[]>? Reply { get; set; }

    public Action? ScrollbackErased { get; set; }

    public void CopyFrom(Interpreter other) =>
        (State, _lastPrinted, _singleShift) = (other.State.Clone(), other._lastPrinted, other._singleShift);

    public void Print(int codePoint)
    {
        _lastPrinted = State.Charsets.Translate(codePoint, _singleShift ?? State.Charsets.Active);
        _singleShift = null;
        State.Print(_lastPrinted);
    }

    public void Control(int code)
    {
        _lastPrinted = 0;
        switch (code)
        {
            case ControlCode.Backspace:
                State.MoveBack(1);
                break;
            case ControlCode.Tab:
                State.Tab(1);
                break;
            case ControlCode.LineFeed or ControlCode.VerticalTab or ControlCode.FormFeed:
                State.Index();
                State.MoveToColumn(State.NewlineMode ? 0 : State.Column);
                break;
            case ControlCode.CarriageReturn:
                State.MoveToColumn(0);
                break;
            case ControlCode.ShiftOut or ControlCode.ShiftIn:
                State.Charsets = State.Charsets with { Active = code == ControlCode.ShiftOut ? 1 : 0 };
                break;
        }
    }

    public void Escape(Sequence sequence)
    {
        _lastPrinted = 0;
        switch (sequence.Intermediate, sequence.Final)
        {
            case ('\0', '7'): // DECSC
                State.SaveCursor();
                break;
            case ('\0', '8'): // DECRC
                State.RestoreCursor();
                break;
            case ('\0', 'D'): // IND
                State.Index();
                break;
            case ('\0', 'E'): // NEL
                State.NextLine();
                break;
            case ('\0', 'H'): // HTS
                State.Tabs.Set(State.Column, true);
                break;
            case ('\0', 'M'): // RI
                State.ReverseIndex();
                break;
            case ('\0', 'N' or 'O'): // SS2, SS3
                _singleShift = sequence.Final == 'N' ? 2 : 3;
                break;
            case ('\0', 'V'): // SPA
                State.Protect(Protection.Full, on: true);
                break;
            case ('\0', 'W'): // EPA
                State.EndProtection();
                break;
            case ('\0', 'n' or 'o'): // LS2, LS3
                State.Charsets = State.Charsets with { Active = sequence.Final == 'n' ? 2 : 3 };
                break;
            case ('\0', 'c'): // RIS
                (State, _singleShift) = (new TerminalState(columns, rows) { ScrolledOff = State.ScrolledOff }, null);
                break;
            case ('#', '8'): // DECALN
                State.ShowAlignmentPattern();
                break;
            case ('(' or ')' or '*' or '+', var name): // SCS
                State.Charsets = State.Charsets.Designate(sequence.Intermediate - '(', name);
                break;
        }
    }

    public void ControlSequence(Sequence sequence)
    {
        switch (sequence.Marker, sequence.Intermediate, sequence.Final)
        {
            case ('\0', '\0', 'm'): // SGR
                State.Pen = Rendition.Apply(State.Pen, sequence);
                break;
            case ('\0' or '?', '\0', 'h' or 'l'): // SM, RM, DECSET, DECRST
                for (var index = 0; index < sequence.Count; index++)
                {
                    SetMode(sequence.Marker == '?', sequence[index], on: sequence.Final == 'h');
                }

                break;
            case ('\0' or '?', '\0', 'J') when sequence[0] <= 2: // ED, DECSED
                State.EraseInDisplay(before: sequence[0] != 0, after: sequence[0] != 1, sequence.Marker == '?');
                break;
            case ('\0' or '?', '\0', 'J') when sequence[0] == 3:
                ScrollbackErased?.Invoke();
                break;
            case ('\0' or '?', '\0', 'K') when sequence[0] <= 2: // EL, DECSEL
                State.EraseInLine(before: sequence[0] != 0, after: sequence[0] != 1, sequence.Marker == '?');
                break;
            case (_, '\0', 'c' or 'n' or 't'):
                Report(sequence);
                break;
            case ('\0', '"', 'q') when sequence[0] <= 2: // DECSCA
                State.Protect(Protection.Selective, on: sequence[0] == 1);
                break;
            case ('\0', ' ', '@'): // SL
                State.DeleteColumns(0, sequence.AtLeastOne(0));
                break;
            case ('\0', ' ', 'A'): // SR
                State.InsertColumns(0, sequence.AtLeastOne(0));
                break;
            case ('\0', '\'', '}'): // DECIC
                State.InsertColumns(State.Column, sequence.AtLeastOne(0));
                break;
            case ('\0', '\'', '~'): // DECDC
                State.DeleteColumns(State.Column, sequence.AtLeastOne(0));
                break;
            case ('\0', '!', 'p'): // DECSTR
                State.SoftReset();
                break;
            case ('\0', '\0', _):
                // A sequence belongs to at most one of these three.
                Move(sequence, sequence.AtLeastOne(0));
                Edit(sequence.Final, sequence.AtLeastOne(0));
                Configure(sequence);
                break;
        }

        _lastPrinted = 0;
    }

    private void Move(Sequence sequence, int count)
    {
        switch (sequence.Final)
        {
            case 'A' or 'F': // CUU, CPL
                State.MoveRows(-count);
                State.MoveToColumn(sequence.Final == 'F' ? 0 : State.Column);
                break;
            case 'B' or 'E': // CUD, CNL
                State.MoveRows(count);
                State.MoveToColumn(sequence.Final == 'E' ? 0 : State.Column);
                break;
            case 'C' or 'a': // CUF, HPR
                State.MoveToColumn(State.Column + count);
                break;
            case 'D': // CUB
                State.MoveBack(count);
                break;
            case 'G' or '`': // CHA, HPA
                State.MoveToColumn(count - 1);
                break;
            case 'H' or 'f': // CUP, HVP
                State.MoveTo(count - 1, sequence.AtLeastOne(1) - 1);
                break;
            case 'd': // VPA
                State.MoveTo(count - 1, State.Column);
                break;
            case 'e': // VPR
                State.MoveTo(State.AddressedRow + count, State.Column);
                break;
            case 'I' or 'Z': // CHT, CBT
                State.Tab(sequence.Final == 'I' ? count : -count);
                break;
        }
    }

    private void Edit(char final, int count)
    {
        Action<int>? edit = final switch
        {
            '@' => State.InsertCharacters, // ICH
            'P' => State.DeleteCharacters, // DCH
            'X' => State.EraseCharacters, // ECH
            'L' => State.InsertLines, // IL
            'M' => State.DeleteLines, // DL
            'S' => State.ScrollUp, // SU
            'T' => State.ScrollDown, // SD
            'b' => Repeat, // REP
            _ => null,
        };
        edit?.Invoke(count);
    }

    private void Repeat(int count)
    {
        if (_lastPrinted != 0)
        {
            State.Repeat(_lastPrinted, count);
        }
    }

    private void Configure(Sequence sequence)
    {
        switch (sequence.Final)
        {
            case 'g' when sequence[0] == 0: // TBC
                State.Tabs.Set(State.Column, false);
                break;
            case 'g' when sequence[0] == 3:
                State.Tabs.Clear();
                break;
            case 'r': // DECSTBM
                State.SetScrollRegion(sequence.AtLeastOne(0) - 1, (sequence[1] == 0 ? rows : sequence[1]) - 1);
                break;
            case 's': // SCOSC
                State.SaveCursor();
                break;
            case 'u': // SCORC
                State.RestoreCursor();
                break;
        }
    }

    private void SetMode(bool isPrivate, int mode, bool on)
    {
        switch (isPrivate, mode)
        {
            case (false, 4): // IRM
                State.InsertMode = on;
                break;
            case (false, 20): // LNM
                State.NewlineMode = on;
                break;
            case (true, 1): // DECCKM
                State.ApplicationCursor = on;
                break;
            case (true, 6): // DECOM
                State.SetOriginMode(on);
                break;
            case (true, 7): // DECAWM
                State.AutoWrap = on;
                break;
            case (true, 25): // DECTCEM
                State.CursorVisible = on;
                break;
            case (true, 45): // XTREVWRAP
                State.ReverseWrap = on;
                break;
            case (true, 1045): // XTREVWRAP2
                State.ExtendedReverseWrap = on;
                break;
            case (true, 1047) when !on && State.OnAlternateScreen:
                State.Clear();
                State.UseAlternateScreen(false);
                break;
            case (true, 47 or 1047):
                State.UseAlternateScreen(on);
                break;
            case (true, 1048) when on:
                State.SaveCursor();
                break;
            case (true, 1048):
                State.RestoreCursor();
                break;
            case (true, 1049) when on:
                State.SaveCursor();
                State.UseAlternateScreen(true);
                State.Clear();
                break;
            case (true, 1049):
                State.UseAlternateScreen(false);
                State.RestoreCursor();
                break;
            case (true, 2004):
                State.BracketedPaste = on;
                break;
        }
    }

    private void Report(Sequence sequence)
    {
        var answer = (sequence.Marker, sequence.Final, sequence[0]) switch
        {
            ('\0', 'c', 0) => "?1;2c", // DA: a VT100 with advanced video
            ('\0', 'n', 5) => "0n", // DSR: in working order
            ('\0', 'n', 6) => $"{State.AddressedRow + 1};{State.Column + 1}R", // CPR
            ('?', 'n', 6) => $"?{State.AddressedRow + 1};{State.Column + 1}R", // DECXCPR
            ('\0', 't', 18) => $"8;{rows};{columns}t", // XTWINOPS: the size in characters
            _ => null,
        };
        if (answer is not null)
        {
            Reply?.Invoke(Encoding.ASCII.GetBytes("\e[" + answer));
        }
    }
}
