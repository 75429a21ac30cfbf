using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using HepBayes.Cli.Tests.Runs;

namespace HepBayes.Cli.Tests.Workbench;

/// <summary>What the pages are given, against closed forms and the commands.</summary>
public sealed class ContentTests(SharedServer folder) : IClassFixture<SharedServer>
{
    private readonly ServedFolder server = folder.Server;

    [Fact]
    public async Task The_solution_and_R0_follow_the_sliders()
    {
        var text = folder.Read("decay.hb") + "param twice = 2 * gamma\nstate X = 1\nflow: X -> = twice * X\n";
        foreach (var gamma in new[] { 0.2, 0.75 })
        {
            var question = new
            {
                Path = "decay.hb",
                text,
                Revision = 1,
                Values = new { gamma },
            };
            var solved = await server.Post("api/preview/solve", question);
            var follower = solved["solution"]["states"][2]["values"].AsArray();
            Assert.Equal(1000 * Math.Exp(-3 * gamma), (double)solved["solution"]["series"][0]["fitted"][3], 0.01);
            Assert.Equal(Math.Exp(-6 * gamma), (double)follower[^1], 1e-5);
            Assert.Equal(
                0.6 / gamma,
                double.Parse((string)solved["numbers"][0]["text"], CultureInfo.InvariantCulture),
                1e-9
            );
            Assert.Contains(
                "0.6 / gamma",
                (string)(await server.Post("api/preview/explain", question))["blocks"][0]["text"]
            );
        }
    }

    [Theory]
    [InlineData(
        "Report\n\nYear;Rate;Cases\n2001;0,5;13.445\n2002;0,6;14.000\n2003;0,7;15.100\n",
        "by Year",
        "years",
        "13445"
    )]
    [InlineData("year,month,new cases\n2020,1,5\n2020,2,6\n2020,3,7\n", "by year, month", "months", "5")]
    [InlineData("n,when\n4,2020-01-06\n5,2020-01-13\n6,2020-01-20\n", "by when", "weeks", "4")]
    [InlineData(
        "place,year,cases\nA,2001,1\nB,2001,2\nA,2002,3\nB,2002,4\n",
        "by year where place = \"A\"",
        "years",
        "1"
    )]
    [InlineData("Region,2001,2002,2003\nNorth,7,8,9\nSouth,1,2,3\n", "by year where Region = \"North\"", "years", "7")]
    [InlineData(
        "onset,sex\n2020-01-01,f\n2020-01-01,m\n2020-01-02,f\n2020-01-04,f\n",
        "by onset repeats count",
        "days",
        "2"
    )]
    [InlineData("day,level\n0,0.5\n1,0.75\n2,1.25\n", "by day", "days", "0.5")]
    public async Task A_table_gets_its_data_line_and_a_study_that_loads(
        string table,
        string clauses,
        string unit,
        string first
    )
    {
        folder.Write("tables/t.csv", table);
        var read = await server.Post("api/preview/table", new { Path = "tables/t.csv", Study = "decay.hb" });
        Assert.Equal("data \"tables/t.csv\" " + clauses, (string)read["dataLine"]);
        Assert.Equal((unit, first), ((string)read["choice"]["unit"], (string)read["reading"]["rows"][0][3]));

        var question = new
        {
            Path = "tables/t.csv",
            Choice = read["choice"],
            Population = read["reading"]["population"],
        };
        var starter = await server.Post("api/preview/starter", question);
        var check = Workspace.RunJson("check", folder.Write("tables/t.hb", (string)starter["text"]));
        Assert.Equal((int)read["reading"]["count"], check["data"].AsArray().Count);
    }

    [Fact]
    public async Task A_run_of_the_first_release_gives_the_draws_in_its_file()
    {
        folder.CopyFixture("format-1", "old");
        var lines = folder.Read("old/draws.csv").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var name = lines[0].Split(',')[3];

        var bytes = await server.Client.GetByteArrayAsync("api/run/draws?path=old&name=" + name);

        Assert.Equal(
            lines.Skip(1).Select(line => double.Parse(line.Split(',')[3], CultureInfo.InvariantCulture)),
            MemoryMarshal.Cast<byte, double>(bytes.AsSpan(^(sizeof(double) * (lines.Length - 1))..)).ToArray()
        );
        Assert.Contains(name, (await server.Get("api/run/estimates?path=old")).ToJsonString());
    }

    [Fact]
    public async Task Stopping_the_server_leaves_a_watched_fit_that_resumes_to_the_same_draws()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This sends a POSIX signal.");
        using var space = new Workspace();
        using var own = new ServedFolder(Workspace.Launcher, space.Folder);
        await own.Post(
            "api/fit/start",
            new
            {
                Study = "decay.hb",
                Ess = "80000",
                Folder = "watched",
            }
        );
        await own.AwaitFit(fit => fit["progress"] is not null);
        var chains = await own.Client.GetByteArrayAsync("api/fit/chains?name=R0");
        var head = JsonNode.Parse(chains.AsSpan(8, BitConverter.ToInt32(chains)))["head"];
        Assert.NotEqual("sampling", (string)head["phases"][0]);

        Workspace.Signal(own.Process, "TERM");
        Assert.Contains("hepbayes resume", await own.Process.StandardError.ReadToEndAsync());
        await own.Process.WaitForExitAsync();
        Assert.Equal(ExitCode.Done, own.Process.ExitCode);

        Assert.DoesNotContain("from the seed", space.Resume("watched").Error);
        Assert.Equal(space.Fitted("alone", "--ess", "80000"), space.Results("watched"));
    }
}
