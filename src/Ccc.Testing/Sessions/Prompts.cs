using System.Text;
using Ccc.Terminal;

namespace Ccc.Testing.Sessions;

/// <summary>Recognises a prompt in what a guest has shown.</summary>
internal static class Prompts
{
    /// <summary>
    /// The bytes decide for a prompt that wraps at the screen's edge. The screen decides for one that a colour reset
    /// follows, or a line that was typed and then erased.
    /// </summary>
    public static bool IsLastShown(string prompt, ReadOnlySpan<byte> output, VirtualTerminal terminal)
    {
        if (output.EndsWith(Encoding.UTF8.GetBytes(prompt)))
        {
            return true;
        }

        var screen = terminal.Screen;
        var before = new StringBuilder();
        for (var column = 0; column < screen.Columns; column++)
        {
            var text = screen[terminal.CursorRow, column].Text;
            if (column < terminal.CursorColumn)
            {
                before.Append(text);
            }
            else if (text != " ")
            {
                return false;
            }
        }

        return before.ToString().EndsWith(prompt, StringComparison.Ordinal);
    }

    /// <summary>Where the prompt's own text starts, in output whose last line holds it.</summary>
    public static int TextStart(string prompt, ReadOnlySpan<byte> output)
    {
        var line = LineStart(output);
        return line + Math.Max(0, output[line..].LastIndexOf(Encoding.UTF8.GetBytes(prompt)));
    }

    /// <summary>Where its line starts, unless a full-screen program has drawn on that line first.</summary>
    public static int Start(string prompt, ReadOnlySpan<byte> output)
    {
        var line = LineStart(output);
        var text = TextStart(prompt, output);
        return output[line..text].ContainsAnyInRange((byte)0, (byte)0x1F) ? text : line;
    }

    private static int LineStart(ReadOnlySpan<byte> output) => output.LastIndexOf((byte)'\n') + 1;
}
