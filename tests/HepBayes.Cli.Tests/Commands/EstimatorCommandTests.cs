using System.Text.Json.Nodes;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Commands;

/// <summary><c>lsq</c>, <c>compare</c> and <c>calibrate</c>, as a user runs them.</summary>
public sealed class EstimatorCommandTests
{
    private static bool HasFonts => Reporting.Charts.Figure.Unavailable is null;

    [Fact]
    public void LsqPrintsItsKeysAndSavesItsFigures()
    {
        using var scratch = new Scratch();
        var json = RunJson("lsq", "xinjiang-hbv", "--on", "totals", "--total-before", "18725", "--out", scratch.Folder);
        Assert.Equal(["beta2"], json["estimates"].AsObject().Select(entry => entry.Key));
        Assert.Equal(0.085804, (double)json["estimates"]["beta2"], 5e-7);
        Assert.Equal(7.19377e8, (double)json["rss"], 500.0);
        Assert.Equal(8.35, (double)json["mape"]["cases"], 0.005);
        Assert.InRange(
            (double)json["R0"],
            (double)json["bootstrap"]["intervals"]["R0"][0],
            (double)json["bootstrap"]["intervals"]["R0"][1]
        );
        Assert.Equal(2001, File.ReadAllLines(scratch.Path("lsq-bootstrap.csv")).Length);
        Assert.All(["fit", "bootstrap", "profiles"], name =>
            Assert.Equal(HasFonts, File.Exists(scratch.Path($"lsq-{name}.png")))
        );
    }

    [Fact]
    public void LsqSaysWhatTheDataCannotGive()
    {
        var text = Run("lsq", "china-hcv", "--starts", "8").Succeeded().ReplaceLineEndings(" ");
        Assert.All(
            ["Many parameter sets fit equally well", "R0 runs from", "on a bound", "No bootstrap or profile interval"],
            words => Assert.Contains(words, text)
        );
    }

    [Fact]
    public void CompareRepeatsTheXinjiangChoiceAndRefusesOtherData()
    {
        using var scratch = new Scratch();
        var (plain, acute) = (
            Fit(scratch, "xinjiang-hbv"),
            Fit(scratch, Repository.Path("examples/xinjiang-acute.hb"))
        );
        var json = RunJson(
            "compare",
            acute,
            Fit(scratch, Repository.Path("examples/xinjiang-vaccination.hb")),
            plain,
            "--on",
            "totals"
        );
        Assert.All(["aic", "bic"], criterion => Assert.Equal(plain, (string)json["ranking"][criterion][0]));
        Assert.Equal(2, (double)json["models"][acute]["aic"] - (double)json["models"][plain]["aic"], 1e-6);
        Assert.InRange((double)json["models"][plain]["elpd_diff"], -4, 0);

        var shorter = scratch.Write(
            "shorter.hb",
            $"use growing-population\nstart 2005\n"
                + $"data \"{Repository.Path("data/xinjiang-hbv.csv")}\" by year from 2005 to 2010\n"
                + "beta2 ~ uniform(0, 1)\nobserve cases ~ lognormal(log(total(horizontal)), 0.2)\n"
        );
        AssertRefused("HB420", "compare", plain, Fit(scratch, shorter));
        AssertRefused("HB421", "compare", plain, plain + "/");
    }

    [Fact]
    public void CompareAgreesWithFitNamesADisagreementAndJoinsTheReport()
    {
        using var scratch = new Scratch();
        var run = Fit(scratch, scratch.Write("mine.hb", "use xinjiang-hbv\npublished R0 = 0.5\n"));
        var (json, recorded) = (
            RunJson("compare", run),
            JsonNode.Parse(File.ReadAllText(Path.Combine(run, "run.json")))
        );
        Assert.Equal(0.087412, (double)recorded["least_squares"]["estimates"]["beta2"], 1e-6);
        Assert.Equal(
            (double)recorded["least_squares"]["estimates"]["R0"],
            (double)json["quantities"]["R0"]["least_squares"]["value"],
            1e-5
        );
        Assert.Null(json["quantities"]["noise"]["least_squares"]);
        Assert.StartsWith("The estimates disagree on whether R0 is above 1", (string)json["disagreements"][0]);
        Assert.StartsWith("R0,", File.ReadAllLines(Path.Combine(run, "analyses", "compare.csv"))[1]);
        Run("report", run).Succeeded();
        Assert.Contains("disagree on whether R0", File.ReadAllText(Path.Combine(run, "report.html")));
    }

    [Fact]
    public void AFitWhoseOnlyUnknownIsTheNoiseStillEndsAndCompares()
    {
        using var scratch = new Scratch();
        var run = Fit(scratch, "xinjiang-hbv", "--set", "beta2=0.08078");
        Assert.Contains("There is no least-squares estimate", Run("compare", run).Succeeded());
        AssertRefused("HB410", "lsq", run);
    }

    [Fact]
    public void CalibrateFailsAStudyThatUnderstatesItsNoise()
    {
        using var scratch = new Scratch();
        var json = RunJson(
            "calibrate",
            "xinjiang-hbv",
            "--set",
            "noise=0.02",
            "--truth",
            "xinjiang-hbv",
            "--replicates",
            "20",
            "--out",
            scratch.Folder
        );
        Assert.Equal("failed", (string)json["verdict"]);
        Assert.Equal(20, (int)json["bootstrap_R0"]["replicates"]);
        Assert.Equal(HasFonts, File.Exists(scratch.Path("calibration-ranks.png")));
    }

    [Fact]
    public void CalibrateReportsReplicatesThatDoNotConverge()
    {
        var result = Run("calibrate", "xinjiang-hbv", "--replicates", "2", "--max-time", "0", "--json");
        var json = JsonNode.Parse(result.Output);
        Assert.Equal(3, result.ExitCode);
        Assert.Equal(2, json["not_converged"].AsArray().Count + json["failed"].AsArray().Count);
    }

    private static void AssertRefused(string code, params string[] arguments)
    {
        var result = Run(arguments);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(code, result.Error);
    }

    private static string Fit(Scratch scratch, string study, params string[] more)
    {
        var folder = scratch.Path("runs/" + Path.GetFileNameWithoutExtension(study));
        Run(["fit", study, "--no-report", "--out", folder, .. more]).Succeeded();
        return folder;
    }
}
