using HepBayes.Cli.Tests.Runs;
using Microsoft.Playwright;

namespace HepBayes.Cli.Tests.Workbench;

/// <summary>The workbench as a user meets it. A test fails on any error of a script, or request to elsewhere.</summary>
public sealed class BrowserTests(SharedServer folder) : IClassFixture<SharedServer>, IAsyncLifetime
{
    private const string Markup = "<img src=x onerror=window.injected=1><b>bold</b> [link](x)";

    private readonly List<string> faults = [];
    private HeadlessBrowser browser;
    private IPage page;

    public async ValueTask InitializeAsync()
    {
        browser = await HeadlessBrowser.Start(Needs.Program("chromium"));
        page = await browser.NewPage();
        page.PageError += (_, error) => faults.Add(error);
        page.Request += (_, request) => faults.AddRange(new Uri(request.Url).IsLoopback ? [] : [request.Url]);
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        Assert.Empty(faults);
    }

    /// <summary>The table was simulated with an R0 of 2.5 in a town of 10,000.</summary>
    [Fact]
    public async Task A_spreadsheet_becomes_a_posterior_without_the_terminal()
    {
        await Open("");
        await page.Locator("#upload").SetInputFilesAsync(Repository.Path("examples/sir.csv"));
        await Shows("#table-line", "data \"sir.csv\" by date");
        await page.GetByLabel("People at risk").FillAsync("10000");
        await Press("Start a study from it");
        await Shows("#r0-formula", "beta");
        await page.GetByLabel("Value of gamma").FillAsync("0.125");
        await page.Keyboard.PressAsync("Enter");
        await Shows("#r0-numbers", "4.000");
        await Press("Go to Fit");
        await Press("Start");
        await page.Locator("#fit-inspect").ClickAsync();

        await Shows(".quantity", "R-hat");
        await page.GetByText("Select", new() { Exact = true }).First.ClickAsync();
        await page.WaitForFunctionAsync("() => document.querySelector('#pair').layout?.dragmode === 'select'");
        var pair = await page.Locator("#pair .nsewdrag").BoundingBoxAsync();
        await page.Mouse.MoveAsync(pair.X + (pair.Width / 4), pair.Y + (pair.Height / 4));
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(pair.X + (pair.Width / 2), pair.Y + pair.Height - 5, new() { Steps = 3 });
        await page.Mouse.UpAsync();
        await page.WaitForFunctionAsync(
            "() => ['.plot.trace', '.histogram'].every(plot => "
                + "document.querySelector(plot).data.some(part => part.name === 'Selected' && part.x.length > 0))"
        );

        await page.GetByRole(AriaRole.Navigation).GetByText("Compare").ClickAsync();
        await Shows("#estimates-table", "P(R0 > 1) = 1.00");
        var r0 = (await folder.Server.Get("api/run/estimates?path=runs/sir"))["quantities"]
            .AsArray()
            .Single(quantity => (string)quantity["name"] == "R0")["posterior"];
        Assert.InRange(2.5, (double)r0["lower"], (double)r0["upper"]);
    }

    [Fact]
    public async Task A_typo_is_underlined_and_an_edit_outlives_a_reload_and_its_server()
    {
        using var space = new Workspace();
        var saved = space.Read("decay.hb");
        using (var first = new ServedFolder(Workspace.Launcher, space.Folder))
        {
            await page.GotoAsync(first.Address + "#model?study=decay.hb");
            await Append("let x = 2 * gamna ");
            await page.ReloadAsync();
            await Shows("#problems", "Did you mean gamma?");
            var underline = await page.Locator(".squiggly-error").BoundingBoxAsync();
            var typo = await page.EvaluateAsync<string>(
                "p => (e => e.getModel().getWordAtPosition(e.getTargetAtClientPoint(p[0], p[1]).position).word)"
                    + "(monaco.editor.getEditors()[0])",
                new double[] { underline.X + (underline.Width / 2), underline.Y + (underline.Height / 2) }
            );
            Assert.Equal("gamna", typo);

            first.Kill();
            await Append("# typed with no server");
            await Shows("#offline", "The server has stopped");
        }

        using var second = new ServedFolder(Workspace.Launcher, space.Folder);
        await page.GotoAsync(second.Address + "#model?study=decay.hb");
        await Shows("#save-state", "Not saved");
        space.Write("decay.hb", "# another editor");
        await Press("Keep mine");
        await Shows("#notices", "decay-theirs.hb");
        Assert.Equal(saved + "let x = 2 * gamna # typed with no server", space.Read("decay.hb"));
        Assert.Equal("# another editor", space.Read("decay-theirs.hb"));
    }

