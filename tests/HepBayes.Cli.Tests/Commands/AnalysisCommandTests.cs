using System.Text.Json.Nodes;
using HepBayes.Reporting.Charts;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Commands;

/// <summary>simulate, sensitivity and forecast, and what fit and check say about trust, as a user meets them.</summary>
public sealed class AnalysisCommandTests : IDisposable
{
    private const string Decay = "param k = 1\nstate y = 1\ny' = -k * y\nscenario stop from 0: k = 0\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Simulate_prints_only_the_table()
    {
        var file = scratch.Write("decay.hb", Decay);

        var plain = Run("simulate", file, "--to", "0.35", "--every", "0.1", "--scenario", "stop");
        var family = Run(
                "simulate",
                file,
                "--to",
                "1",
                "--every",
                "1",
                "--of",
                "max(k, 2)",
                "--vary",
                "k=0,3",
                "--scenario",
                "all"
            )
            .Succeeded();
        var json = JsonNode.Parse(Run("simulate", file, "--to", "2", "--json").Succeeded());

        Assert.Equal(new(0, "time,y\n0,1\n0.1,1\n0.2,1\n0.3,1\n0.35,1\n", ""), plain);
        Assert.StartsWith(
            "time,y,\"max(k, 2)\",k,scenario\n0,1,2,0,baseline\n1,1,2,0,baseline\n0,1,3,3,baseline\n",
            family
        );
        Assert.Equal(Math.Exp(-2), (double)json["solutions"][0]["values"]["y"].AsArray()[^1], 1e-9);
    }

    [Theory]
    [InlineData("HB440", "simulate", "china-hbv", "--to", "50")]
    [InlineData("HB116", "simulate", "seacr", "--to", "5", "--every", "0")]
    [InlineData("HB443", "simulate", "china-hbv", "--to", "2020", "--scenario", "educaton")]
    [InlineData("HB445", "sensitivity", "seacr", "--of", "C")]
    [InlineData("HB444", "sensitivity", "seacr", "--range", "beta=1")]
    [InlineData("HB502", "forecast", "china-hbv", "--to", "2030")]
    public void Bad_input_gets_its_code(string code, params string[] arguments)
    {
        var result = Run(arguments);

        Assert.Equal((ExitCode.BadInput, ""), (result.ExitCode, result.Output));
        Assert.Contains(code, result.Error);
    }

    [Fact]
    public void Sensitivity_says_what_it_left_out_and_saves_every_form()
    {
        var text = Run(
                "sensitivity",
                "growing-population",
                "--of",
                "R0",
                "--of",
                "C / N",
                "--to",
                "10",
                "--out",
                scratch.Folder
            )
            .Succeeded();

        Assert.Contains("Left out for being 0: beta1 and p", text.ReplaceLineEndings(" "));
        Assert.Contains("no effect on R0: d and theta", text);
        var outputs = JsonNode.Parse(File.ReadAllText(scratch.Path("sensitivity-over-time.json")))["outputs"];
        Assert.InRange((double)outputs["R0"]["parameters"]["omega"]["prcc"], 0.9, 1);
        Assert.Equal(101, outputs["C / N"]["parameters"]["b"]["p"].AsArray().Count);
        Assert.StartsWith(
            "output,parameter,time,prcc,lower,upper,p\nR0,b,NA,-0.9",
            File.ReadAllText(scratch.Path("sensitivity-over-time.csv"))
        );
        Assert.Equal(Figure.Unavailable is null, File.Exists(scratch.Path("sensitivity-over-time.png")));
    }

    [Fact]
    public void The_delay_fit_says_what_it_did_not_learn_and_can_be_forecast()
    {
        var run = scratch.Path("run");

        var said = Run("fit", "xinjiang-hbv-delay", "--out", run, "--no-report").Succeeded().ReplaceLineEndings(" ");

        Assert.Matches(@"tau( and \w+)? (is|are) not learned", said);
        Assert.Contains("R0 rests on the priors for the initial state (init_S and init_C)", said);
        Assert.All(["trust", "fit-to-data"], id =>
            Assert.True(File.Exists(Path.Combine(run, "analyses", id + ".section.json")))
        );
        Assert.False(Directory.Exists(Path.Combine(run, "plots")));

        var scenarios = JsonNode.Parse(Run("forecast", run, "--to", "2028", "--draws", "320", "--json").Succeeded())[
            "scenarios"
        ];

        Assert.Equal(
            (double)scenarios["baseline"]["R0"]["median"] / 2,
            (double)scenarios["fewer_contacts"]["R0"]["median"],
            1e-9
        );
        Assert.Equal(1, (double)scenarios["fewer_contacts"]["series"]["cases"]["P(fewer)"]);
        Assert.True(File.Exists(Path.Combine(run, "analyses", "forecast-counts.csv")));
        Assert.Equal(Figure.Unavailable is null, File.Exists(Path.Combine(run, "plots", "forecast-scenarios.png")));
    }

    [Fact]
    public void Check_shows_the_implied_prior_and_keeps_the_data_when_it_cannot()
    {
        // R0 is 14.033 times beta2, whose prior is uniform on (0, 1). The median of 2,000 draws has a standard error of
        // 0.0112.
        var prior = JsonNode.Parse(Run("check", "xinjiang-hbv", "--json", "--out", scratch.Path("out")).Succeeded());
        Assert.Equal(0.5, (double)prior["prior_R0"]["median"] / 14.033, 4 * 0.0112);
        Assert.Equal(8, prior["prior_predictive"]["cases"].AsArray().Count);

        scratch.Write("d.csv", "t,y\n0,12345\n");
        var study =
            "a ~ uniform(0, 1)\nstate I = 1\ninfected I\nI' = new(a * I)\ndata \"d.csv\" by t\nobserve y ~ "
            + "poisson(I)\n";
        Assert.All([("", "prior of R0 could not be computed"), ("require a > 2", "priors could not be sampled")], one =>
        {
            var text = Run("check", scratch.Write("s.hb", study + one.Item1)).Succeeded();
            Assert.Contains("12345", text);
            Assert.Contains(one.Item2, text);
        });
    }
}
