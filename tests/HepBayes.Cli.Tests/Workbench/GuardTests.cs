using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json.Nodes;
using HepBayes.Cli.Tests.Runs;

namespace HepBayes.Cli.Tests.Workbench;

public sealed class GuardTests(SharedServer folder) : IClassFixture<SharedServer>
{
    private readonly ServedFolder server = folder.Server;

    [Fact]
    public void It_listens_on_loopback_only()
    {
        var listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        Assert.Equal(IPAddress.Loopback, Assert.Single(listeners, one => one.Port == server.Address.Port).Address);
    }

    [Theory]
    [InlineData("/")]
    [InlineData("/web/main.js")]
    [InlineData("/web/lib/monaco.js")]
    [InlineData("/web/lib/plotly.js")]
    [InlineData("/api/folder")]
    [InlineData("/api/fit/chains")]
    [InlineData("/hepbayes-edits")]
    public async Task Every_address_needs_the_token(string route)
    {
        var wrong = server.Token[..^1] + "x";
        foreach (var address in new[] { route, $"{route}?token=", $"{route}?token={wrong}", $"/{wrong}{route}" })
        {
            Assert.Equal(HttpStatusCode.Forbidden, (await server.Client.GetAsync(address)).StatusCode);
        }

        var reply = await server.Client.GetAsync($"{route}?token={server.Token}");
        Assert.Equal(HttpStatusCode.OK, reply.StatusCode);
        Assert.Contains("script-src 'self';", reply.Headers.GetValues("Content-Security-Policy").Single());
    }

