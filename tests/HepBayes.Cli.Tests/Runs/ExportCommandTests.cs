using System.Globalization;
using HepBayes.Runs;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>
/// A real run, read back by the real readers. They compute the densities from the model's closed form.
/// </summary>
public sealed class ExportCommandTests : IDisposable
{
    private const string Python = "/usr/bin/python3";

    private readonly Workspace work = new();
    private readonly FinishedRun run;

    public ExportCommandTests()
    {
        work.Fitted("run");
        run = FinishedRun.Open(work.Path("run"));
    }

    [Fact]
    public void Rstan_reads_the_draws_and_densities()
    {
        var script = work.Write(
            "read.R",
            """
            fit <- suppressMessages(rstan::read_stan_csv(commandArgs(TRUE)))
            draws <- rstan::extract(fit, permuted = FALSE)
            gamma <- c(draws[, , "gamma"])
            terms <- sapply(0:3, function(t) dpois(c(1010, 730, 560, 400)[t + 1], 1000 * exp(-gamma * t), log = TRUE))
            cat(max(abs(gamma - read.csv("run/draws.csv")$gamma)),
                max(abs(c(terms) - c(draws[, , paste0("log_lik[", 1:4, "]")]))),
                max(abs(rowSums(terms) + dunif(gamma, 0.05, 1, log = TRUE) - c(draws[, , "lp__"]))))
            """
        );
        var files = Export("stan-csv");
        Assert.Equal(run.Draws.Chains, files.Length);
        AssertAgreement(Command.Run(Needs.R("rstan"), [script, .. files], work.Folder).Succeeded());
    }

    [Fact]
    public void Xarray_reads_thinned_draws_and_densities()
    {
        Needs.That(
            File.Exists(Python) && Command.Run(Python, ["-c", "import xarray, h5netcdf, scipy"]).ExitCode == 0,
            "xarray is not installed."
        );
        var script = work.Write(
            "read.py",
            """
            import sys, numpy, xarray, scipy.stats
            group = lambda name: xarray.open_dataset(sys.argv[1], group=name, engine="h5netcdf")
            gamma, cases = group("posterior").gamma.values, group("observed_data").cases
            stored = numpy.loadtxt("run/draws.csv", delimiter=",", skiprows=1)[:, 3].reshape(16, -1)[:, ::3]
            means = 1000 * numpy.exp(-gamma[..., None] * cases.cases_time.values)
            terms = scipy.stats.poisson.logpmf(cases.values, means)
            print(abs(gamma - stored).max(), abs(terms - group("log_likelihood").cases.values).max(),
                  abs(terms.sum(-1) - numpy.log(0.95) - group("sample_stats").lp.values).max())
            """
        );
        AssertAgreement(Command.Run(Python, [script, .. Export("netcdf", "--thin", "3")], work.Folder).Succeeded());
    }

    [Fact]
    public void Ncdump_reads_the_file()
    {
        var header = Command
            .Run(Needs.Program("ncdump"), ["-h", .. Export("netcdf", "--out", work.Path("a b/乙肝.nc"))])
            .Succeeded();
        Assert.Contains($"draw = {run.Draws.PerChain} ;", header);
        Assert.Contains("double cases(chain, draw, cases_time)", header);
    }

    [Fact]
    public void The_LaTeX_table_has_each_quantity_and_replaces_no_other_kind_of_file()
    {
        var table = File.ReadAllText(Export("latex").Single());
        Assert.Contains(FormattableString.Invariant($@"$\gamma$ & ${run.SummaryOf("gamma").Mean:F4}$"), table);
        Assert.Contains("$R_{0}$ &", table);
        Assert.Contains(@"$\gamma$: Recovery rate.", table);
        Refused("HB501", Run("export", run.Folder.Path, "--format", "latex", "--out", run.Folder.DrawsFile));
    }

    public void Dispose() => work.Dispose();

    /// <summary>
    /// The draws are exact; the densities are within what the solver's tolerance of 1e-6 allows at counts near 1000.
    /// </summary>
    private static void AssertAgreement(string output)
    {
        double[] errors = [.. output.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        Assert.Equal(3, errors.Length);
        Assert.InRange(errors[0], 0, 1e-15);
        Assert.All(errors[1..], error => Assert.InRange(error, 0, 1e-3));
    }

    private string[] Export(string format, params string[] more) =>
        Run(["export", run.Folder.Path, "--format", format, .. more])
            .Succeeded()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
