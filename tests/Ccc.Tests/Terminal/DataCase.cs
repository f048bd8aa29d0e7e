using System.Text;
using System.Text.RegularExpressions;

namespace Ccc.Terminal.Tests;

/// <summary>One case from the files under cases/. docs/terminal.md describes their format.</summary>
internal sealed record DataCase(ILookup<string, string> Lines)
{
    public const int Columns = 10;
    public const int Rows = 4;

    public static Dictionary<string, DataCase> All { get; } = Load();

    public byte[] Input => [.. Lines["write"].SelectMany(Unescape)];

    /// <summary>The case gives a reason why xterm.js does not agree with it.</summary>
    public bool OracleDiffers => Lines.Contains("xterm.js");

    public void Check(Snapshot actual)
    {
        var rows = Lines["|"].Select(row => Encoding.UTF8.GetString(Unescape(row)));
        actual.Rows.Should().Equal(rows.Concat(Enumerable.Repeat("", Rows)).Take(Rows));
        actual.Replies.Should().Be(Encoding.UTF8.GetString([.. Lines["reply"].SelectMany(Unescape)]));
        foreach (var cursor in Lines["cursor"])
        {
            actual.Cursor.Should().Be(cursor);
        }

        foreach (var style in Lines["style"])
        {
            var place = style.Split(' ')[0];
            (actual.Styles.SingleOrDefault(cell => cell.Split(' ')[0] == place) ?? place).Should().Be(style);
        }
    }

    private static Dictionary<string, DataCase> Load() =>
        (from path in Directory.GetFiles(Repository.PathOf("tests", "Ccc.Tests", "Terminal", "cases")).Order()
         from block in File.ReadAllText(path).Split("== ", StringSplitOptions.RemoveEmptyEntries)
         let lines = block.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
         let fields = lines.Skip(1).Select(ParseLine).ToLookup(line => line.Keyword, line => line.Value)
         select ($"{Path.GetFileNameWithoutExtension(path)}: {lines[0]}", new DataCase(fields))).ToDictionary();

    private static (string Keyword, string Value) ParseLine(string line) => line.Split(' ', 2) switch
    {
        _ when line is ['|', .. var row, '|'] => ("|", row),
        [("write" or "cursor" or "style" or "reply" or "xterm" or "xterm.js") and var keyword, var value] =>
            (keyword, value),
        _ => throw new FormatException($"Not a line of a terminal case: {line}"),
    };

    // Latin-1 gives each byte a character of its own, so \xNN means a byte.
    private static byte[] Unescape(string text) =>
        Encoding.Latin1.GetBytes(Regex.Unescape(Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text))));
}
