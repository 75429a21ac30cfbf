using HepBayes.Cli.Tests.Runs;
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
}
