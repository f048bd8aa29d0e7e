namespace Ccc.Web.Tests;

[Collection(nameof(Site))]
public class PasteTests(Site site)
{
    /// <summary>The browser's own menu is out of reach. It offers Paste if it opens over a field.</summary>
    private const string NoteMenu = """
        addEventListener("contextmenu", (event) => {
          document.body.dataset.menuOver = document.elementFromPoint(event.x, event.y).localName;
        })
        """;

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
    public async Task Tabs_in_a_here_document_arrive_as_pasted()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Paste("cat > /tmp/tabs <<END\na\tb\tc\nEND\n");
        await visitor.Enter(@"clear; tr '\t' - < /tmp/tabs");

        await visitor.Sees("a-b-c", "$");
    }

    [SkippableTheory]
    [InlineData("", ">aIb[201~c")]
    [InlineData("\e[?2004h", ">[[200~aIb[201~c[[201~")]
    public async Task Another_guest_gets_brackets_only_if_it_asks_and_no_control_keys(string asks, string text)
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run([.. TinyGuest.Print(asks + ">"), .. TerminalTests.ShowKeys]);
        await visitor.Sees(">");

        await visitor.Paste("a\tb\e[201~\u0003c");

        await visitor.Sees(text);
    }

    [SkippableTheory]
    [InlineData("sleep 1000", 4_500)]
    [InlineData("yes > /dev/null", 90_000)]
    public async Task Control_c_gets_past_the_rest_of_a_paste(string command, int length)
    {
        await using var visitor = await site.VisitShell();
        var rest = string.Concat(Enumerable.Repeat("# comment\n", length / 10));

        await visitor.Paste($"{command}\n{rest}");
        await Expect(visitor.Terminal).ToContainTextAsync("# comment");
        await visitor.Press("Control+c");
        await visitor.Enter("clear; echo back");

        await visitor.Sees("back", "$");
    }

    [SkippableTheory]
    [InlineData("a right click")]
    [InlineData("a long press")]
    public async Task The_browsers_menu_can_paste_after(string gesture)
    {
        var isTouch = gesture == "a long press";
        await using var visitor = await site.VisitShell(isTouch ? Site.Phone(390, 844) : null);
        await visitor.Copy("pasted");
        await visitor.Page.Locator("h1").ClickAsync();
        await visitor.Page.EvaluateAsync(NoteMenu);

        await (isTouch ? Hold(visitor) : visitor.Terminal.ClickAsync(new() { Button = MouseButton.Right }));
        await Expect(visitor.Page.Locator("body")).ToHaveAttributeAsync("data-menu-over", "textarea");
        await visitor.DevTools("Input.dispatchKeyEvent", new() { ["type"] = "keyDown", ["commands"] = PasteCommand });

        await visitor.Sees("$ pasted");
    }

    [SkippableFact]
    public async Task A_right_click_on_a_selection_is_left_to_copy_it()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run([.. TinyGuest.Print("word"), .. TinyGuest.SleepForEver]);
        await visitor.Page.EvaluateAsync(NoteMenu);

        await visitor.Terminal.GetByText("word").DblClickAsync();
        await visitor.Terminal.GetByText("word").ClickAsync(new() { Button = MouseButton.Right });

        await Expect(visitor.Page.Locator("body")).ToHaveAttributeAsync("data-menu-over", "span");
    }

    [SkippableFact]
    public async Task An_oversized_paste_is_refused_with_a_notice()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Paste(new string('x', 100_001));

        await Expect(visitor.Notice).ToContainTextAsync("the limit is 100000 characters");
        await visitor.Sees("$");
    }

    private static string[] PasteCommand => ["paste"];

    /// <summary>Puts a finger in the middle of the terminal, and leaves it there.</summary>
    private static async Task Hold(Visitor visitor)
    {
        var box = (await visitor.Terminal.BoundingBoxAsync())!;
        var (x, y) = ((int)(box.X + (box.Width / 2)), (int)(box.Y + (box.Height / 2)));

        // Only touches that are made from the mouse become a long press in a desktop's Chromium.
        await visitor.DevTools("Emulation.setEmitTouchEventsForMouse", new() { ["enabled"] = true });
        await visitor.DevTools(
            "Input.emulateTouchFromMouseEvent",
            new() { ["type"] = "mousePressed", ["button"] = "left", ["x"] = x, ["y"] = y });
    }
}
