using System.Text;
using System.Text.Json;

namespace Ccc.Terminal.Tests;

/// <summary>Holds the text and the cursor to those of a real xterm, on a display of its own.</summary>
[Trait("Category", "Oracle")]
public class XtermWindowTests
{
    /// <summary>What xterm prints for the second cell of a wide character.</summary>
    private const string RightHalf = "\uFFFF";

    /// <summary>Prints one row. Otherwise xterm would start a process for each screen.</summary>
    private const string OpenPrinter = "\e[?1i";

    /// <summary>Asks where the cursor is, prints the screen, and asks a question that marks the end.</summary>
    private const string Examine = "\e[6n\e[0i\e[?25$p";

    /// <summary>A full reset leaves the alternate screen's text and saved cursor.</summary>
    private const string Reset = "\e\\\ec\e[?47h\e[2J\e7\e[?47l\e7";

    /// <summary>
    /// Shows the input, and keeps the replies. The last one for each stream ends with a y. They come through cat,
    /// because read would change the terminal's modes.
    /// </summary>
    private const string Script = """
        stty raw -echo
        cat input &
        for ((left = $1; left > 0; left--)); do IFS= read -rd y; echo "$REPLY"; done >replies < <(cat)
        """;

    [SkippableFact]
    public void The_data_files_hold_for_xterm_except_where_they_say_why_not() =>
        Compare([.. DataCase.All.Values.Where(data => !data.Lines.Contains("xterm")).Select(data => data.Input)]);

    [SkippableFact]
    public void Random_editing_leaves_the_same_text_and_cursor() => Compare(Streams.Unrestricted.Take(2000));

    [SkippableFact]
    public void Each_reset_and_margin_leaves_the_same_text_and_cursor() =>
        Compare([.. ResetTests.Streams, .. MarginTests.Streams]);

    private static void Compare(List<byte[]> streams)
    {
        var differences =
            from pair in streams.Zip(AskXterm(streams))
            let ours = Describe(pair.First)
            where ours != pair.Second
            orderby pair.First.Length
            let shown = JsonSerializer.Serialize(Encoding.UTF8.GetString(pair.First))
            select $"After {shown} we show\n{ours}\nand xterm shows\n{pair.Second}";

        Assert.True(!differences.Any(), string.Join('\n', differences.Take(12)));
    }

    private static string Describe(byte[] stream)
    {
        var snapshot = Snapshot.After([.. stream, .. "\e\\\e[6n"u8]);
        return Describe(snapshot.Rows, snapshot.Replies);
    }

    private static string Describe(IEnumerable<string> rows, string replies) =>
        string.Join('|', rows.Select(row => row.TrimEnd(' ').Replace(RightHalf, "", StringComparison.Ordinal))) +
        $" cursor {replies[..replies.LastIndexOf('R')].Split('[')[^1]}";

    private static List<string> AskXterm(List<byte[]> streams)
    {
        var xterm = Tool.Require("xterm", "xterm");
        var display = Tool.Require("xvfb-run", "xvfb");
        using var folder = new TempFolder();
        var (start, end) = (Encoding.ASCII.GetBytes(Reset), Encoding.ASCII.GetBytes("\e\\" + Examine));
        var input = streams.SelectMany(stream => start.Concat(stream).Concat(end));
        folder.Write("input", [.. Encoding.ASCII.GetBytes(OpenPrinter), .. input]);

        // With jump scrolling, xterm forgets to protect rows that it has yet to draw.
        string[] resources =
        [
            "printerCommand: cat >screens", "printerAutoClose: false", "printAttributes: 0", "printerExtent: 1",
            "printerNewLine: true", "locale: false", "utf8: 2", "bellOnReset: false", "jumpScroll: false",
        ];

        var result = (display with { WorkingDirectory = folder.Root }).Run(
        [
            "--auto-servernum", xterm.Path, "-geometry", $"{DataCase.Columns}x{DataCase.Rows}",
            .. resources.SelectMany(resource => new[] { "-xrm", $"XTerm*{resource}" }),
            "-e", "bash", "-c", Script, "bash", $"{streams.Count}",
        ]);

        result.ExitCode.Should().Be(0, result.Error);
        var replies = File.ReadAllLines(folder.PathOf("replies"));
        var screens = File.ReadAllLines(folder.PathOf("screens")).Skip(1).Chunk(DataCase.Rows).ToList();
        replies.Should().HaveSameCount(streams);
        screens.Should().HaveSameCount(streams);
        return [.. screens.Zip(replies, Describe)];
    }
}
