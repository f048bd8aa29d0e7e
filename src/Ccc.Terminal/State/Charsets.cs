namespace Ccc.Terminal.State;

/// <summary>The character sets G0 to G3, each named by the final character that chose it, and the one in use.</summary>
internal readonly record struct Charsets(char G0, char G1, char G2, char G3, int Active)
{
    private const char LineDrawing = '0';
    private const char British = 'A';

    /// <summary>DEC Special Graphics, which replaces the characters from the underscore to the tilde.</summary>
    private const string Graphics = " ◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";

    public Charsets Designate(int slot, char name) => slot switch
    {
        0 => this with { G0 = name },
        1 => this with { G1 = name },
        2 => this with { G2 = name },
        _ => this with { G3 = name },
    };

    public int Translate(int codePoint, int slot) => (slot switch { 0 => G0, 1 => G1, 2 => G2, _ => G3 }) switch
    {
        LineDrawing when codePoint is >= '_' and <= '~' => Graphics[codePoint - '_'],
        British when codePoint == '#' => '£',
        _ => codePoint,
    };
}
