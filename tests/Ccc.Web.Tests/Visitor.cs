using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace Ccc.Web.Tests;

/// <summary>One tab, with what a person does in it. Every expectation waits until it is met.</summary>
internal sealed class Visitor : IAsyncDisposable
{
    private readonly string _url;
    private ICDPSession? _devTools;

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

    public ILocator Scrollback => Page.Locator("#scrollback > div");

    public ILocator Field => Page.GetByRole(AriaRole.Textbox);

    public ILocator Notice => Page.Locator("#notice");

    public ILocator Report => Page.Locator("#report-text");

    public ILocator Question => Page.GetByRole(AriaRole.Dialog);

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

    /// <summary>Somewhere on the screen there is a row with just this text.</summary>
    public Task SeesRow(string text) => Expect(Row(text).Last).ToBeAttachedAsync();

    public ILocator Row(string text) => Rows.Filter(new() { HasTextRegex = new($"^{Regex.Escape(text)} ?$") });

    public async Task Copy(string text)
    {
        await Page.Context.GrantPermissionsAsync(["clipboard-read", "clipboard-write"]);
        await Page.EvaluateAsync("text => navigator.clipboard.writeText(text)", text);
    }

    /// <summary>Pastes through the real clipboard.</summary>
    public async Task Paste(string text)
    {
        await Copy(text);
        await Press("ControlOrMeta+v");
    }

    /// <summary>Has an input method hold this text, unfinished.</summary>
    public Task Compose(string text) => DevTools(
        "Input.imeSetComposition",
        new() { ["text"] = text, ["selectionStart"] = text.Length, ["selectionEnd"] = text.Length });

    public async Task DevTools(string method, Dictionary<string, object> arguments)
    {
        _devTools ??= await Page.Context.NewCDPSessionAsync(Page);
        await _devTools.SendAsync(method, arguments);
    }

    public async Task Drop(params (string Name, byte[] Bytes)[] files)
    {
        const string Script = """
            (files) => {
              const transfer = new DataTransfer();
              for (const [name, base64] of files) {
                transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
              }
              return transfer;
            }
            """;
        var encoded = Array.ConvertAll(files, file => new[] { file.Name, Convert.ToBase64String(file.Bytes) });
        var dataTransfer = await Page.EvaluateHandleAsync(Script, encoded);
        await Terminal.DispatchEventAsync("drop", new { dataTransfer });
    }

    public async Task Run(params uint[] code)
    {
        await Drop(("mine.elf", TinyGuest.Elf(code)));
        await Expect(Status).ToHaveTextAsync("Running mine.elf");
    }

    public async Task<(string Name, string Text)> SaveKeys()
    {
        var download = await Page.RunAndWaitForDownloadAsync(() => Button("Save .keys").ClickAsync());
        return (download.SuggestedFilename, await File.ReadAllTextAsync(await download.PathAsync()));
    }

    public ValueTask DisposeAsync() => Page.Context.DisposeAsync();
}