    [Theory]
    [InlineData("Host", "localhost:PORT", HttpStatusCode.OK)]
    [InlineData("Host", "other.test:PORT", HttpStatusCode.Forbidden)]
    [InlineData("Host", "127.0.0.1.other.test:PORT", HttpStatusCode.Forbidden)]
    [InlineData("Host", "127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://127.0.0.1:PORT", HttpStatusCode.OK)]
    [InlineData("Origin", "http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://other.test", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "null", HttpStatusCode.Forbidden)]
    public async Task Host_and_origin_must_be_its_own(string header, string value, HttpStatusCode expected)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "api/fit");
        request.Headers.Add(header, value.Replace("PORT", $"{server.Address.Port}"));
        Assert.Equal(expected, (await server.Client.SendAsync(request)).StatusCode);
    }

    [Fact]
    public async Task A_text_names_nothing_outside()
    {
        Link("text/model.hb", "../../served-not/model.hb");
        Link("text/table.csv", folder.Path("../served-not/table.csv"));
        Link("text/out", "../../served-not");
        Link("text/dangling.hb", "../../served-not/absent.hb");
        Link("text/through.hb", "out/../served-not/model.hb");
        Link("text/loop.hb", "loop.hb");
        Link("text/inside.hb", "../decay.hb");
        folder.Write("text/relay.hb", "use \"../../served-not/model.hb\"");
        folder.Write("text/counts.csv", folder.Read("counts.csv"));
        string[] texts =
        [
            "use \"../../served-not/model.hb\"",
            "use \"..\\..\\served-not\\model.hb\"",
            "use \"../../served-not/absent.hb\"",
            $"use \"{folder.Path("../served-not/model.hb")}\"",
            "use \"model.hb\"",
            "use \"out/model.hb\"",
            "use \"dangling.hb\"",
            "use \"through.hb\"",
            "use \"loop.hb\"",
            "use \"relay.hb\"",
            "data \"table.csv\" by time\nobserve cases ~ poisson(1)",
            "data \"../../served-not/table.csv\" by time\nobserve cases ~ poisson(1)",
            "table rate = \"out/table.csv\" by time\nstate S = 1\nflow: S -> = rate * S",
            "group place from \"out/table.csv\"\nstate S[place] = 1",
        ];
        Task<JsonNode> Check(string text) =>
            server.Post(
                "api/preview/check",
                new
                {
                    Path = "text/s.hb",
                    text,
                    Revision = 0,
                }
            );

        foreach (var text in texts)
        {
            IsRefused(await Check(text));
        }

        Assert.Equal(1, (int)(await Check("use \"inside.hb\""))["unknowns"]);
        var listed = (await server.Get("api/folder")).ToJsonString();
        Assert.Contains("text/inside.hb", listed);
        Assert.DoesNotMatch(@"text/(model|table|out|dangling|through)", listed);
    }

    [Fact]
    public async Task A_request_reads_and_writes_nothing_outside()
    {
        Link("request/out", "../../served-not");
        Link("request/dangling.hb", "../../served-not/new.hb");
        var before = Outside();
        foreach (var outside in new[] { "../served-not", folder.Path("../served-not"), "request/out" })
        {
            IsRefused(await server.Get($"api/study?path={outside}/model.hb"));
            IsRefused(await server.Get($"api/run?path={outside}"));
            IsRefused(await server.Get($"api/run/report?path={outside}"));
            IsRefused(await server.Post("api/study/save", Edit($"{outside}/new.hb")));
            IsRefused(await server.Post("api/study/new", new { Path = $"{outside}/new.hb", Text = "" }));
            IsRefused(await server.Post("api/study/copy", new { Study = "seacr", Folder = $"{outside}/copy" }));
            IsRefused(await server.Post("api/study/copy", new { Study = $"{outside}/model.hb", Folder = "copy" }));
            IsRefused(await server.Post("api/preview/table", new { Path = $"{outside}/table.csv", Study = "" }));
            IsRefused(await server.Post("api/fit/start", new { Study = $"{outside}/model.hb" }));
            IsRefused(await server.Post("api/fit/start", new { Study = "decay.hb", Folder = $"{outside}/run" }));
            IsRefused(await server.Post("api/fit/resume", new { Run = outside }));
            IsRefused(await server.Upload($"{outside}/new.csv", [1]));
        }

        IsRefused(await server.Post("api/study/save", Edit("request/dangling.hb")));
        Link("runs", "../served-not");
        await server.Post("api/fit/start", new { Study = "decay.hb" });
        IsRefused(await server.AwaitFit());
        Assert.Equal(before, Outside());
    }

    [Theory]
    [InlineData("draws.csv")]
    [InlineData("run.json")]
    [InlineData("checkpoint.bin")]
    [InlineData("report.html")]
    [InlineData("analyses/deep/.lock")]
    public async Task A_run_with_a_link_to_outside_is_not_opened(string part)
    {
        var run = "linked-" + Path.GetFileName(part);
        folder.CopyFixture("format-1", run);
        Assert.NotNull((await server.Get("api/run?path=" + run))["chains"]);

        Link($"{run}/{part}", folder.Path("../served-not/table.csv"));
        IsRefused(await server.Get("api/run?path=" + run));
        IsRefused(await server.Get("api/run/report?path=" + run));
        IsRefused(await server.Post("api/fit/resume", new { run }));
    }

    [Fact]
    public async Task A_run_cannot_name_a_study_outside()
    {
        folder.CopyFixture("format-1", "named");
        var manifest = JsonNode.Parse(folder.Read("named/run.json"));
        manifest["study"] = "../../../served-not/model.hb";
        folder.Write("named/run.json", manifest.ToJsonString());

        var reply = await server.Get("api/run?path=named");
        Assert.Contains("named/inputs/model.hb", (string)reply["problems"][0]["message"]);
        Assert.DoesNotContain(SharedServer.Secret, reply.ToJsonString());
    }

    [Fact]
    public async Task Uploads_are_limited_and_replace_nothing()
    {
        var large = await server.Upload("large.csv", new byte[(32 << 20) + 1]);
        Assert.Contains("limit of 32 MB", (string)large["problems"][0]["message"]);
        Assert.NotNull((await server.Upload("script.sh", [1]))["problems"]);
        Assert.NotNull((await server.Upload(".hidden/table.csv", [1]))["problems"]);
        Assert.False(File.Exists(folder.Path("large.csv")) || File.Exists(folder.Path("script.sh")));

        Assert.Equal("up.csv", (string)(await server.Upload("up.csv", "a"u8.ToArray()))["path"]);
        Assert.Equal("up.csv", (string)(await server.Upload("up.csv", "a"u8.ToArray()))["path"]);
        Assert.Contains("up-2.csv", (string)(await server.Upload("up.csv", "b"u8.ToArray()))["notice"]);
        Assert.Equal(("a", "b"), (folder.Read("up.csv"), folder.Read("up-2.csv")));
    }

    [Fact]
    public async Task A_preview_that_never_ends_holds_up_nothing()
    {
        Command.Run(Needs.Program("mkfifo"), [folder.Path("endless.pipe")]).Succeeded();
        var endless = server.Post(
            "api/preview/check",
            new
            {
                Path = "s.hb",
                Text = "use \"endless.pipe\"",
                Revision = 0,
            }
        );

        var other = await server.Post(
            "api/preview/check",
            new
            {
                Path = "s.hb",
                Text = "state S = 1",
                Revision = 0,
            }
        );
        Assert.Equal(1, (int)other["states"]);
        Assert.NotNull((await server.Get("api/folder"))["studies"]);
        Assert.False(endless.IsCompleted);
    }

    [Fact]
    public void A_missing_folder_and_a_taken_port_are_explained()
    {
        Workspace.Refused("HB101", Workspace.Run("serve", folder.Path("absent"), "--no-browser"));
        string[] again =
        [
            Workspace.Launcher[1],
            "serve",
            folder.Path(""),
            "--no-browser",
            "--port",
            $"{server.Address.Port}",
        ];
        Workspace.Refused("HB611", Command.Run(Workspace.Launcher[0], again));
    }

    private static object Edit(string path) =>
        new
        {
            path,
            Text = "state S = 1",
            Base = "",
            Editor = "a",
            Time = 1,
        };

    private static void IsRefused(JsonNode reply)
    {
        Assert.Contains("HB610", reply.ToJsonString());
        Assert.DoesNotContain(SharedServer.Secret, reply.ToJsonString());
    }

    private string Outside() =>
        string.Join(
            '\n',
            Directory.GetFileSystemEntries(folder.Path("../served-not")).Order().Select(File.ReadAllText)
        );

    private void Link(string from, string to)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        File.Delete(folder.Write(from, ""));
        File.CreateSymbolicLink(folder.Path(from), to);
    }
}
