namespace Ccc.Terminal.Parsing;

/// <summary>Receives what <see cref="Parser"/> finds in a byte stream.</summary>
internal interface IParserTarget
{
    void Print(int codePoint);

    /// <summary>A C0 control character.</summary>
    void Control(int code);

    /// <summary>An escape sequence such as <c>ESC ( 0</c>.</summary>
    void Escape(Sequence sequence);

    /// <summary>A control sequence such as <c>ESC [ 1 ; 2 H</c>.</summary>
    void ControlSequence(Sequence sequence);
}
