using Microsoft.Playwright;

namespace HepBayes.TestSupport;

/// <summary>An installed Chromium, with none of its own traffic.</summary>
internal sealed class HeadlessBrowser(IPlaywright playwright, IBrowser browser) : IAsyncDisposable
{
    public static async Task<HeadlessBrowser> Start(string chromium)
    {
        var playwright = await Playwright.CreateAsync();
        string[] flags =
        [
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ];
        return new(
            playwright,
            await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = flags })
        );
    }

    /// <summary>The size of a laptop's screen, with storage and a cache of its own.</summary>
    public async Task<IPage> NewPage(float scale = 1)
    {
        var size = new ViewportSize { Width = 1366, Height = 768 };
        var page = await browser.NewPageAsync(new() { ViewportSize = size, DeviceScaleFactor = scale });
        page.SetDefaultTimeout(90_000);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}
