using System.CommandLine;
using System.Diagnostics;
using HepBayes.Benchmarks.Peers;
using HepBayes.Statistics;
using Microsoft.Playwright;
using static System.FormattableString;

namespace HepBayes.Benchmarks.Workbench;

/// <summary>Times the workbench in Chromium, from a user's action until the frame that answers it is painted.</summary>
internal static class WorkbenchCommand
{
    private const int Moves = 60;
    private const int Openings = 3;
    private const int MinDraws = 100_000;

    /// <summary>A frame's callbacks run before it is painted, and a timer that they set runs after.</summary>
    private const string Painted = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))";

    private const string TimeMove = $$"""
        async position => {
          const slider = document.querySelector('#sliders [name=beta1]');
          const redrawn = new Promise(done => document.querySelector('#solution').once('plotly_afterplot', done));
          const start = performance.now();
          slider.value = position;
          slider.dispatchEvent(new Event('input'));
          await redrawn;
          await {{Painted}};
          return performance.now() - start;
        }
        """;

    /// <summary>Until every plot that is in sight has been drawn.</summary>
    private const string TimeOpening = $$"""
        async () => {
          const inSight = () => [...document.querySelectorAll('#inspect-panes:not([hidden]) .plot')]
            .filter(plot => plot.getBoundingClientRect().top < innerHeight);
          const start = performance.now();
          document.querySelector('#runs a').click();
          do await {{Painted}};
          while (inSight().length < 3 || !inSight().every(plot => plot.querySelector('.trace')));
          return performance.now() - start;
        }
        """;

    public static Command Create()
    {
        var executable = new Option<FileInfo>("--hepbayes")
        {
            Description = "The command to time. Default: this checkout's.",
        };
        var chromium = new Option<string>("--chromium") { DefaultValueFactory = _ => "/usr/bin/chromium" };
        var picture = new Option<FileInfo>("--picture") { Description = "Only save the manual's screenshot, here." };
        var command = new Command("workbench", "Times a slider's redraw and the opening of a long run, in Chromium.")
        {
            executable,
            chromium,
            picture,
        };
        command.SetAction(
            async (given, _) =>
            {
                using var scratch = new Scratch();
                var hepbayes = given.GetValue(executable)?.FullName ?? HepBayesContender.Publish(scratch.Path("tool"));
                var folder = Directory.CreateDirectory(scratch.Path("served")).FullName;
                await using var browser = await HeadlessBrowser.Start(given.GetValue(chromium));
                if (given.GetValue(picture) is { } file)
                {
                    await SavePicture(hepbayes, folder, await browser.NewPage(scale: 1.5f), file.FullName);
                    return;
                }

                Console.WriteLine("| Action | Times | Median, ms | Slowest, ms |");
                Console.WriteLine("|---|---|---|---|");
                await TimeSlider(hepbayes, folder, await browser.NewPage());
                await TimeLongRun(hepbayes, folder, browser);
            }
        );
        return command;
    }

    private static async Task TimeSlider(string hepbayes, string folder, IPage page)
    {
        using var server = new ServedFolder([hepbayes], folder);
        var clock = Stopwatch.StartNew();
        await page.GotoAsync(server.Address + "#model?study=china-hbv");
        await page.Locator("#solution .trace").First.WaitForAsync();
        Print("A first page with china-hbv and its solution", [clock.Elapsed.TotalMilliseconds]);

        await page.Locator("#r0-formula pre").WaitForAsync();
        var times = new List<double>();
        for (var move = 0; move < Moves; move++)
        {
            times.Add(await page.EvaluateAsync<double>(TimeMove, 30 + move));
        }

        Print("A slider of china-hbv redraws the solution and R0", times);
    }

    /// <summary>Each opening has a new server and a new page, so that nothing of the run is in memory.</summary>
    private static async Task TimeLongRun(string hepbayes, string folder, HeadlessBrowser browser)
    {
        var run = Path.Combine(folder, "long");
        Bench.Run(hepbayes, "fit", "china-hbv", "--ess", "50000", "--no-report", "--out", run);
        int Draws() => File.ReadLines(Path.Combine(run, "draws.csv")).Count() - 1;
        for (var ess = 60_000; Draws() < MinDraws; ess += 10_000)
        {
            Bench.Run(hepbayes, "resume", run, "--ess", Bench.Text(ess));
        }

        var times = new List<double>();
        for (var opening = 0; opening < Openings; opening++)
        {
            using var server = new ServedFolder([hepbayes], folder);
            var page = await browser.NewPage();
            await page.GotoAsync(server.Address.AbsoluteUri);
            await page.Locator("#runs a").WaitForAsync();
            times.Add(await page.EvaluateAsync<double>(TimeOpening));
            await page.CloseAsync();
        }

        Print(Invariant($"Inspect opens {Draws():N0} draws of china-hbv"), times);
    }

    private static async Task SavePicture(string hepbayes, string folder, IPage page, string file)
    {
        foreach (var name in new[] { "sir.hb", "sir.csv" })
        {
            File.Copy(Repository.Path("examples/" + name), Path.Combine(folder, name));
        }

        using var server = new ServedFolder([hepbayes], folder);
        await page.GotoAsync(server.Address + "#model?study=sir.hb");
        await page.Locator("#r0-formula pre").WaitForAsync();
        await page.ScreenshotAsync(new() { Path = file });
    }

    private static void Print(string action, List<double> times) =>
        Console.WriteLine(
            Invariant($"| {action} | {times.Count} | {Quantiles.Of([.. times], 0.5)[0]:F0} | {times.Max():F0} |")
        );
}
