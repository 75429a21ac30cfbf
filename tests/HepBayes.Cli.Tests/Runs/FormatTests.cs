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

    /// <summary>
    /// Its tables have uneven dates under total(), 2007/08, and a group that equals the sum of the others.
    /// </summary>
    [Fact]
    public void A_run_of_the_first_release_reads_its_tables_as_it_did_then_and_says_so()
    {
        using var work = new Workspace();
        work.Copy(Repository.Path("tests/HepBayes.Cli.Tests/Fixtures/guessed-tables"), "run");
        var run = work.Path("run");
        Workspace.Refused("HB212", Workspace.Run("check", work.Path("run/inputs/guessed.hb")));

        var opened = FinishedRun.Open(run);
        Assert.Null(opened.Mismatch);
        Assert.Equal(3, opened.Doubts.Count());
        var firstRows = opened.Study.Series.Select(series => series.Rows[0]).ToList();
        Assert.Equal(1 / 366.0, firstRows[0].End - firstRows[0].Begin, 1e-9);
        Assert.Equal(31 / 365.0, firstRows[1].End - firstRows[1].Begin, 1e-9);
        Assert.Equal(2 + 1 + 3, firstRows[2].Columns[0]);

        string[][] commands =
        [
            ["export"],
            ["forecast", "--to", "2021"],
            ["compare", "--bootstrap", "0"],
            ["report"],
        ];
        foreach (var command in commands)
        {
            var result = Workspace.Run([.. command, run]);
            result.Succeeded();
            Assert.Contains("Warning: fiscal.csv: It was read as when this run was made", result.Error);
        }

        Assert.Contains("when this run was made, which was a guess", work.Read("run/report.html"));
        var extended = work.Resume("run", "--ess", "400");
        Assert.Contains("fiscal.csv: It was read as when", extended.Succeeded());
        Assert.DoesNotContain("again", extended.Error);
        Assert.Equal(3, FinishedRun.Open(run).Doubts.Count());
    }

    [Fact]
    public void A_run_that_was_fitted_to_a_misreading_says_so_and_is_not_extended_from_its_checkpoint()
    {
        using var work = new Workspace();
        work.Copy(Repository.Path("tests/HepBayes.Cli.Tests/Fixtures/misread-table"), "run");
        var run = work.Path("run");
        Assert.Contains("fitted to other rows", Workspace.Run("report", run).Error);
        Assert.NotNull(FinishedRun.Open(run).Mismatch);

        Assert.Contains("Starting again from the seed", work.Resume("run", "--ess", "1000").Error);
        var refitted = FinishedRun.Open(run);
        Assert.Empty(refitted.Doubts);
        var k = refitted.SummaryOf("k");
        Assert.Equal((61 + 55 + 72) / 3.0, k.Mean, 4 * k.McseMean);
        Assert.NotEqual((61 + 55) / 2.0, k.Mean, 4 * k.McseMean);
    }

    private static IEnumerable<double> Numbers(string csv) =>
        csv.Split(',', '\n').Select(cell => double.TryParse(cell, out var number) ? number : 0);
}
