namespace Ccc.Web.Tests;

/// <summary>Saves pictures of the built site under artifacts/screenshots, for judging its look.</summary>
internal static class Screenshots
{
    public static async Task Take()
    {
        var site = new Site();
        await Take(site, Site.Phone(320, 568));
        await Take(site, Site.Phone(390, 844));
        await Take(site, Site.Phone(844, 390));
        await Take(site, new() { ViewportSize = new() { Width = 1280, Height = 800 } });
        await site.DisposeAsync();
    }

    private static async Task Take(Site site, BrowserNewContextOptions window)
    {
        var width = window.ViewportSize!.Width;
        await using var visitor = await site.VisitShell(window);
        await visitor.Enter("man ls; ls /bin; cat /etc/motd");
        await Shoot("shell", visitor.Terminal, "phase 3");
        await visitor.Button("Restart").ClickAsync();
        await Shoot("question", visitor.Question, "lost");
        await visitor.Button("Keep working").ClickAsync();
        await visitor.Button("Snake").ClickAsync();
        await Shoot("snake", visitor.Terminal, "PRESS SPACE");
        await visitor.Button("Hello").ClickAsync();
        await Shoot("hello", visitor.Report, "ecall");
        await visitor.Drop(("bad.elf", TinyGuest.Elf(TinyGuest.Print("hi"), [0])));
        await Expect(visitor.Status).ToContainTextAsync("Trapped");
        await visitor.Drop(("notes.txt", [0]));
        await Shoot("errors", visitor.Notice, "notes.txt");

        async Task Shoot(string name, ILocator part, string awaited)
        {
            await Expect(part).ToContainTextAsync(awaited);
            foreach (var scheme in new[] { ColorScheme.Light, ColorScheme.Dark })
            {
                var path = Repository.PathOf("artifacts", "screenshots", $"{name}-{scheme}-{width}.png");
                await visitor.Page.EmulateMediaAsync(new() { ColorScheme = scheme });
                await visitor.Page.ScreenshotAsync(new() { Path = path });
            }
        }
    }
}
