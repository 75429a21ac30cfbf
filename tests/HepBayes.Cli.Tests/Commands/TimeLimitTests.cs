using HepBayes.Cli.Tests.Runs;
using HepBayes.Runs;
using HepBayes.Sampling;
using HepBayes.Workflows.Fits;

namespace HepBayes.Cli.Tests.Commands;

public class TimeLimitTests
{
    [Fact]
    public void Least_squares_does_not_run_past_the_limit()
    {
        using var scratch = new Scratch();
        var result = Workspace.Run(
            "fit",
            "china-hcv",
            "--out",
            scratch.Path("run"),
            "--no-report",
            "--max-time",
            "3",
            "--ess",
            "50000"
        );
        Assert.Equal(ExitCode.NotConverged, result.ExitCode);
        Assert.Contains("Least squares was stopped", result.Output);
    }

    [Fact]
    public void Figures_begin_only_if_they_will_fit()
    {
        Assert.False(new TimeLimit(TimeSpan.Zero).AllowsFigures(400));
        Assert.True(new TimeLimit(TimeSpan.FromHours(1)).AllowsFigures(400));
    }

    [Fact]
    public void Checks_of_trust_begin_only_if_they_will_fit_even_after_convergence()
    {
        var effort = new Effort(Proposals: 1000, SolverFailures: 0, TimeSpan.FromSeconds(100));
        var converged = new RunOutcome(null, [], 1, effort, effort, []);
        Assert.False(new TimeLimit(TimeSpan.FromSeconds(10)).AllowsTrust(converged));
        Assert.True(new TimeLimit(TimeSpan.FromHours(1)).AllowsTrust(converged));
    }

    [Fact]
    public void Report_makes_the_checks_that_a_converged_run_lacks()
    {
        using var work = new Workspace();
        Study.Load(work.Study).Fit().Save(work.Path("run"));
        Assert.Empty(work.Json("run/run.json")["trust"].AsArray());
        Workspace.Run("report", work.Path("run")).Succeeded();
        Assert.Contains("The data determine gamma.", work.Json("run/run.json")["trust"].ToJsonString());
        Assert.Equal(work.Fitted("command"), work.Results("run"));
    }
}
