using System.Text;
using System.Text.Json.Nodes;
using HepBayes.Data;

namespace HepBayes.Cli.Tests.Workbench;

public sealed class EditTests(SharedServer folder) : IClassFixture<SharedServer>
{
    private readonly ServedFolder server = folder.Server;

    [Theory]
    [InlineData("utf-8", false, "# é\n", "\n")]
    [InlineData("utf-8", true, "# é\r\n", "\r\n")]
    [InlineData("utf-16", true, "# 乙肝\r\n", "\r\n")]
    [InlineData("gb18030", false, "# 乙型肝炎\r\n", "\r\n")]
    [InlineData("windows-1252", false, "# hépatite\r", "\r")]
    [InlineData("us-ascii", false, "# mixed\r\n#\n# ends\r\n", "\r\n")]
    public async Task A_save_keeps_the_encoding_and_line_ends(string name, bool hasMark, string text, string usualEnd)
    {
        var encoding = TextDecoder.Named(name);
        byte[] Saved(string content) => [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(content)];
        var path = $"{name}-{hasMark}.hb";
        folder.Write(path, Saved(text));

        var opened = await Open(path);
        Assert.Equal(text.ReplaceLineEndings("\n"), (string)opened["text"]);
        await Send("save", opened, opened["text"] + "state S = 1\n");

        Assert.Equal(Saved(text + "state S = 1" + usualEnd), File.ReadAllBytes(folder.Path(path)));
    }

    [Fact]
    public async Task Text_that_the_encoding_lacks_is_saved_as_utf8()
    {
        folder.Write("latin.hb", Encoding.Latin1.GetBytes("# hépatite\r\n"));
        var reply = await Send("save", await Open("latin.hb"), "# hépatite 乙肝\n");
        Assert.Equal("# hépatite 乙肝\r\n", folder.Read("latin.hb"));
        Assert.Contains("UTF-8", (string)reply["notices"][0]);
    }

    [Fact]
    public async Task A_save_keeps_a_link_and_the_permissions()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no file modes.");
            return;
        }

        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(folder.Write("target.hb", "# old"), Private);
        File.CreateSymbolicLink(folder.Path("link.hb"), "target.hb");
        await Send("save", await Open("link.hb"), "# new");
        Assert.Equal("# new", folder.Read("target.hb"));
        Assert.Equal(Private, File.GetUnixFileMode(folder.Path("target.hb")));
    }

    [Theory]
    [InlineData("keep-mine", "# mine", "theirs", "# theirs")]
    [InlineData("keep-theirs", "# theirs", "mine", "# mine")]
    public async Task Both_versions_survive_a_conflict(string choice, string inFile, string aside, string setAside)
    {
        folder.Write($"{choice}.hb", "# first");
        var opened = await Open($"{choice}.hb");
        folder.Write($"{choice}.hb", "# theirs");

        var refused = await Send("save", opened, "# mine");
        Assert.Equal(("# theirs", "# mine"), (folder.Read($"{choice}.hb"), (string)refused["draft"]["text"]));

        Assert.Null((await Send(choice, opened, "# mine"))["draft"]);
        Assert.Equal((inFile, setAside), (folder.Read($"{choice}.hb"), folder.Read($"{choice}-{aside}.hb")));
    }

    [Fact]
    public async Task A_draft_outlives_its_file_and_another_windows_draft()
    {
        folder.Write("shared.hb", "# first");
        var opened = await Open("shared.hb");
        await Send("draft", opened, "# one window");
        File.Delete(folder.Path("shared.hb"));
        Assert.Contains("\"shared.hb\",\"hasDraft\":true", (await server.Get("api/folder")).ToJsonString());

        Assert.Equal(1, (long)(await Send("save", opened, "# another", editor: "b"))["settled"]);
        Assert.Equal(("# another", "# one window"), (folder.Read("shared.hb"), folder.Read("shared-other-window.hb")));
    }

    [Fact]
    public async Task Only_studies_are_written()
    {
        var edit = new
        {
            Path = "counts.csv",
            Text = "x",
            Base = "",
            Editor = "a",
            Time = 1,
        };
        Assert.Equal("HB611", (string)(await server.Post("api/study/keep-mine", edit))["problems"][0]["code"]);
        Assert.StartsWith("time,cases", folder.Read("counts.csv"));
    }

    private Task<JsonNode> Open(string path) => server.Get("api/study?path=" + path);

    private Task<JsonNode> Send(string action, JsonNode opened, string text, string editor = "a") =>
        server.Post(
            "api/study/" + action,
            new
            {
                Path = (string)opened["path"],
                text,
                Base = (string)opened["version"],
                editor,
                Time = 1,
            }
        );
}
