namespace Ccc.Web.Tests;

/// <summary>Nothing that a visitor has made is lost without a question.</summary>
[Collection(nameof(Site))]
public class WorkTests(Site site)
{
    [SkippableTheory]
    [InlineData("hello", "notes: not an ELF file")]
    [InlineData("\u007fELF", "notes: truncated")]
    public async Task A_file_that_cannot_run_leaves_the_machine_alone(string content, string message)
    {
        await using var visitor = await AtWork();

        await visitor.Drop(("notes", System.Text.Encoding.ASCII.GetBytes(content)));

        await Expect(visitor.Notice).ToContainTextAsync(message);
        await ExpectWorkKept(visitor);
    }

    [SkippableFact]
    public async Task Choosing_the_shell_again_keeps_it()
    {
        await using var visitor = await AtWork();

        await visitor.Button("Shell").ClickAsync();

        await ExpectWorkKept(visitor);
    }

    [SkippableFact]
    public async Task The_shell_and_its_scrollback_wait_while_other_programs_run()
    {
        await using var visitor = await AtWork();
        await visitor.Enter("seq 30");
        await Expect(visitor.Scrollback).ToHaveCountAsync(9);

        await visitor.Button("Snake").ClickAsync();
        await Expect(visitor.Terminal).ToContainTextAsync("SCORE");
        await visitor.Run(TinyGuest.Echo);
        await Expect(visitor.Scrollback).ToHaveCountAsync(0);
        await visitor.Button("Shell").ClickAsync();

        await Expect(visitor.Scrollback).ToHaveCountAsync(9);
        await Expect(visitor.Row("$")).ToBeInViewportAsync();
        await ExpectWorkKept(visitor);
    }

    [SkippableFact]
    public async Task Spaces_typed_after_shift_tab_restart_nothing()
    {
        await using var visitor = await AtWork();

        await visitor.Press("Shift+Tab", "Space");
        await Expect(visitor.Question).ToContainTextAsync("will be lost");
        await visitor.Press("Space");

        await ExpectWorkKept(visitor);
    }

    [SkippableFact]
    public async Task A_program_that_was_typed_into_is_replaced_only_on_request()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run(TinyGuest.Echo);
        await visitor.Enter("work");
        var next = ("next.elf", TinyGuest.Elf(TinyGuest.Halt(7)));

        await visitor.Drop(next);
        await visitor.Button("Keep working").ClickAsync();
        await Expect(visitor.Field).ToBeFocusedAsync();
        await visitor.Enter("more");
        await visitor.Sees("work", "more");

        await visitor.Drop(next);
        await visitor.Button("Discard").ClickAsync();
        await Expect(visitor.Status).ToHaveTextAsync("Halted with exit code 7");
    }

    [SkippableFact]
    public async Task Leaving_warns_only_while_there_is_unsaved_work()
    {
        await using var visitor = await AtWork();
        var warnings = 0;
        visitor.Page.Dialog += (_, warning) =>
        {
            warnings++;
            warning.DismissAsync();
        };

        await visitor.Page.EvaluateAsync("location.reload()");
        await ExpectWorkKept(visitor);
        warnings.Should().Be(1);

        await visitor.SaveKeys();
        await visitor.Page.ReloadAsync();
        await visitor.Sees("$");
        warnings.Should().Be(1);
    }

    [SkippableFact]
    public async Task A_save_arrives_after_a_switch_of_program_and_leaves_out_later_keys_as_unsaved()
    {
        const string SaveTypeAndSwitch = """
            document.getElementById("download").click();
            document.getElementById("keyboard").dispatchEvent(
              new KeyboardEvent("keydown", { key: "Enter", bubbles: true, cancelable: true }));
            document.querySelector("[data-program=hello]").click();
            """;
        await using var visitor = await AtWork();

        var download =
            await visitor.Page.RunAndWaitForDownloadAsync(() => visitor.Page.EvaluateAsync(SaveTypeAndSwitch));

        (await File.ReadAllTextAsync(await download.PathAsync())).Should().StartWith("$ echo precious");
        var mayLeave =
            visitor.Page.EvaluateAsync<bool>("dispatchEvent(new Event('beforeunload', { cancelable: true }))");
        (await mayLeave).Should().BeFalse();
    }

    private static async Task ExpectWorkKept(Visitor visitor)
    {
        await Expect(visitor.Field).ToBeFocusedAsync();
        await visitor.Enter("clear; cat /tmp/work");
        await visitor.Sees("precious", "$");
        (await visitor.SaveKeys()).Text.Should().StartWith("$ echo precious > /tmp/work\n");
    }

    private async Task<Visitor> AtWork()
    {
        var visitor = await site.VisitShell();
        await visitor.Enter("echo precious > /tmp/work");
        await visitor.Sees("$ echo precious > /tmp/work", "$");
        return visitor;
    }
}
