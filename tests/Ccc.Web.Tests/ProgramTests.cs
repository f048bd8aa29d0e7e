using System.IO.Compression;
using System.Security.Cryptography;

namespace Ccc.Web.Tests;

/// <summary>Choosing, fetching and refusing programs.</summary>
[Collection(nameof(Site))]
public class ProgramTests(Site site)
{
    private const string Disk = "**/disk.sparse.gz";
    private const string Assemblies = "**/assemblies.bin";
    private const string Kernel = "**/kernel.elf";

    [SkippableFact]
    public async Task Snake_starts_and_moves_and_has_its_own_card()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Button("Snake").ClickAsync();
        await Expect(visitor.Card).ToHaveTextAsync("Snake");
        await Expect(visitor.Terminal).ToContainTextAsync("PRESS SPACE");
        await Expect(visitor.Page.Locator("#cursor")).ToBeHiddenAsync();
        await visitor.Press("Space");

        // Left alone, it crosses the first food and then runs into the wall.
        await Expect(visitor.Terminal).ToContainTextAsync("GAME OVER");
        await Expect(visitor.Terminal).ToContainTextAsync("SCORE: 1");
    }

    [SkippableFact]
    public async Task Hello_halts_and_opens_its_trace()
    {
        await using var visitor = await site.NewVisitor();

        await visitor.Open("#hello");

        await visitor.Sees("hello world");
        await Expect(visitor.Status).ToHaveTextAsync("Halted with exit code 0");
        await Expect(visitor.Report).ToContainTextAsync("[U] ecall");
        await Expect(visitor.Report).ToBeInViewportAsync(new() { Ratio = 0.9f });
    }

    [SkippableFact]
    public async Task Back_and_forward_go_through_the_programs()
    {
        await using var visitor = await site.VisitShell();
        foreach (var program in new[] { "Snake", "Hello", "Shell", "Shell" })
        {
            await visitor.Button(program).ClickAsync();
        }

        await visitor.Page.GoBackAsync();
        await Expect(visitor.Card).ToHaveTextAsync("Hello");
        await visitor.Sees("hello world");

        await visitor.Page.GoForwardAsync();
        await visitor.Sees("$");
    }

    [SkippableFact]
    public async Task The_program_and_the_disk_are_requested_together_while_progress_shows()
    {
        await using var visitor = await site.NewVisitor();
        var (kernel, disk) = (new TaskCompletionSource<IRoute>(), new TaskCompletionSource<IRoute>());
        await visitor.Page.RouteAsync(Kernel, kernel.SetResult);
        await visitor.Page.RouteAsync(Disk, disk.SetResult);

        await visitor.Open();
        var held = await Task.WhenAll(kernel.Task, disk.Task).WaitAsync(TimeSpan.FromMinutes(3));
        await Expect(visitor.Page.GetByRole(AriaRole.Progressbar)).ToBeVisibleAsync();
        await visitor.Enter("echo early");
        await Task.WhenAll(held.Select(route => route.ContinueAsync()));

        await visitor.Sees("$ echo early", "early", "$");
        await Expect(visitor.Page.GetByRole(AriaRole.Progressbar)).ToBeHiddenAsync();
        visitor.Errors.Should().BeEmpty();
    }

    [SkippableFact]
    public async Task Only_the_last_of_many_quick_switches_runs()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Page.EvaluateAsync("""
            async () => {
              for (let turn = 0; turn <= 30; turn++) {
                document.querySelectorAll("[data-program]")[turn % 3].click();
                await new Promise((resolve) => setTimeout(resolve, turn));
              }
            }
            """);
        await visitor.Enter("echo ok");

        await visitor.Sees("$ echo ok", "ok", "$");
        await Expect(visitor.Report).ToBeHiddenAsync();
        visitor.Errors.Should().BeEmpty();
    }

    [SkippableTheory]
    [InlineData(Disk, 404, "guest/disk.sparse.gz: could not be fetched (HTTP 404)")]
    [InlineData(Disk, 200, "the disk: ")]
    [InlineData(Kernel, 200, "not an ELF")]
    [InlineData("**/dotnet.native.wasm", 404, "The emulator did not load")]
    [InlineData(Assemblies, 404, "The emulator did not load")]
    [InlineData(Assemblies, 200, "The emulator did not load")]
    [InlineData("**/System.Private.CoreLib.wasm", 500, "The emulator did not load")]
    [InlineData("**/System.Private.CoreLib.wasm", 200, "The emulator did not load")]
    [InlineData("**/dotnet.native.wasm", 200, "The emulator did not load")]
    [InlineData("**/dotnet.runtime.js", 404, "The emulator did not load")]
    [InlineData("**/dotnet.js", 404, "The emulator did not load")]
    [InlineData("**/worker.js", 404, "worker.js did not load")]
    public async Task A_missing_or_invalid_file_is_reported_and_can_be_retried(string file, int status, string message)
    {
        await using var visitor = await site.NewVisitor();
        await visitor.Page.Context.RouteAsync(file, route => route.FulfillAsync(new() { Status = status, Body = "?" }));

        await visitor.Open();
        await Expect(visitor.Alert).ToContainTextAsync(message);
        await visitor.Page.Context.UnrouteAllAsync();
        await visitor.Button("Try again").ClickAsync();

        await visitor.Sees("$");
    }

    [SkippableFact]
    public async Task A_download_that_breaks_off_is_reported_and_can_be_retried()
    {
        await using var visitor = await site.NewVisitor();
        await visitor.Page.Context.RouteAsync(Assemblies, route => route.AbortAsync());

        await visitor.Open();
        await Expect(visitor.Alert).ToContainTextAsync("The emulator did not load");
        await visitor.Page.Context.UnrouteAllAsync();
        await visitor.Button("Try again").ClickAsync();

        await visitor.Sees("$");
    }

    [SkippableFact]
    public async Task The_disk_that_the_page_unpacks_is_the_bundled_one()
    {
        const string Digest = """
            async () => {
              const { BUNDLED, load } = await import("./js/programs.js");
              const digest = await crypto.subtle.digest("SHA-256", (await load(BUNDLED[0])).disk.bytes);
              return btoa(String.fromCharCode(...new Uint8Array(digest)));
            }
            """;
        await using var visitor = await site.NewVisitor();
        await visitor.Open("#hello");

        var digest = await visitor.Page.EvaluateAsync<string>(Digest);

        digest.Should().Be(Convert.ToBase64String(SHA256.HashData(BundledSystem.Disk.Span)));
    }

    [SkippableFact]
    public async Task An_oversized_disk_is_refused()
    {
        await using var visitor = await site.NewVisitor();
        var huge = Gzip(new byte[65 << 20]);
        await visitor.Page.RouteAsync(Disk, route => route.FulfillAsync(new() { BodyBytes = huge }));

        await visitor.Open();

        await Expect(visitor.Alert).ToContainTextAsync("larger than the limit of 64 MiB");
    }

    [SkippableFact]
    public void The_whole_site_is_under_three_megabytes_gzipped()
    {
        Tool.Need(Directory.Exists(Site.Built), "Needs the built site: scripts/test-site.sh");

        GzippedSize().Should().BeInRange(500_000, 3_000_000);
    }

    internal static long GzippedSize() => Directory.GetFiles(Site.Built, "*", SearchOption.AllDirectories)
        .Sum(path => Gzip(File.ReadAllBytes(path)).Length);

    internal static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
