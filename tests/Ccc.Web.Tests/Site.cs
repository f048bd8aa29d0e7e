using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.FileProviders;

namespace Ccc.Web.Tests;

/// <summary>The built site under a sub-path of a plain file server on loopback, and a Chromium to visit it.</summary>
public sealed class Site : IAsyncLifetime
{
    private const string SubPath = "/some/where";

    /// <summary>Turns a hang into a failure. No passing test comes near it.</summary>
    private const int TimeoutMilliseconds = 180_000;

    private WebApplication? _server;
    private IPlaywright? _playwright;
    private IBrowser? _browser;

    public static string Built { get; } = Repository.PathOf("artifacts", "site");

    public string Folder { get; init; } = Built;

    public string Url => $"{_server!.Urls.Single()}{SubPath}/";

    public static BrowserNewContextOptions Phone(int width, int height) =>
        new() { HasTouch = true, IsMobile = true, ViewportSize = new() { Width = width, Height = height } };

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? default);
        await (_server?.DisposeAsync() ?? default);
        _playwright?.Dispose();
    }

    /// <summary>A blank tab in a fresh profile. The first call starts everything, or skips the test.</summary>
    internal async Task<Visitor> NewVisitor(BrowserNewContextOptions? options = null)
    {
        _browser ??= await Start();
        var context = await _browser.NewContextAsync(options);
        context.SetDefaultTimeout(TimeoutMilliseconds);
        return new Visitor(await context.NewPageAsync(), Url);
    }

    internal async Task<Visitor> VisitShell(BrowserNewContextOptions? options = null)
    {
        var visitor = await NewVisitor(options);
        await visitor.Open();
        await visitor.Sees("$");
        return visitor;
    }

    private async Task<IBrowser> Start()
    {
        var chromium = Tool.Require("chromium", "chromium");
        Tool.Need(Directory.Exists(Folder), "Needs the built site: scripts/test-site.sh");

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore();
        _server = builder.Build();
        _server.UseFileServer(new FileServerOptions
        {
            RequestPath = SubPath,
            FileProvider = new PhysicalFileProvider(Folder),
            StaticFileOptions = { ServeUnknownFileTypes = true },
        });
        await _server.StartAsync();

        SetDefaultExpectTimeout(TimeoutMilliseconds);
        _playwright = await Playwright.CreateAsync();
        return await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium.Path });
    }
}

[CollectionDefinition(nameof(Site))]
public sealed class SharedSite : ICollectionFixture<Site>;
