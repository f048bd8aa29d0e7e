using System.Collections.Concurrent;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Web.Tests;

/// <summary>One tab, with what a person does in it. Every expectation waits until it is met.</summary>
internal sealed class Visitor : IAsyncDisposable
{
    private readonly string _url;

    public Visitor(IPage page, string url)
    {
        (Page, _url) = (page, url);
        page.PageError += (_, error) => Errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                Errors.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    public ConcurrentQueue<string> Errors { get; } = [];

    public ILocator Terminal => Page.Locator("#terminal");

    public ILocator Rows => Page.Locator("#rows > div");

    public ILocator Status => Page.Locator("#status");

    public ILocator Card => Page.Locator("[data-card]:visible h2");

    public ILocator Alert => Page.GetByRole(AriaRole.Alert);

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public Task Open(string fragment = "") => Page.GotoAsync(_url + fragment);

    public async Task Press(params string[] keys)
    {
        foreach (var key in keys)
        {
            await Page.Keyboard.PressAsync(key);
        }
    }

    public Task Enter(string line) => Page.Keyboard.TypeAsync(line + "\n");

    /// <summary>The screen holds these rows from the top, and nothing below them.</summary>
    public Task Sees(params string[] rows) =>
        Expect(Rows).ToHaveTextAsync([.. rows, .. Enumerable.Repeat("", 24 - rows.Length)]);

    /// <summary>Pastes through the real clipboard.</summary>
    public async Task Paste(string text)
    {
        await Page.Context.GrantPermissionsAsync(["clipboard-read", "clipboard-write"]);
        await Page.EvaluateAsync("text => navigator.clipboard.writeText(text)", text);
        await Press("ControlOrMeta+v");
    }

    public async Task Drop(string name, byte[] bytes)
    {
        const string Script = """
            ([name, base64]) => {
              const transfer = new DataTransfer();
              transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
              return transfer;
            }
            """;
        var dataTransfer = await Page.EvaluateHandleAsync(Script, new[] { name, Convert.ToBase64String(bytes) });
        await Terminal.DispatchEventAsync("drop", new { dataTransfer });
    }

    public async Task Run(params uint[] code)
    {
        await Drop("mine.elf", new ElfBuilder().Text(code).Build().Bytes.ToArray());
        await Expect(Status).ToHaveTextAsync("Running mine.elf");
    }

    public async Task<(string Name, string Text)> SaveKeys()
    {
        var download = await Page.RunAndWaitForDownloadAsync(() => Button("Save .keys").ClickAsync());
        return (download.SuggestedFilename, await File.ReadAllTextAsync(await download.PathAsync()));
    }

    public ValueTask DisposeAsync() => Page.Context.DisposeAsync();
}
