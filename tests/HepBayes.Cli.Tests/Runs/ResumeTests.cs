using HepBayes.Reporting.Views;
using HepBayes.Runs;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

public sealed class ResumeTests : IDisposable
{
    private readonly Workspace work = new();

    [Fact]
    public void A_finished_run_is_only_printed()
    {
        var printed = Run(work.Fit("run")).Succeeded();
        var before = work.Stamps("run");
        Assert.Equal(printed, work.Resume("run").Succeeded());
        Assert.Equal(printed, work.Resume("run", "--ess", "100").Succeeded());
        Assert.Equal(before, work.Stamps("run"));
    }

    [Fact]
    public void A_run_out_of_time_goes_on_to_the_same_draws()
    {
        Assert.Equal(ExitCode.NotConverged, Run(work.Fit("run", "--max-time", "0")).ExitCode);
        work.Resume("run", "--max-time", "600").Succeeded();
        Assert.Equal(work.Fitted("whole"), work.Results("run"));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(5000)]
    public void An_extended_run_is_made_again_from_the_seed_if_its_checkpoint_is_lost(int damagedByte)
    {
        work.Fitted("run");
        work.Resume("run", "--ess", "5000").Succeeded();
        var (expected, checkpoint) = (work.Results("run"), work.Path("run/checkpoint.bin"));
        var bytes = File.ReadAllBytes(checkpoint);
        File.Delete(checkpoint);
        if (damagedByte >= 0)
        {
            bytes[damagedByte] ^= 1;
            File.WriteAllBytes(checkpoint, bytes);
        }

        // Cut after the first chain, the file would still read as draws.
        var lines = File.ReadAllLines(work.Path("run/draws.csv"));
        File.WriteAllLines(
            work.Path("run/draws.csv"),
            lines.TakeWhile(line => !line.StartsWith("2,", StringComparison.Ordinal))
        );
        Refused("HB503", Run("export", work.Path("run")));
        Assert.Contains("Starting again from the seed.", work.Resume("run").Error);
        Assert.Equal(expected, work.Results("run"));
    }

    [Fact]
    public void Extending_reaches_the_new_ESS_and_sets_aside_what_the_old_draws_gave()
    {
        work.Fitted("run");
        var old = FinishedRun.Open(work.Path("run"));
        Run("forecast", work.Path("run"), "--to", "5").Succeeded();
        Run("report", work.Path("run")).Succeeded();
        work.Resume("run", "--ess", "8000").Succeeded();

        var run = FinishedRun.Open(work.Path("run"));
        Assert.InRange(run.SummaryOf("gamma").Ess, 8000, 40_000);
        Assert.False(File.Exists(work.Path("run/analyses/forecast.json")) || File.Exists(run.Folder.ReportFile));
        Assert.True(File.Exists(work.Path("run/superseded/analyses/forecast.json")));
        Assert.Contains("HB508", Assert.Throws<InputException>(() => RunWriter.Open(old)).Message);
        Assert.EndsWith(
            "--ess 2000 --chains 16 --sampler auto --out again\nhepbayes resume again --ess 8000",
            MethodsText.Command(run.Manifest)
        );
    }

    [Fact]
    public void Lowering_the_ESS_of_an_unfinished_run_is_noted()
    {
        Run(work.Fit("run", "--ess", "100000", "--max-time", "0"));
        Assert.Contains("The ESS was lowered", work.Resume("run", "--ess", "500", "--max-time", "600").Succeeded());
    }

    [Fact]
    public void Edited_inputs_are_not_resumed_but_can_be_fitted_in_their_own_folder()
    {
        work.Fitted("run");
        var edited = work.Read("run/inputs/decay.hb").Replace("uniform(0.05, 1)", "uniform(0.1, 1)");
        var study = work.Write("run/inputs/decay.hb", edited);
        work.Write("run/inputs/notes/variant.hb", "# mine");
        Refused("HB507", work.Resume("run", "--ess", "4000"));

        string[] again = ["fit", study, "--force", "--out", work.Path("run"), "--no-report"];
        Run(again).Succeeded();
        Assert.Equal(edited, work.Read("run/inputs/decay.hb"));

        work.Write("run/inputs/decay.hb", edited + "require gamma * gamma > 5\n");
        Assert.Equal(ExitCode.BadInput, Run(again).ExitCode);
        Assert.StartsWith(edited, work.Read("run/inputs/decay.hb"));
        Assert.Equal("# mine", work.Read("run/inputs/notes/variant.hb"));
    }

    /// <summary>These moments are too short for a random kill to find reliably.</summary>
    [Theory]
    [InlineData]
    [InlineData("run.json", "summary.csv")]
    [InlineData("run.json", "summary.csv", "draws.csv", "checkpoint.bin", "inputs/decay.hb")]
    public void A_replacement_that_was_cut_off_is_completed(params string[] alreadyGone)
    {
        work.Fitted("run", "--seed", "2");
        Run(work.Fit("new", "--max-time", "0"));
        work.Copy("new/inputs", "run/.next/inputs");
        work.Write("run/.next/run.json", work.Read("new/run.json").Replace("not converged", "unfinished"));
        Array.ForEach(alreadyGone, name => File.Delete(work.Path("run/" + name)));
        work.Write("run/notes.txt", "mine");

        Refused("HB502", Run("export", work.Path("run")));
        work.Resume("run", "--max-time", "600").Succeeded();
        Assert.Equal(work.Fitted("whole"), work.Results("run"));
        Assert.Equal("mine", work.Read("run/notes.txt"));
    }

    [Fact]
    public void A_newer_format_is_refused_by_name_and_left_alone()
    {
        work.Write("run/run.json", """{ "format": 99, "version": "7.1.0" }""");
        var before = work.Stamps("run");
        foreach (
            var result in new[] { work.Resume("run"), Run("export", work.Path("run")), Run(work.Fit("run", "--force")) }
        )
        {
            Refused("HB504", result);
            Assert.Contains("format 99, written by HepBayes 7.1.0", result.Error);
        }

        Assert.Equal(before, work.Stamps("run"));
    }

    [Fact]
    public void Nothing_is_overwritten_unasked_and_another_program_s_folder_never()
    {
        work.Fitted("run");
        Refused("HB501", Run(work.Fit("run")));
        work.Write("other/run.json", "[]");
        work.Write("other/plots/mine.txt", "mine");
        Refused("HB503", Run(work.Fit("other", "--force")));
        Assert.Equal("mine", work.Read("other/plots/mine.txt"));
    }

    public void Dispose() => work.Dispose();
}
