namespace Ccc.Web.Tests;

/// <summary>Small touch screens, upright and on their side.</summary>
[Collection(nameof(Site))]
public class PhoneTests(Site site)
{
    private static readonly LocatorAssertionsToBeInViewportOptions Wholly = new() { Ratio = 0.99f };

    [SkippableTheory]
    [InlineData(320, 568)]
    [InlineData(390, 844)]
    [InlineData(568, 320)]
    [InlineData(844, 390)]
    public async Task Text_is_readable_and_the_terminal_fits_and_follows_the_cursor(int width, int height)
    {
        await using var visitor = await site.VisitShell(Site.Phone(width, height));

        await visitor.Enter("seq 30");
        await visitor.Page.Keyboard.InsertTextAsync(new string('x', 70));
        await visitor.SeesRow($"$ {new string('x', 70)}");

        var size = await visitor.Rows.First.EvaluateAsync<double>("row => parseFloat(getComputedStyle(row).fontSize)");
        size.Should().BeGreaterThanOrEqualTo(12);
        await Expect(visitor.Terminal).ToBeInViewportAsync(Wholly);
        await Expect(visitor.Page.Locator("#cursor")).ToBeInViewportAsync(new() { Ratio = 0.9f });
        (await visitor.Page.EvaluateAsync<int>("document.documentElement.scrollWidth")).Should().Be(width);
    }

    [SkippableTheory]
    [InlineData(320, 568)]
    [InlineData(844, 390)]
    public async Task Snake_is_played_by_touch_with_all_of_it_in_view(int width, int height)
    {
        await using var visitor = await site.NewVisitor(Site.Phone(width, height));
        await visitor.Open("#snake");
        await Expect(visitor.Terminal).ToContainTextAsync("PRESS SPACE");

        await Expect(visitor.Terminal.GetByText("┘")).ToBeInViewportAsync(Wholly);
        await Expect(visitor.Button("Space")).ToBeInViewportAsync(Wholly);
        foreach (var button in await visitor.Page.Locator("button:visible").AllAsync())
        {
            var box = (await button.BoundingBoxAsync())!;
            Math.Min(box.Width, box.Height).Should().BeGreaterThanOrEqualTo(44, await button.InnerTextAsync());
        }

        await visitor.Button("Space").TapAsync();
        await Expect(visitor.Terminal).ToContainTextAsync("GAME OVER");
    }
}
