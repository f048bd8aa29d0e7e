using System.Text.RegularExpressions;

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
        await Expect(visitor.Page.Locator("[data-card]:visible dt")).ToContainTextAsync(["help", "man"]);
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
    [InlineData("restarting")]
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
            visitor.Page.Dialog += (_, warning) => warning.AcceptAsync();
            await visitor.Page.ReloadAsync();
        }
        else
        {
            await visitor.Button("Restart").ClickAsync();
            await visitor.Button("Discard").ClickAsync();
        }

        await visitor.Sees("$");
        await visitor.Enter("cat /etc/motd");
        await visitor.Sees("$ cat /etc/motd", Motd, "$");
        visitor.Errors.Should().BeEmpty();
    }

    [SkippableFact]
    public async Task A_halt_shows_its_exit_code_and_restart_asks_before_it_boots_again()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Enter("exit 42");
        await Expect(visitor.Status).ToHaveTextAsync("Halted with exit code 42");
        await visitor.Button("Restart").ClickAsync();
        await visitor.Button("Discard").ClickAsync();

        await visitor.Sees("$");
    }

    [SkippableFact]
    public async Task A_job_that_floods_the_screen_can_be_killed()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Enter("yes &");
        await visitor.SeesRow("y");

        await visitor.Press("Control+c");
        await visitor.Enter("kill %1; wait");

        await Expect(visitor.Rows.Nth(22)).ToContainTextAsync("Terminated");
        await Expect(visitor.Rows.Last).ToHaveTextAsync("$");
    }

    [SkippableFact]
    public async Task A_busy_guest_is_not_given_long_to_ask_for_each_key()
    {
        await using var visitor = await site.VisitShell();

        // The job lives for as long as eight keys take, in virtual time. At 100 ms a key that would be 0.8 s.
        await visitor.Paste("while :; do :; done &\nkill %1\nwait; clear; times\n");

        await Expect(visitor.Rows.Nth(1)).ToHaveTextAsync(new Regex(@"^0m0\.[0-2]"));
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
