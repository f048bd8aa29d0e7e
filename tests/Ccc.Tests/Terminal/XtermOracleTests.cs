using System.Text;
using System.Text.Json;

namespace Ccc.Terminal.Tests;

[Trait("Category", "Oracle")]
public class XtermOracleTests
{
    [SkippableFact]
    public void The_data_files_hold_for_xterm_too_except_where_they_say_why_not()
    {
        var cases = DataCase.All.ToList();

        var answers = AskXterm(cases.Select(pair => pair.Value.Input));

        var surprises =
            from pair in cases.Zip(answers)
            let difference = Record.Exception(() => pair.First.Value.Check(pair.Second))
            where pair.First.Value.OracleDiffers != difference is not null
            select $"{pair.First.Key}: {difference?.Message ?? "it agrees"}";
        Assert.True(!surprises.Any(), string.Join('\n', surprises));
    }

    [SkippableFact]
    public void Random_editing_leaves_the_same_screen() => Compare(Streams.Editing.Take(2000));

    [SkippableFact]
    public void Random_wide_text_leaves_the_same_screen() => Compare(Streams.Unicode.Take(1000));

    private static void Compare(List<byte[]> streams)
    {
        var answers = AskXterm(streams);

        // The shortest stream that differs is the easiest to read.
        foreach (var (stream, answer) in streams.Zip(answers).OrderBy(pair => pair.First.Length))
        {
            var shown = JsonSerializer.Serialize(Encoding.UTF8.GetString(stream));
            var (ours, theirs) = (Snapshot.After(stream).ToString(), answer.ToString());
            Assert.True(ours == theirs, $"After {shown} we show\n{ours}\nand xterm.js shows\n{theirs}");
        }
    }

    private static Snapshot[] AskXterm(IEnumerable<byte[]> streams)
    {
        var node = Tool.Require("node", "nodejs");
        Tool.Need(Directory.Exists(Repository.PathOf("node_modules", "@xterm")), "Needs @xterm/headless: npm ci");
        var request = new { columns = DataCase.Columns, rows = DataCase.Rows, streams };
        var script = Repository.PathOf("tests", "Ccc.Tests", "Terminal", "xterm-oracle.js");

        var result = node.RunWithInput(JsonSerializer.SerializeToUtf8Bytes(request), script);

        result.ExitCode.Should().Be(0, result.Error);
        var answers = JsonSerializer.Deserialize<Snapshot[]>(result.Bytes, JsonSerializerOptions.Web)!;
        answers.Should().HaveSameCount(streams);
        return answers;
    }
}
