using System.Text;
using HepBayes.Reporting.Charts;
using HepBayes.Reporting.Html;
using Microsoft.Playwright;

namespace HepBayes.Reporting.Tests.Html;

/// <summary>
/// The report as a reader meets it. One browser serves all the checks, because starting it is most of the cost.
/// </summary>
public sealed class BrowserTests
{
    private const int PrintedWidth = 680;

    [Fact]
    public async Task The_report_works_offline_on_a_desktop_a_phone_and_paper()
    {
        var chromium = Needs.Program("chromium");
        Needs.That(Figure.Unavailable is null, "No font is installed.");
        using var scratch = new Scratch();
        var address = new Uri(
            ReportWriter.Write(PageExamples.Page(scratch.Folder), new(scratch.Folder)).Path
        ).AbsoluteUri;
        Directory.Delete(scratch.Path(ReportWriter.PlotsFolder), recursive: true);
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                ],
            }
        );
        var page = await browser.NewPageAsync(new() { Offline = true });
        var (requests, errors) = (new List<string>(), new List<string>());
        page.Request += (_, request) => requests.Add(request.Url);
        page.PageError += (_, error) => errors.Add(error);
        page.Console += (_, message) => errors.Add(message.Text);

        await page.GotoAsync(address);

        await ShowsEverythingInOrder(page);
        await FitsAPhoneAndPaper(page);
        await Filters(page);
        Assert.Equal([address], requests.Where(url => !url.StartsWith("data:", StringComparison.Ordinal)));
        Assert.Empty(errors);
    }

    private static async Task ShowsEverythingInOrder(IPage page)
    {
        Assert.Contains(PageExamples.Hostile, await page.Locator(".description").InnerTextAsync());
        Assert.False(await page.EvaluateAsync<bool>("'injected' in window"));
        Assert.Contains("新发病例", await page.Locator("th.number").AllInnerTextsAsync());
        Assert.Equal("R0", await page.Locator(".headlines dt").First.InnerTextAsync());
        Assert.Equal(
            ["Comparison", "The fit", "The model", "Traces and histograms", "Diagnostics", "Methods"],
            await page.Locator("h2").AllInnerTextsAsync()
        );
        Assert.Equal(
            9,
            await page.EvaluateAsync<int>("[...document.images].filter(image => image.naturalWidth > 0).length")
        );
        Assert.True(
            await page.EvaluateAsync<bool>(
                "[...document.links].every(link => document.getElementById(link.hash.slice(1)))"
            )
        );
    }

    private static async Task FitsAPhoneAndPaper(IPage page)
    {
        await page.SetViewportSizeAsync(375, 700);
        Assert.InRange(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 1, 375);

        await page.SetViewportSizeAsync(PrintedWidth, 900);
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        Assert.InRange(await page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 1, PrintedWidth);
        var pdf = Encoding.Latin1.GetString(await page.PdfAsync(new() { Format = "A4" }));
        Assert.InRange(pdf.Split("/Type /Page\n").Length - 1, 3, 8);
        await page.EmulateMediaAsync(new() { Media = Media.Screen });
    }

    private static async Task Filters(IPage page)
    {
        var shown = page.Locator("article:visible");
        await page.GetByLabel("Find").FillAsync("TRANSMISSION");
        Assert.StartsWith("beta", await shown.InnerTextAsync());
        await page.GetByLabel("Find").FillAsync("传播");
        Assert.StartsWith("传播率", await shown.InnerTextAsync());
        await page.GetByLabel("Find").FillAsync("");
        await page.Locator("[name=kind]").SelectOptionAsync("Parameter");
        Assert.Equal(2, await shown.CountAsync());
        Assert.Equal("2 of 3 shown", await page.Locator("output").InnerTextAsync());
        await page.Locator("[name=plot]").SelectOptionAsync("trace");
        Assert.Equal(2, await page.Locator("article img:visible").CountAsync());
    }
}