    [Fact]
    public async Task A_fit_that_is_stopped_and_resumed_has_the_draws_of_the_command_shown()
    {
        using var scratch = new Scratch();
        using var server = new ServedFolder(Workspace.Launcher, scratch.Folder);
        await page.GotoAsync(server.Address + "#fit?study=china-hbv");
        await page.Locator("#fit-form [name=ess]").FillAsync("30000");
        await page.GetByLabel("Run folder").FillAsync("it's $HOME");
        await Press("Start");

        // From within the page, as soon as warm-up is drawn, or a fast machine might finish first.
        await page.WaitForFunctionAsync(
            "() => document.querySelector('#live .shapelayer path') && !document.querySelector('#stop').click()"
        );
        await Press("Resume");
        await page.Locator("#fit-stage:text-is('Converged')").WaitForAsync();

        var command = await page.Locator("#fit-command pre").InnerTextAsync();
        var script = "tool=$1\nhepbayes() { dotnet \"$tool\" \"$@\" --no-report --out again; }\n" + command;
        Command.Run(Needs.Program("sh"), ["-c", script, "sh", Workspace.Launcher[1]], scratch.Folder).Succeeded();
        Assert.Equal(
            File.ReadAllBytes(scratch.Path("again/draws.csv")),
            File.ReadAllBytes(scratch.Path("it's $HOME/draws.csv"))
        );
    }

    [Fact]
    public async Task Users_text_stays_text()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no such names of files.");
        const string Name = "<b>bold<i>";
        folder.Write(Name + ".csv", $"time,{Markup}\n0,1010\n1,730\n2,560\n");
        var study = folder.Write(
            Name + ".hb",
            Workspace.Model.Replace("Recovery rate", Markup)
                + $"data \"{Name}.csv\" by time\nobserve \"{Markup}\" ~ poisson(I)"
        );
        foreach (var run in new[] { Name, "plain" })
        {
            Workspace.Run("fit", study, "--ess", "200", "--no-report", "--out", folder.Path(run)).Succeeded();
        }

        await Open("");
        await page.Locator("#tables").GetByText(Name).ClickAsync();
        await Shows("#table-read", Markup);
        await Press("Close");
        await page.Locator("#studies").GetByText(Name).ClickAsync();
        await Shows("#solution .ytitle", Markup);
        await page.Locator("#editor .view-lines").ClickAsync();
        await page.EvaluateAsync(
            "(e => { e.setPosition({ lineNumber: 1, column: 8 }); e.trigger('', 'editor.action.showHover'); })"
                + "(monaco.editor.getEditors()[0])"
        );
        await Shows(".monaco-hover", Markup);
        Assert.Equal(0, await page.Locator(".monaco-hover :is(a[data-href], img)").CountAsync());
        await Open("#inspect?run=plain");
        await Shows("#quantities", Markup);
        await Open("#compare?run=plain");
        await page.Locator("#compare-runs").GetByLabel(Name).CheckAsync();
        await Shows("#forest", Name);

        Assert.Equal(0, await page.Locator("b, i, img[src=x]").CountAsync());
        Assert.False(await page.EvaluateAsync<bool>("'injected' in window"));
    }

    private Task<IResponse> Open(string place) => page.GotoAsync(folder.Server.Address + place);

    private Task Press(string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

    private Task Shows(string selector, string text) =>
        page.Locator(selector, new() { HasTextString = text }).First.WaitForAsync();

    private async Task Append(string text)
    {
        await page.Locator("#editor .view-lines").ClickAsync();
        await page.Keyboard.PressAsync("Control+End");
        await page.Keyboard.TypeAsync(text);
    }
}
