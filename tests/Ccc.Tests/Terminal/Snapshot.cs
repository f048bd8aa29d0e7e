using System.Text;

namespace Ccc.Terminal.Tests;

/// <summary>All that can be seen of a terminal, in a form that xterm-oracle.js gives too.</summary>
internal sealed record Snapshot(string[] Rows, string Cursor, string[] Styles, string Replies)
{
    public static Snapshot After(byte[] input) => After(new VirtualTerminal(DataCase.Columns, DataCase.Rows), input);

    public static Snapshot After(VirtualTerminal terminal, params IEnumerable<byte[]> writes)
    {
        var replies = new StringBuilder();
        terminal.Reply = bytes => replies.Append(Encoding.UTF8.GetString(bytes));
        foreach (var bytes in writes)
        {
            terminal.Write(bytes);
        }

        var screen = terminal.Screen;
        var styles =
            from row in Enumerable.Range(0, screen.Rows)
            from column in Enumerable.Range(0, screen.Columns)
            where !screen[row, column].Style.IsPlain
            select $"{row + 1},{column + 1} {screen[row, column].Style}";
        return new Snapshot(
            [.. Enumerable.Range(0, screen.Rows).Select(screen.RowText)],
            $"{terminal.CursorRow + 1},{terminal.CursorColumn + 1}{(terminal.CursorVisible ? "" : " hidden")}",
            [.. styles],
            replies.ToString());
    }

    public override string ToString() => string.Join('\n', [.. Rows, Cursor, .. Styles, Replies]);
}
