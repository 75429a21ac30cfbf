using HepBayes.Runs;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>Fixtures/format-N is a run folder as that format first wrote it. A fixture is never edited.</summary>
public class FormatTests
{
    public static TheoryData<int> Formats => [.. Enumerable.Range(1, RunManifest.Format)];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_run_of_every_format_opens_whole_and_can_be_extended(int format)
    {
        using var work = new Workspace();
        work.Copy(Repository.Path($"tests/HepBayes.Cli.Tests/Fixtures/format-{format}"), "run");
        var (run, before) = (work.Path("run"), work.Results("run"));

        var summary = new StringWriter();
        DrawsFile.WriteSummary(summary, FinishedRun.Open(run).Summaries);
        Assert.Equal(Numbers(work.Read("run/summary.csv")), Numbers(summary.ToString()), (a, b) =>
            a == b || Math.Abs((a / b) - 1) < 1e-9
        );

        Workspace.Run("r0", run).Succeeded();
        Workspace.Run("forecast", run, "--to", "2015").Succeeded();
        Workspace.Run("export", run).Succeeded();
        Workspace.Run("report", run).Succeeded();
        Assert.Contains("id=\"compare\"", work.Read("run/report.html").Replace("section-", ""));
        Assert.Equal(before, work.Results("run"));

        var extended = work.Resume("run", "--ess", "600");
        extended.Succeeded();
        Assert.DoesNotContain("again", extended.Error);
        Assert.True(work.Results("run").Length > before.Length);
    }

    private static IEnumerable<double> Numbers(string csv) =>
        csv.Split(',', '\n').Select(cell => double.TryParse(cell, out var number) ? number : 0);
}
