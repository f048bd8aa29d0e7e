using System.Text.RegularExpressions;
using Ccc.Testing.Scripts;

namespace Ccc.Web.Tests;

[Collection(nameof(Site))]
public class ShellTests(Site site)
{
    private const string Motd = "hello from phase 3";

    [SkippableFact]
    public async Task The_page_opens_on_the_shell_with_its_card_and_a_prompt()
    {
        await using var visitor = await site.VisitShell();

        await Expect(visitor.Button("Shell")).ToHaveAttributeAsync("aria-pressed", "true");
        await Expect(visitor.Card).ToHaveTextAsync("A small Unix");
        await Expect(visitor.Page.Locator("#cursor")).ToBeVisibleAsync();
        visitor.Errors.Should().BeEmpty();
    }

    [SkippableFact]
    public async Task Ls_lists_the_programs()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Enter("ls /bin");

        foreach (var program in new[] { "cat", "echo", "edit", "mkdir", "rm", "sh" })
        {
            var word = new Regex($@"\b{program}\b");
            await Expect(visitor.Terminal).ToContainTextAsync(word, new() { UseInnerText = true });
        }
    }

    [SkippableFact]
    public async Task Files_are_read_and_written()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Enter("cat /etc/motd\necho hi > /tmp/x\ncat /tmp/x");

        await visitor.Sees("$ cat /etc/motd", Motd, "$ echo hi > /tmp/x", "$ cat /tmp/x", "hi", "$");
    }

    [SkippableFact]
    public async Task Control_c_stops_cat()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Enter("cat");
        await visitor.Press("Control+c");

        await visitor.Sees("$ cat", "^C", "$");
    }

    [SkippableTheory]
    [InlineData("switching")]
    [InlineData("reloading")]
    public async Task An_edit_lasts_until(string leaving)
    {
        await using var visitor = await site.VisitShell();
        await visitor.Enter("edit /etc/motd");
        await visitor.Press("ArrowRight", "ArrowRight", "Y", "Control+s", "Control+x");
        await visitor.Enter("clear; cat /etc/motd");
        await visitor.Sees("heYllo from phase 3", "$");

        if (leaving == "reloading")
        {
            await visitor.Page.ReloadAsync();
        }
        else
        {
            await visitor.Button("Snake").ClickAsync();
            await Expect(visitor.Terminal).ToContainTextAsync("SCORE");
            await visitor.Button("Shell").ClickAsync();
        }

        await visitor.Sees("$");
        await visitor.Enter("cat /etc/motd");
        await visitor.Sees("$ cat /etc/motd", Motd, "$");
        visitor.Errors.Should().BeEmpty();
    }

    [SkippableFact]
    public async Task A_halt_shows_its_exit_code_and_restart_boots_again()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Enter("exit 42");
        await Expect(visitor.Status).ToHaveTextAsync("Halted with exit code 42");
        await visitor.Button("Restart").ClickAsync();

        await visitor.Sees("$");
    }

    [SkippableFact]
    public async Task Five_kilobytes_are_pasted_whole()
    {
        await using var visitor = await site.VisitShell();
        var lines = Enumerable.Range(0, 100).Select(number => $"{number:D49}\r\n");

        await visitor.Enter("cat > /tmp/paste");
        await visitor.Paste(string.Concat(lines));
        await visitor.Press("Control+d");
        await visitor.Enter("clear; echo $(wc -c < /tmp/paste); tail -n 1 /tmp/paste");

        await visitor.Sees("5000", $"{99:D49}", "$");
    }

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
    public async Task An_idle_guest_leaves_the_worker_with_nothing_scheduled()
    {
        await using var visitor = await site.VisitShell();
        const string CountTurns = """
            async () => {
              const pause = self.setTimeout.bind(self);
              const post = MessagePort.prototype.postMessage;
              let turns = 0;
              MessagePort.prototype.postMessage = function (...message) { turns++; post.apply(this, message); };
              await new Promise((resolve) => pause(resolve, 300));
              return turns;
            }
            """;

        // The prompt can be drawn just before the guest falls asleep, so this waits for a quiet spell.
        var turns = new List<int>();
        while (turns.Count < 20 && !turns.Contains(0))
        {
            turns.Add(await visitor.Page.Workers.Single().EvaluateAsync<int>(CountTurns));
        }

        turns.Should().Contain(0);
    }
}
