using System.Text.Json.Nodes;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>Counts in eight places, each Poisson with its own rate, whose posterior is a gamma distribution.</summary>
public sealed class GroupedRunTests : IDisposable
{
    private const int Places = 8;

    private readonly Workspace work = new();
    private readonly string study;

    public GroupedRunTests()
    {
        var places = Enumerable.Range(1, Places).ToList();
        work.Write(
            "cases.csv",
            "year,place,cases\n" + string.Concat(places.Select(i => $"2000,p{i},{10 * i}\n2001,p{i},{12 * i}\n"))
        );
        work.Write("sizes.csv", "place,size\n" + string.Concat(places.Select(i => $"p{i},{1 + (i % 2)}\n")));
        study = work.Write(
            "places.hb",
            """
            group place from "sizes.csv"
            split by place
            table size[place] = "sizes.csv"
            state X = 0
            flow new_cases: -> X = rate * size
            rate[place] ~ gamma(2, 0.1)
            data "cases.csv" by year
            observe cases ~ poisson(total(new_cases))
            """
        );
    }

    [Fact]
    public void A_run_keeps_its_inputs_and_is_resumed_drawn_and_exported_by_group()
    {
        Run("fit", study, "--out", work.Path("run"), "--ess", "400", "--no-report").Succeeded();
        File.Delete(work.Path("sizes.csv"));
        var summary = RunJson("resume", work.Path("run"), "--ess", "1500")["summary"];
        Assert.All(Enumerable.Range(1, Places), i => AssertMean(i, summary[$"rate[p{i}]"]));

        Run("export", work.Path("run"), "--format", "stan-csv", "--out", work.Path("stan")).Succeeded();
        Assert.Contains("# rate.3 is rate[p3]", work.Read("stan/places_1.csv"));
        if (Reporting.Charts.Figure.Unavailable is null)
        {
            Run("report", work.Path("run")).Succeeded();
            Assert.Contains("p8", work.Read("run/plots/cells-rate.svg"));
            Assert.Single(Directory.GetFiles(work.Path("run/plots"), "trace-*.svg"));
            Assert.All(Enumerable.Range(1, Places), i =>
            {
                Assert.Contains($">rate[p{i}]<", work.Read("run/plots/traces.svg"));
                Assert.Contains($">rate[p{i}]<", work.Read("run/plots/histograms.svg"));
            });
        }

        Run("export", work.Path("run"), "--format", "netcdf", "--out", work.Path("run.nc")).Succeeded();
        work.Write("run/inputs/sizes.csv", work.Read("run/inputs/sizes.csv").Replace("p1,2", "p1,3"));
        Assert.Contains("has been changed", work.Resume("run", "--ess", "3000").Error);

        var dump = Command.Run(Needs.Program("ncdump"), ["run.nc"], work.Folder).Succeeded();
        Assert.Contains("double rate(chain, draw, place)", dump);
        Assert.Contains("double cases(chain, draw, place, cases_time)", dump);
        Assert.Matches(@"10, 12,\s+20, 24,", dump);
    }

    [Fact]
    public void A_batch_over_the_group_gives_each_level_the_same_posterior()
    {
        var runs = RunJson("batch", study, "--each", "place", "--out", work.Path("out"), "--ess", "500")["runs"]
            .AsArray();
        Assert.Equal(Places, runs.Count);
        foreach (var (i, run) in runs.Index())
        {
            var rate = Posterior.Open(Path.Combine(work.Path("out"), (string)run["folder"]))[$"rate[p{i + 1}]"];
            Assert.Equal(Mean(i + 1), rate.Mean, 4.5 * rate.Mcse);
        }
    }

    [Fact]
    public void A_batch_keeps_a_line_about_one_level_for_that_level_alone()
    {
        var text = work.Read("places.hb") + "\nparam extra[place] = 1\nreport more = extra * rate\n";
        var named = work.Write("named.hb", text + "set extra[p2] = 3\nscenario none from 2001: rate[p3] = 0\n");
        var runs = RunJson("batch", named, "--each", "place", "--out", work.Path("out"), "--ess", "100")["runs"];
        foreach (var (i, run) in runs.AsArray().Index())
        {
            var posterior = Posterior.Open(Path.Combine(work.Path("out"), (string)run["folder"]));
            Assert.Equal(i == 1 ? 3 : 1, posterior[$"more[p{i + 1}]"].Mean / posterior[$"rate[p{i + 1}]"].Mean, 1e-9);
        }
    }

    [Fact]
    public void Xarray_selects_levels_by_name_also_where_cells_have_other_rows()
    {
        const string Python = "/usr/bin/python3";
        const string Long = "内蒙古自治区 (Inner Mongolia)";
        Needs.That(
            File.Exists(Python) && Command.Run(Python, ["-c", "import xarray, h5netcdf"]).ExitCode == 0,
            "xarray is not installed."
        );
        work.Write("sizes.csv", work.Read("sizes.csv").Replace("p3", Long));
        work.Write("cases.csv", work.Read("cases.csv").Replace("p3", Long).Replace("2001,p1,12\n", ""));
        var summary = RunJson("fit", study, "--out", work.Path("run"), "--ess", "400", "--no-report")["summary"];
        Run("export", work.Path("run"), "--format", "netcdf", "--out", work.Path("run.nc")).Succeeded();
        var script = work.Write(
            "read.py",
            $"""
            import xarray
            group = lambda name: xarray.open_dataset("run.nc", group=name, engine="h5netcdf")
            print(float(group("posterior").rate.sel(place="{Long}").mean()))
            cases = group("observed_data").cases
            one = cases[cases.cases_cell == "{Long}"]
            print(one.cases_time.values.tolist(), one.values.tolist())
            """
        );

        var lines = Command.Run(Python, ["-X", "utf8", script], work.Folder).Succeeded().Split('\n');

        Assert.Equal((double)summary[$"rate[{Long}]"]["mean"], (double)JsonNode.Parse(lines[0]), 1e-9);
        Assert.Equal("[2000.0, 2001.0] [30.0, 36.0]", lines[1]);
    }

    [Fact]
    public void A_scenario_for_one_level_changes_nothing_in_the_others_and_each_cell_has_its_sensitivity()
    {
        var epidemic = work.Write(
            "epidemic.hb",
            """
            group place = north, south
            split by place
            param fast[place] = 3, 0.5
            state I = 0.01
            I' = fast * I * (1 - I) - 0.2 * I
            fast[place] ~ uniform(0.4, 3)
            scenario south_only from 1: fast[south] = 0
            """
        );

        var table = Run("forecast", epidemic, "--to", "3", "--of", "I", "--draws", "200").Succeeded();
        var ranking = RunJson("sensitivity", epidemic, "--to", "3", "--of", "I", "--samples", "50")["outputs"];

        Assert.Single(table.Split('\n'), line => line.Contains("As a share"));
        Assert.Matches(@"north +south_only +\S+ \(.*?\) +0 ", table);
        Assert.Matches(@"south +south_only +\S+ \(.*?\) +-0\.", table);
        Assert.Equal(["I[north]", "I[south]"], ranking.AsObject().Select(output => output.Key));
    }

    public void Dispose() => work.Dispose();

    private static double Mean(int place) => (2 + (22 * place)) / (0.1 + (2 * (1 + (place % 2))));

    private static void AssertMean(int place, JsonNode summary) =>
        Assert.Equal(Mean(place), (double)summary["mean"], 4.5 * (double)summary["mcse_mean"]);
}
