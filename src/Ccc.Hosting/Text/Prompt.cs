using System.Text;
using System.Text.RegularExpressions;
using Ccc.Terminal;

namespace Ccc.Hosting;

/// <summary>
/// Recognises a prompt in what a guest has shown. It is text, or an expression, that ends the output.
/// </summary>
internal sealed partial class Prompt
{
    private readonly byte[] _bytes;
    private readonly Pattern.TextPattern _literal;

    /// <summary>The expression, anchored at the end of the output.</summary>
    private readonly Pattern.RegexPattern? _ending;

    public Prompt(byte[] text) => (_bytes, _literal, Text) = (text, new(text), Encoding.UTF8.GetString(text));

    public Prompt(string text)
        : this(Encoding.UTF8.GetBytes(text))
    {
    }

    public Prompt(Regex expression)
        : this(expression.ToString()) => _ending = new Pattern.RegexPattern(Expressions.Build($@"(?:{Text})\z"));

    public static Prompt Default { get; } = new("$ ");

    /// <summary>The text, or the source of the expression.</summary>
    public string Text { get; }

    /// <summary>
    /// The output decides for a prompt that wraps at the screen's edge or has several lines. The screen decides for
    /// one that was redrawn, or after which a line was typed and then erased.
    /// </summary>
    /// <param name="output">What has been printed since the last command.</param>
    /// <param name="terminal">What it has been printed on.</param>
    public bool IsLastShown(ReadOnlySpan<byte> output, VirtualTerminal terminal)
    {
        var tail = Tail(output);
        if (_ending is { IsRaw: true })
        {
            return Ends(tail);
        }

        return (_ending is null && Ends(tail))
            || (RowBeforeCursor(terminal) is { } row && Ends(Encoding.UTF8.GetBytes(row)))
            || (tail.Contains((byte)'\e') ? ShowsLast(tail) : Ends(tail));
    }

    /// <summary>Where the prompt's own text starts, in output whose last line holds it.</summary>
    public int TextStart(ReadOnlySpan<byte> output)
    {
        var line = LineStart(output);
        if (_ending is null && output[line..].LastIndexOf(_bytes) is >= 0 and var plain)
        {
            return line + plain;
        }

        var shown = ShownText.Of(output[line..]);
        var start = _ending is null ? shown.Bytes.LastIndexOf(_bytes) : _ending.Find(shown.Bytes)?.Start ?? -1;
        return start < 0 ? line : line + shown.OffsetAfter(start);
    }

    /// <summary>Where its line starts, unless a full-screen program has drawn on that line first.</summary>
    public int Start(ReadOnlySpan<byte> output)
    {
        var line = LineStart(output);
        var text = TextStart(output);
        return output[line..text].ContainsAnyInRange((byte)0, (byte)0x1F) ? text : line;
    }

    /// <summary>If the prompt is in this output and more came after it, says so, and how to allow that.</summary>
    public string? ExplainMiss(ReadOnlySpan<byte> output)
    {
        var text = ShownText.TextOf(Tail(output));
        var source = _ending is null ? Literal(ShownText.TextOf(_bytes)) : $"(?:{EndAnchor().Replace(Text, "")})";
        try
        {
            if (Expressions.Build(source).Matches(text) is not [.., { Length: > 0 } last]
                || text[(last.Index + last.Length)..].Trim() is not { Length: > 0 } after)
            {
                return null;
            }

            var allowed = text.EndsWith('\n') ? @"(.*\n)*" : @"(.*\n)*.*";
            return $"The prompt was shown, but {Quoting.Quote(Excerpt.Of(after))} followed it.\n"
                + $"To allow output after the prompt, write: prompt /{source}{allowed}/";
        }
        catch (FormatException)
        {
            return null;
        }
    }

    public override string ToString() => _ending is null ? Quoting.Quote(_bytes) : $"/{Excerpt.Of(Text)}/";

    private static string Literal(string text) => Regex.Escape(text).Replace(@"\ ", " ", StringComparison.Ordinal);

    private static int LineStart(ReadOnlySpan<byte> output) => output.LastIndexOf((byte)'\n') + 1;

    /// <summary>Null if there is text after the cursor too.</summary>
    private static string? RowBeforeCursor(VirtualTerminal terminal)
    {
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
                return null;
            }
        }

        return before.ToString();
    }

    [GeneratedRegex(@"\A(\e\[[0-9;:]*m)*\z")]
    private static partial Regex OnlyColours();

    [GeneratedRegex(@"(?<!\\)\$\z|\\z\z")]
    private static partial Regex EndAnchor();

    /// <summary>The last lines, as far back as an expression can reach.</summary>
    private ReadOnlySpan<byte> Tail(ReadOnlySpan<byte> output)
    {
        var reach = Math.Max(Limits.RegexWindowBytes, _bytes.Length);
        var cut = Math.Max(0, output.Length - reach);
        var line = LineStart(output[..cut]);
        return output[(cut - line <= reach ? line : cut)..];
    }

    /// <summary>Only changes of colour may follow the prompt, since any other sequence may have erased it.</summary>
    private bool ShowsLast(ReadOnlySpan<byte> output)
    {
        var shown = ShownText.Of(output);
        var after = output[shown.OffsetAfter(shown.Bytes.Length)..];
        return Ends(shown.Bytes) && OnlyColours().IsMatch(Encoding.Latin1.GetString(after));
    }

    private bool Ends(ReadOnlySpan<byte> text) =>
        _ending is null ? _literal.Ends(text) : _ending.Find(text) is not null;
}
