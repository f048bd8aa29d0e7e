using Ccc.Testing.Reports;
using Ccc.Testing.Suites;

namespace Ccc.Web.Tests;

/// <summary>The page that <c>ccc test --html</c> writes, opened from a file under its own content policy.</summary>
[Collection(nameof(Site))]
public class ReportPageTests(Site site)
{
    [SkippableFact]
    public async Task The_filter_keeps_what_holds_its_text_and_a_link_unfolds_its_test()
    {
        using var folder = new TempFolder();
        var report = HtmlReport.Write(
        [
            new TestResult("one.keys", Outcome.Failed, "one.keys:1: <b>Panic</b>"),
            new TestResult("two.keys", Outcome.Failed, "two.keys:1: slow"),
            new TestResult("three.keys", Outcome.Passed),
        ]);
        await using var visitor = await site.NewVisitor();
        var page = visitor.Page;
        var tests = page.Locator("[id^=test-]:visible code");
        await page.GotoAsync(new Uri(folder.Write("report.html", report)).AbsoluteUri);
        await tests.First.ClickAsync();
        await Expect(page.Locator("#test-1 p")).ToBeHiddenAsync();

        await page.GetByLabel("Filter").FillAsync("<b>panic");
        await page.GetByRole(AriaRole.Link).ClickAsync();

        await Expect(tests).ToHaveTextAsync(["one.keys"]);
        await Expect(page.Locator("output")).ToHaveTextAsync("1 test matches");
        await Expect(page.Locator("#test-1 p")).ToBeVisibleAsync();
        await page.GetByLabel("Filter").FillAsync("");
        await Expect(tests).ToHaveCountAsync(3);
        visitor.Errors.Should().BeEmpty();
    }
}
