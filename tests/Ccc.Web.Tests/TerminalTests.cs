using Ccc.Cli.Tests;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Web.Tests;

/// <summary>The keyboard, the screen and the scrollback.</summary>
[Collection(nameof(Site))]
public class TerminalTests(Site site)
{
    /// <summary>Echoes keys, with each control character as its letter: Ctrl+A as A, and Esc as [.</summary>
    internal static uint[] ShowKeys =>
    [
        Lui(T0, Guests.Uart),
        Lbu(T1, T0, 5), Andi(T1, T1, 1), Beqz(T1, -2),
        Lbu(T1, T0, 0), Andi(T2, T1, 0x60), Beqz(T2, 2), Jump(2), Addi(T1, T1, '@'), Sb(T1, T0, 0), Jump(-9),
    ];

    [SkippableFact]
    public async Task Named_keys_send_their_sequences_and_shortcuts_stay_with_the_browser()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run(ShowKeys);

        await visitor.Press("Enter", "Tab", "Escape", "Control+a", "Control+z");
        await visitor.Press("Alt+x", "Meta+x", "Control+Shift+X", "-");
        await visitor.Press("ArrowUp", "ArrowDown", "ArrowRight", "ArrowLeft", "Home", "End", "Delete");

        await visitor.Sees("JI[AZ-[[A[[B[[C[[D[[H[[F[[3~");
    }

    [SkippableFact]
    public async Task Backspace_erases_at_the_prompt()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Press("a", "b", "Backspace", "c");

        await visitor.Sees("$ ac");
    }

    [SkippableFact]
    public async Task Composed_text_is_sent_once_when_it_is_committed()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run(TinyGuest.Echo);

        await visitor.Compose("kan");
        await visitor.Page.Keyboard.InsertTextAsync("漢");
        await visitor.Page.Keyboard.InsertTextAsync("é");

        await visitor.Sees("漢é");
    }

    [SkippableTheory]
    [InlineData("the key")]
    [InlineData("the button")]
    public async Task A_word_still_being_composed_goes_in_before_tab(string tab)
    {
        await using var visitor = await site.VisitShell(Site.Phone(390, 844));
        await visitor.Page.Keyboard.InsertTextAsync("cat /etc/");

        await visitor.Compose("mo");
        await (tab == "the key" ? visitor.Press("Tab") : visitor.Button("Tab").TapAsync());

        await visitor.Sees("$ cat /etc/motd");
        await Expect(visitor.Field).ToBeFocusedAsync();
    }

    [SkippableTheory]
    [InlineData("the wheel")]
    [InlineData("Shift+PageUp")]
    public async Task Earlier_lines_are_reached_with(string means)
    {
        await using var visitor = await site.VisitShell();
        await visitor.Enter("seq 100");
        await visitor.Sees([.. Numbers(78, 100), "$"]);
        await Expect(visitor.Scrollback).ToHaveTextAsync(["$ seq 100", .. Numbers(1, 77)]);
        var earlier = visitor.Scrollback.Nth(70);
        await Expect(earlier).Not.ToBeInViewportAsync();

        await visitor.Terminal.HoverAsync();
        await (means == "the wheel" ? visitor.Page.Mouse.WheelAsync(0, -300) : visitor.Press(means));
        await Expect(earlier).ToBeInViewportAsync();

        await visitor.Press("x");
        await Expect(visitor.Row("$ x")).ToBeInViewportAsync();
    }

    [SkippableFact]
    public async Task The_scrollback_keeps_a_thousand_rows_until_the_guest_erases_them()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Enter("seq 1100");
        await Expect(visitor.Scrollback).ToHaveTextAsync(Numbers(78, 1077));
        await Expect(visitor.Row("$")).ToBeInViewportAsync();
        await visitor.Enter(@"printf '\033[3J'");

        await Expect(visitor.Scrollback).ToHaveCountAsync(0);
    }

    [SkippableFact]
    public async Task Output_leaves_a_reader_of_the_scrollback_in_place()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Enter("seq 100; while sleep 0.1; do echo more; done");
        await visitor.SeesRow("more");

        await visitor.Press([.. Enumerable.Repeat("Shift+PageUp", 40)]);
        await Expect(visitor.Scrollback.Nth(await visitor.Scrollback.CountAsync() + 1)).ToBeAttachedAsync();

        await Expect(visitor.Scrollback.First).ToBeInViewportAsync();
    }

    [SkippableFact]
    public async Task Markup_from_the_guest_stays_text()
    {
        const string Markup = "<img src=x onerror=alert(1)><b>&amp;</b></div>";
        await using var visitor = await site.VisitShell();
        await visitor.Run(TinyGuest.Echo);

        await visitor.Paste(Markup);

        await visitor.Sees(Markup);
        await Expect(visitor.Terminal.Locator("img, b")).ToHaveCountAsync(0);
    }

    [SkippableFact]
    public async Task Colours_show_and_wide_characters_keep_the_grid()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run(TinyGuest.Echo);

        await visitor.Page.Keyboard.InsertTextAsync(
            "\e[38;2;1;2;3;48;5;196mtrue\e[m漢─\e[1mA\e[m\n1234567\e[1mB\e[m\e[80GZ");

        var coloured = visitor.Terminal.GetByText("true");
        await Expect(coloured).ToHaveCSSAsync("color", "rgb(1, 2, 3)");
        await Expect(coloured).ToHaveCSSAsync("background-color", "rgb(255, 0, 0)");
        var (above, below) = (await Box("A"), await Box("B"));
        above.X.Should().BeApproximately(below.X, 0.1f);
        var (last, terminal) = (await Box("Z"), (await visitor.Terminal.BoundingBoxAsync())!);
        (last.X + last.Width).Should().BeLessThan(terminal.X + terminal.Width);

        async Task<LocatorBoundingBoxResult> Box(string text) =>
            (await visitor.Terminal.GetByText(text).BoundingBoxAsync())!;
    }

    [SkippableFact]
    public async Task Selected_text_is_copied_and_typing_then_goes_on()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run(ShowKeys);
        await visitor.Paste("word");

        await visitor.Terminal.GetByText("word").DblClickAsync();
        await visitor.Press("ControlOrMeta+c", "-", "ControlOrMeta+v");

        await visitor.Sees("word-word");
    }

    [SkippableTheory]
    [InlineData("Shift+Tab")]
    [InlineData("Control+]")]
    public async Task A_keyboard_user_can_leave_and_come_back(string key)
    {
        await using var visitor = await site.VisitShell();

        await visitor.Press(key);
        await Expect(visitor.Button("Restart")).ToBeFocusedAsync();
        await visitor.Press("Tab", "x");

        await visitor.Sees("$ x");
        await Expect(visitor.Page.Locator("#leave")).ToContainTextAsync(key.Replace("Control", "Ctrl"));
    }

    [SkippableFact]
    public async Task On_a_touch_screen_a_tap_focuses_a_field_and_buttons_give_the_missing_keys()
    {
        await using var visitor = await site.VisitShell(Site.Phone(360, 740));
        await visitor.Run(ShowKeys);
        await visitor.Page.Locator("h1").TapAsync();

        await visitor.Terminal.TapAsync();
        await visitor.Button("Esc").TapAsync();
        await visitor.Button("Up").TapAsync();
        await visitor.Button("Ctrl").TapAsync();
        await visitor.Page.Keyboard.InsertTextAsync("c");
        await visitor.Page.Keyboard.InsertTextAsync("c");

        await visitor.Sees("[[[ACc");
        await Expect(visitor.Field).ToBeFocusedAsync();
        (await visitor.Page.EvaluateAsync<int>("document.documentElement.scrollWidth")).Should().Be(360);
    }

    [SkippableTheory]
    [InlineData(ColorScheme.Light)]
    [InlineData(ColorScheme.Dark)]
    public async Task Axe_finds_no_fault(ColorScheme scheme)
    {
        var axe = Repository.PathOf("node_modules", "axe-core", "axe.min.js");
        Tool.Need(File.Exists(axe), "Needs axe-core: npm ci");
        await using var visitor = await site.VisitShell(new() { ColorScheme = scheme });
        await visitor.Page.AddScriptTagAsync(new() { Path = axe });

        await Audit();
        await visitor.Button("Hello").ClickAsync();
        await Expect(visitor.Report).ToBeVisibleAsync();
        await Audit();
        await visitor.Run(TinyGuest.Echo);
        await visitor.Enter("work");
        await visitor.Drop(("empty", []));
        await Expect(visitor.Notice).ToBeVisibleAsync();
        await Audit();
        await visitor.Button("Restart").ClickAsync();
        await Expect(visitor.Question).ToBeVisibleAsync();
        await Audit();
        await visitor.Button("Keep working").ClickAsync();
        await visitor.Page.RouteAsync("**/snake.elf", route => route.AbortAsync());
        await visitor.Button("Snake").ClickAsync();
        await Expect(visitor.Alert).ToBeVisibleAsync();
        await Audit();

        async Task Audit() => (await visitor.Page.EvaluateAsync<string[]>(
            "async () => (await axe.run()).violations.map((fault) => `${fault.id}: ${fault.nodes[0].html}`)"))
            .Should().BeEmpty();
    }

    private static string[] Numbers(int first, int last) =>
        [.. Enumerable.Range(first, last - first + 1).Select(number => $"{number}")];
}
