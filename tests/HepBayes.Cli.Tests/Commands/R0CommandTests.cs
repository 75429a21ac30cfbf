using System.Text.Json.Nodes;
using HepBayes.Cli.Tests.Runs;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Commands;

public class R0CommandTests
{
    [Fact]
    public void The_JSON_has_the_promised_keys()
    {
        var r0 = RunJson("r0", "unknown-carrier");
        Hb.Near(1.300012, (double)r0["R0"], 1e-6);
        Hb.Near(0.334922, (double)r0["components"]["R_I1C1C2"], 1e-5);
        Hb.Near(0.488756, (double)r0["disease_free"]["S"], 1e-6);
        Hb.Near(0.488756 / 1.300012, (double)r0["endemic"]["S"], 2e-6);
        Assert.Equal(1, (double)r0["elasticities"]["mu"], 1e-12);
        Assert.Null(
            RunJson("r0", "seacr", "--set", "beta=0.8").AsObject().Single(entry => entry.Key == "endemic").Value
        );
    }

    [Fact]
    public void Sweeps_follow_the_formula()
    {
        var curve = RunJson("r0", "incubation-delay", "--sweep", "beta2=0:1:5")["sweep"];
        Assert.All(curve["R0"].AsArray().Index(), point =>
            Hb.Near(10.95889 * point.Index / 4, (double)point.Item, 1e-6)
        );
        Hb.Near(1 / 10.95889, (double)curve["threshold"], 1e-6);
        Hb.Near(
            10.95889 * 2 / 0.885,
            (double)
                RunJson("r0", "incubation-delay", "--sweep", "beta2=0:2:3", "--sweep", "q=0:1:2")["sweep"]["R0"][2][1],
            1e-6
        );
        Workspace.Refused("HB116", Workspace.Run("r0", "seacr", "--sweep", "beta=2:1"));
        Workspace.Refused("HB103", Workspace.Run("r0", "seacr", "--sweep", "bet"));
    }

    [Fact]
    public void A_run_gives_the_intervals_of_its_own_draws()
    {
        using var work = new Workspace();
        var summary = RunJson(work.Fit("run"))["summary"]["R0"];
        var r0 = RunJson("r0", work.Path("run"));
        Assert.Equal(
            new[] { summary["median"], summary["q2.5"], summary["q97.5"] }.Select(Rounded),
            new[] { r0["R0"], r0["intervals"]["R0"][0], r0["intervals"]["R0"][1] }.Select(Rounded)
        );
        Assert.All(r0["intervals"]["thresholds"]["gamma"].AsArray(), end => Assert.Equal(0.6, (double)end, 1e-9));

        static double Rounded(JsonNode value) => Math.Round((double)value, 9);
    }

    [Fact]
    public void Check_gives_each_row_its_period()
    {
        var february = RunJson("check", "china-hcv")["data"][1];
        Assert.Equal(
            [31, 59, 13224],
            new[] { february["begin"], february["end"], february["cases"] }.Select(value => (double)value)
        );
    }

    [Fact]
    public void Seasons_and_folds_have_their_keys()
    {
        static string Model(string name) => Repository.Path($"tests/HepBayes.Tests/Reproduction/Models/{name}.hb");

        var seasonal = RunJson("r0", Model("seasonal"));
        Hb.Near(0.8, (double)seasonal["R0"], 2e-6);
        Assert.True((double)seasonal["R0_start"] > 1);
        Assert.True((bool)seasonal["simulation_agrees"]);
        Assert.InRange((double)seasonal["stability"]["disease_free"]["floquet_multiplier"], 0, 1);

        var strains = RunJson("r0", Model("two-strains"))["strains"].AsObject();
        Assert.Equal(2, strains.Count);
        Hb.Near(3, strains.Max(strain => (double)strain.Value), 1e-9);

        string[] settings = ["--set", "f=0.01", "--set", "gamma2=0.015", "--set", "alpha=0.5"];
        var diagram = RunJson(["r0", Model("two-endemic-states"), "--sweep", "beta=1:5", "--endemic", .. settings])[
            "bifurcation"
        ];
        Assert.True((bool)diagram["bistable"]);
        Assert.Equal([2.401, 3.261], diagram["folds"].AsArray().Select(fold => Math.Round((double)fold["value"], 3)));
    }

    [Fact]
    public void Reproduce_computes_every_figure_and_explains_every_difference()
    {
        var papers = RunJson("reproduce");
        var claims = papers.AsObject().SelectMany(paper => paper.Value.AsArray()).ToList();
        Assert.All(claims, claim => Assert.NotNull(claim["computed"]));
        Assert.DoesNotContain(claims, claim => (string)claim["why"] == "No reason is known.");

        (string Paper, string Figure, double Value, string Verdict)[] expected =
        [
            ("china-hbv", "R0 by equation (2.3) as printed", 0.56316, "differs"),
            ("china-hbv", "Parameters with |PRCC| above 0.2", 15, "agrees"),
            ("xinjiang-hbv", "Birth rate fitted to Table 3", 0.0313314, "agrees"),
            ("xinjiang-hbv-delay", "Square-root form (3.2), corrected", Math.Sqrt(1.28911), "not published"),
            ("gansu-hbv", "R0", 1.361788, "agrees to rounding"),
            ("china-hcv", "R0 in 2011", 1.749995, "agrees"),
            ("china-hcv", "R0 in 2012", 1.207036, "agrees"),
            ("china-hcv", "R0 in 2013", 1.497476, "agrees"),
            ("china-hcv", "R0 in 2014", 1.870808, "agrees"),
            ("china-hcv", "R0 in 2016", 1.870982, "agrees to rounding"),
            ("china-hcv", "Mean R0", 1.66113, "agrees to rounding"),
        ];
        Assert.All(expected, e =>
        {
            var claim = papers[e.Paper].AsArray().Single(c => (string)c["figure"] == e.Figure);
            Hb.Near(e.Value, (double)claim["computed"], 1e-5);
            Assert.Equal(e.Verdict, (string)claim["verdict"]);
        });
    }
}
