using Ccc.Cli.Tests;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Web.Tests;

/// <summary>The keyboard and the screen, tried on guests that only echo.</summary>
[Collection(nameof(Site))]
public class TerminalTests(Site site)
{
    /// <summary>Echoes keys, with each control character as its letter: Ctrl+A as A, and Esc as [.</summary>
    private static readonly uint[] s_showKeys =
    [
        Lui(T0, Guests.Uart),
        Lbu(T1, T0, 5), Andi(T1, T1, 1), Beqz(T1, -2),
        Lbu(T1, T0, 0), Andi(T2, T1, 0x60), Beqz(T2, 2), Jump(2), Addi(T1, T1, '@'), Sb(T1, T0, 0), Jump(-9),
    ];

    [SkippableFact]
    public async Task Named_keys_send_their_sequences_and_shortcuts_stay_with_the_browser()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run(s_showKeys);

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
        var devTools = await visitor.Page.Context.NewCDPSessionAsync(visitor.Page);

        await devTools.SendAsync(
            "Input.imeSetComposition", new() { ["text"] = "kan", ["selectionStart"] = 3, ["selectionEnd"] = 3 });
        await visitor.Page.Keyboard.InsertTextAsync("漢");
        await visitor.Page.Keyboard.InsertTextAsync("é");

        await visitor.Sees("漢é");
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

        await visitor.Paste("\e[38;2;1;2;3;48;5;196mtrue\e[m漢─\e[1mA\e[m\n1234567\e[1mB\e[m\e[80GZ");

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
        await visitor.Run(s_showKeys);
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
        var phone = new BrowserNewContextOptions
        {
            HasTouch = true,
            IsMobile = true,
            ViewportSize = new() { Width = 360, Height = 740 },
        };
        await using var visitor = await site.VisitShell(phone);
        await visitor.Run(s_showKeys);
        await visitor.Page.Locator("h1").TapAsync();

        await visitor.Terminal.TapAsync();
        await visitor.Button("Esc").TapAsync();
        await visitor.Button("Up").TapAsync();
        await visitor.Button("Ctrl").TapAsync();
        await visitor.Page.Keyboard.InsertTextAsync("c");
        await visitor.Page.Keyboard.InsertTextAsync("c");

        await visitor.Sees("[[[ACc");
        await Expect(visitor.Page.GetByRole(AriaRole.Textbox)).ToBeFocusedAsync();
        (await visitor.Page.EvaluateAsync<int>("document.documentElement.scrollWidth")).Should().Be(360);
    }

    [SkippableFact]
    public async Task An_oversized_paste_is_refused_with_a_notice()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Paste(new string('x', 100_001));

        await Expect(visitor.Page.Locator("#notice")).ToContainTextAsync("the limit is 100000 characters");
        await visitor.Sees("$");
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
        await Expect(visitor.Page.Locator("#trace")).ToBeVisibleAsync();
        await Audit();
        await visitor.Drop("empty", []);
        await Expect(visitor.Alert).ToBeVisibleAsync();
        await Audit();

        async Task Audit() => (await visitor.Page.EvaluateAsync<string[]>(
            "async () => (await axe.run()).violations.map((fault) => `${fault.id}: ${fault.nodes[0].html}`)"))
            .Should().BeEmpty();
    }
}
