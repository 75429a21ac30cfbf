using HepBayes.Reporting.Views;
using HepBayes.Runs;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>
/// Fixtures/checkpoint-2 holds runs as release 0.1.0 wrote them, less their analyses, and checkpoint-3 one of the next
/// format.
/// </summary>
public sealed class OldCheckpointTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("checkpoint-2/finished")]
    [InlineData("checkpoint-2/sheets")]
    [InlineData("checkpoint-3")]
    public void A_finished_run_goes_on_from_its_draws(string name)
    {
        var before = Open(name);
        var after = Resume(ess: 800);
        var first = before.Draws.Names[0];
        Assert.True(after.Outcome.Sampling.Proposals > before.Outcome.Sampling.Proposals);

        // Thinning may since have dropped some. Its recorded figure is a mean, so the share that it left is rough.
        var left = (double)before.Outcome.Thin / after.Outcome.Thin;
        var kept = before.Draws[first].Intersect(after.Draws[first]).Count();
        Assert.True(kept >= 0.5 * left * before.Draws[first].Distinct().Count());
    }

    [Fact]
    public void A_run_stopped_in_warmup_goes_on_to_the_true_posterior()
    {
        Assert.Contains("stopped during warm-up", MethodsText.Paragraph(Open("checkpoint-2/warm-up")));
        var a = Resume(ess: 200).Summaries.Single(summary => summary.Name == "a");
        Assert.InRange(a.Mean / a.McseMean, -4, 4);
        Assert.InRange((a.Sd - 1) * Math.Sqrt(2 * a.Ess), -4, 4);
    }

    [Theory]
    [InlineData("checkpoint-2/finished", false)]
    [InlineData("checkpoint-2/sheets", true)]
    public void The_methods_name_the_moves_that_ran(string name, bool hadSheets)
    {
        var paragraph = MethodsText.Paragraph(Open(name));
        Assert.Contains("independence proposals", paragraph);
        Assert.Equal(hadSheets, paragraph.Contains("randomise-then-optimise jumps"));
        Assert.Equal(hadSheets, paragraph.Contains("are approximate"));
    }

    private FinishedRun Open(string name)
    {
        work.Copy(Repository.Path($"tests/HepBayes.Cli.Tests/Fixtures/{name}"), "run");
        return FinishedRun.Open(work.Path("run"));
    }

    private FinishedRun Resume(int ess)
    {
        var result = work.Resume("run", "--ess", $"{ess}", "--max-time", "300");
        result.Succeeded();
        Assert.DoesNotContain("again", result.Error);
        return FinishedRun.Open(work.Path("run"));
    }
}
