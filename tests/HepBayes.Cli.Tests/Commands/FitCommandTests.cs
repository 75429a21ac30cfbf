using System.Globalization;
using System.Text.Json.Nodes;
using HepBayes.Cli.Tests.Runs;

namespace HepBayes.Cli.Tests.Commands;

public sealed class FitCommandTests : IDisposable
{
    private const string SummariseInR = """
        library(posterior)
        draws <- as_draws_df(read.csv(commandArgs(TRUE)[1], check.names = FALSE))
        table <- summarise_draws(draws, mean, sd, ~quantile(.x, c(.025, .25, .5, .75, .975)),
            mcse_mean, ess_bulk, ess_tail, rhat)
        for (i in seq_len(nrow(table))) cat(table$variable[i], sprintf("%.15g", as.numeric(unlist(table[i, -1]))), "\n")
        """;

    private readonly Workspace work = new();

    [Fact]
    public void The_summary_is_what_the_posterior_package_makes_of_the_draws()
    {
        var rscript = Needs.R("posterior");
        Workspace.Run("fit", "china-hbv", "--out", work.Path("run"), "--no-report").Succeeded();
        var theirs = Command
            .Run(rscript, [work.Write("s.R", SummariseInR), work.Path("run/draws.csv")])
            .Succeeded()
            .Trim()
            .Split('\n')
            .Select(line => line.Trim().Split(' '))
            .ToList();
        var ours = File.ReadLines(work.Path("run/summary.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        Assert.Equal(18, ours.Count);
        Assert.Equal(ours.Select(row => row[0]), theirs.Select(row => row[0]));
        Assert.All(theirs.SelectMany(row => row.Skip(1)).Zip(ours.SelectMany(row => row.Skip(1))), pair =>
            Hb.Near(Number(pair.First), Number(pair.Second), 1e-6)
        );
    }

    [Fact]
    public void Divergences_are_told_in_the_terminal_the_manifest_and_the_report()
    {
        work.Write("d.csv", "time,y\n1,0.2\n");
        var study = work.Write(
            "cliff.hb",
            "top ~ lognormal(0, 1)\ndata \"d.csv\" by time\nobserve y ~ uniform(0, top)\n"
        );
        var said = Workspace.Run("fit", study, "--sampler", "hamiltonian", "--out", work.Path("run")).Succeeded();
        var paths = JsonNode.Parse(File.ReadAllText(work.Path("run/run.json")))["hamiltonian"];
        var sentence = $"{paths["divergences"]} of the {paths["paths"]} Hamiltonian paths diverged";
        Assert.Contains(sentence, said.ReplaceLineEndings(" "));
        var report = File.ReadAllText(work.Path("run/report.html"));
        Assert.Contains(sentence, report[report.IndexOf("Hamiltonian Monte Carlo", StringComparison.Ordinal)..]);
    }

    [Fact]
    public void The_tutorial_recovers_the_values_behind_its_counts_and_draws_every_figure()
    {
        var summary = JsonNode.Parse(
            Workspace.Run("fit", Repository.Path("examples/sir.hb"), "--out", work.Path("run"), "--json").Succeeded()
        )["summary"];
        foreach (var (name, truth) in new[] { ("R0", 2.5), ("beta", 0.5), ("gamma", 0.2), ("init_I", 5), ("size", 20) })
        {
            Assert.Equal(truth, (double)summary[name]["mean"], 3 * (double)summary[name]["sd"]);
        }

        Assert.NotEqual(1.5, (double)summary["R0"]["mean"], 3 * (double)summary["R0"]["sd"]);
        string[] figures =
        [
            "r0",
            "components",
            "fit",
            "ranks",
            "autocorrelation",
            "pairs",
            "traces",
            "histograms",
            "trace-beta",
            "histogram-beta",
        ];
        var drawn = Reporting.Charts.Figure.Unavailable is null;
        Assert.All(figures.SelectMany(name => new[] { name + ".png", name + ".svg" }), file =>
            Assert.Equal(drawn, File.Exists(work.Path("run/plots/" + file)))
        );
        Assert.Contains("Converged", work.Read("run/report.html"));
    }

    /// <summary>Two misses in four rows are too many for one series, but two in eighty are to be expected.</summary>
    [Theory]
    [InlineData(20, "2 of 80 rows of the 20 series, which chance can explain")]
    [InlineData(2, "2 of 4 rows of c0, more than chance can explain")]
    public void The_misses_of_many_series_are_judged_together(int series, string expected)
    {
        var names = Enumerable.Range(0, series).Select(i => $"c{i}").ToList();
        var others = string.Concat(Enumerable.Repeat(",0", series - 1));
        work.Write("many.csv", $"t,{string.Join(',', names)}\n0,5{others}\n1,0{others}\n2,-5{others}\n3,0{others}\n");
        var study = work.Write(
            "many.hb",
            "state X = level\nX' = 0\nlevel ~ normal(0, 1)\ndata \"many.csv\" by t\n"
                + string.Concat(names.Select(name => $"observe {name} ~ normal(X, 1)\n"))
        );

        var run = Workspace.RunJson("fit", study, "--out", work.Path("run"), "--ess", "400", "--no-report");

        Assert.Contains(run["trust"].AsArray(), sentence => ((string)sentence).Contains(expected));
    }

    [Fact]
    public void A_report_made_later_has_the_same_figures()
    {
        Workspace.Run("fit", work.Study, "--out", work.Path("now")).Succeeded();
        Workspace.Run(work.Fit("later")).Succeeded();
        Assert.False(Directory.Exists(work.Path("later/plots")));
        Workspace.Run("report", work.Path("later")).Succeeded();
        Assert.SkipWhen(Reporting.Charts.Figure.Unavailable is not null, "No font is installed.");
        Assert.Equal(
            Directory.GetFiles(work.Path("now/plots")).Select(Path.GetFileName).Order(),
            Directory.GetFiles(work.Path("later/plots")).Select(Path.GetFileName).Order()
        );
    }

    [Theory]
    [InlineData("de_DE.UTF-8")]
    [InlineData("tr_TR.UTF-8")]
    public void Locale_threads_and_vector_width_change_nothing(string locale)
    {
        Dictionary<string, string> environment = new()
        {
            ["LC_ALL"] = locale,
            ["LANG"] = locale,
            ["HEPBAYES_VECTOR_BITS"] = locale[0] == 'd' ? "128" : "512",
        };
        Command
            .Run("dotnet", [Workspace.Launcher[1], .. work.Fit("乙肝 run", "--threads", "1")], environment: environment)
            .Succeeded();
        Assert.Equal(work.Fitted("plain", "--threads", "2"), work.Results("乙肝 run"));
    }

    [Fact]
    public void Running_out_of_time_keeps_the_draws_and_says_why()
    {
        var result = Workspace.Run(
            "fit",
            "china-hcv",
            "--out",
            work.Path("run"),
            "--no-report",
            "--max-time",
            "3",
            "--ess",
            "50000"
        );
        Assert.Equal(ExitCode.NotConverged, result.ExitCode);
        Assert.Contains("time limit", result.Output);
        Assert.Equal("not converged", (string)work.Json("run/run.json")["verdict"]);
        Assert.True(File.ReadLines(work.Path("run/draws.csv")).Count() > 16);
    }

    [Theory]
    [InlineData("flow: I -> = gamma * I", "flow: I -> = gama * I", "HB103", "Did you mean gamma?")]
    [InlineData("observe cases", "observe case", "HB204", "Did you mean")]
    [InlineData("uniform(0.05, 1)", "uniform(1, 0.05)", "HB110", "lower must be below upper")]
    [InlineData("poisson(I)", "poisson(0 * I * gamma)", "HB402", "row 0")]
    public void Bad_input_gives_exit_code_2_and_leaves_no_folder(string right, string wrong, string code, string remedy)
    {
        work.Write("decay.hb", work.Read("decay.hb").Replace(right, wrong));
        var result = Workspace.Run(work.Fit("run"));
        Workspace.Refused(code, result);
        Assert.Contains(remedy, result.Error);
        Assert.False(Directory.Exists(work.Path("run")));
    }

    [Fact]
    public void A_run_is_replaced_only_when_asked()
    {
        var first = work.Fitted("run");
        Workspace.Refused("HB501", Workspace.Run(work.Fit("run", "--seed", "2")));
        Assert.Equal(first, work.Results("run"));
        Assert.NotEqual(first, work.Fitted("run", "--seed", "2", "--force"));
    }

    [Fact]
    public void A_new_study_is_a_working_copy()
    {
        Workspace.Run("new", work.Path("mine"), "--from", "gansu-hbv").Succeeded();
        Assert.Equal(
            ["gansu-hbv.csv", "mine.hb", "seacr.hb"],
            Directory.GetFiles(work.Path("mine")).Select(Path.GetFileName).Order()
        );
        Assert.Equal(
            Workspace.Run("r0", "gansu-hbv", "--json").Succeeded(),
            Workspace.Run("r0", work.Path("mine/mine.hb"), "--json").Succeeded()
        );
        work.Write("mine/seacr.hb", work.Read("mine/seacr.hb").Replace("1.78513", "0.8"));
        Hb.Near(
            0.610281,
            (double)JsonNode.Parse(Workspace.Run("r0", work.Path("mine/mine.hb"), "--json").Succeeded())["R0"],
            1e-6
        );
        Workspace.Refused("HB501", Workspace.Run("new", work.Path("mine")));
    }

    public void Dispose() => work.Dispose();

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
