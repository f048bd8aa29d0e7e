namespace Ccc.Terminal;

/// <summary>One place on the screen.</summary>
/// <param name="Text">A character with its combining marks; empty in the right half of a wide character.</param>
/// <param name="Width">1, or 2 and 0 in the left and right halves of a wide character.</param>
/// <param name="Style">How it looks.</param>
internal readonly record struct Cell(string Text, int Width, Style Style)
{
    /// <summary>It was written while protection was on, so some kinds of erasing pass it over.</summary>
    public bool IsProtected { get; init; }

    public bool IsPlainBlank => Text == " " && Style.IsPlain;

    public static Cell Blank(Style style) => new(" ", 1, style);
}

/// <summary>Neighbouring cells of one style, from <paramref name="Column"/> (counted from 0).</summary>
internal readonly record struct StyledRun(int Column, int Width, string Text, Style Style);
