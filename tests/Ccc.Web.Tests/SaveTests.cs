using Ccc.Testing.Scripts;

namespace Ccc.Web.Tests;

/// <summary>The button that downloads a script.</summary>
[Collection(nameof(Site))]
public class SaveTests(Site site)
{
    [SkippableFact]
    public async Task What_was_typed_downloads_as_a_script_that_replays()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Enter("echo one\ncat");
        await visitor.Press("Control+c");
        await visitor.Sees("$ echo one", "one", "$ cat", "^C", "$");

        var (name, text) = await visitor.SaveKeys();

        (name, text).Should().Be(("os.keys", "$ echo one\n$ cat\npress Ctrl+C\n"));
        Replay.Golden(ScriptParser.Parse(name, text), new RunOptions()).Should().Contain("one\n$ cat\n^C");
    }

    [SkippableFact]
    public async Task Keys_reach_the_terminal_after_a_save()
    {
        await using var visitor = await site.VisitShell();
        await visitor.SaveKeys();

        await visitor.Enter("echo a b");

        await visitor.Sees("$ echo a b", "a b", "$");
    }

    [SkippableFact]
    public async Task A_recalled_line_is_saved_as_the_keys_that_were_pressed()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Enter("echo one");
        await visitor.Press("ArrowUp", "Enter");
        await visitor.Sees("$ echo one", "one", "$ echo one", "one", "$");

        (await visitor.SaveKeys()).Text.Should().Be("$ echo one\npress Up Enter\n");
    }

    [SkippableFact]
    public async Task A_guest_that_never_stops_printing_is_replayed_once_with_progress_shown()
    {
        const string NoteNotices = """
            self.notices = [];
            new MutationObserver((changes) => notices.push(...changes.map((c) => c.addedNodes[0]?.data ?? "")))
              .observe(document.getElementById("notice"), { childList: true })
            """;
        await using var visitor = await site.VisitShell();
        await visitor.Enter("yes");
        await visitor.SeesRow("y");
        await visitor.Page.EvaluateAsync(NoteNotices);

        var (_, text) = await visitor.SaveKeys();

        text.Should().StartWith("# A replay may not print").And.Contain("$ yes\n");
        var notices = await visitor.Page.EvaluateAsync<string[]>("notices");
        notices.Should().ContainMatch("*try 1, 100%").And.NotContainMatch("*try 2*");
        await Expect(visitor.Notice).ToBeEmptyAsync();
    }

    [SkippableFact]
    public async Task Keys_that_a_busy_guest_was_given_replay_to_the_same_screen()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Paste("i=0; while [ $i != 3000 ]; do i=$((i+1)); done\necho ahead\n");
        await visitor.SeesRow("ahead");
        await visitor.SeesRow("$");

        var (name, text) = await visitor.SaveKeys();

        text.Should().StartWith("key-wait 1ms\n");
        using var replay = Replay.Run(ScriptParser.Parse(name, text), new RunOptions());
        await visitor.Sees(replay.Screen.TrimEnd().Split('\n'));
    }
}
