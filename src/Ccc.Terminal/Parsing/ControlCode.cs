namespace Ccc.Terminal.Parsing;

/// <summary>The control characters that a terminal acts on.</summary>
internal static class ControlCode
{
    public const int Bell = 0x07;
    public const int Backspace = 0x08;
    public const int Tab = 0x09;
    public const int LineFeed = 0x0A;
    public const int VerticalTab = 0x0B;
    public const int FormFeed = 0x0C;
    public const int CarriageReturn = 0x0D;
    public const int ShiftOut = 0x0E;
    public const int ShiftIn = 0x0F;
    public const int Cancel = 0x18;
    public const int Substitute = 0x1A;
    public const int Escape = 0x1B;
    public const int Delete = 0x7F;
    public const int FirstC1 = 0x80;
    public const int LastC1 = 0x9F;

    /// <summary>A C1 control means the same as Escape followed by the character this far below it.</summary>
    public const int C1Offset = 0x40;
}
