using HepBayes.Runs;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>A run is replaced only once its successor is whole.</summary>
public sealed class ReplacementTests : IDisposable
{
    private const string Growth = """
        time in years
        state X = 1
        data "force.csv" by year
        k ~ loguniform(0.1, 100000)
        observe "cases" ~ normal(total(k * X), 10)

        """;

    private readonly Workspace work = new();

    [Fact]
    public void A_refused_fit_leaves_the_run_untouched()
    {
        work.Write("force.csv", "year,cases\n2010,100\n2011,110\n2012,120\n");
        var (study, refused) = (
            work.Write("force.hb", Growth),
            work.Write("force-refused.hb", "use \"force.hb\"\nrequire k < 0\n")
        );
        Run("fit", study, "--out", work.Path("run"), "--no-report").Succeeded();
        var before = work.Stamps("run");
        Refused("HB110", Run("fit", refused, "--out", work.Path("run"), "--force"));
        Assert.Equal(before, work.Stamps("run"));
        Assert.False(Directory.Exists(work.Path("run/.successor")));
    }

    [Fact]
    public void A_stopped_fit_waits_beside_the_run_until_it_is_resumed()
    {
        var old = work.Fitted("run", "--seed", "2");
        var stopped = Run(work.Fit("run", "--force", "--max-time", "0"));
        Assert.Equal(ExitCode.NotConverged, stopped.ExitCode);
        Assert.Contains("The earlier run stays", stopped.Error);
        Assert.Equal(old, work.Results("run"));
        Run("export", work.Path("run"), "--format", "latex").Succeeded();

        work.Resume("run", "--max-time", "600").Succeeded();
        Assert.Equal(work.Fitted("whole"), work.Results("run"));
        Assert.Equal(FileTree.Names(work.Path("whole")), FileTree.Names(work.Path("run")));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("KILL")]
    public void A_signal_leaves_the_run_untouched(string signal)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test sends Linux signals.");
        var old = work.Fitted("run");
        using var process = Start(work.Fit("run", "--force", "--ess", "60000", "--threads", "1"));
        AwaitStage(process, "Sampling");
        Signal(process, signal);
        process.WaitForExit();
        Assert.Equal(old, work.Results("run"));
        Assert.Equal("converged", (string)work.Json("run/run.json")["verdict"]);
        Assert.NotEqual(old, work.Fitted("run", "--force", "--seed", "2"));
    }

    /// <summary>
    /// The successor is whole and has been given the folder, and the process is killed after so many of its files are
    /// in.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(100)]
    public void A_swap_that_was_cut_off_is_completed(int moved)
    {
        work.Fitted("run", "--seed", "2");
        var expected = work.Fitted("new");
        work.Copy("new", "run/.next");
        if (moved > 0)
        {
            var (run, next) = (new RunFolder(work.Path("run")), work.Path("run/.next"));
            run.Files.Remove(_ => true);
            work.Write("run/.next/.cleared", "");
            var names = FileTree.Names(next).Where(name => name is not (['.', ..] or "run.json" or "checkpoint.bin"));
            run.Files.Take(next, [.. names.Take(moved)], OnClash.Refuse, _ => Owner.HepBayes);
        }

        Refused("HB502", Run("export", work.Path("run")));
        work.Resume("run").Succeeded();
        Assert.Equal(expected, work.Results("run"));
        Assert.Equal(FileTree.Names(work.Path("new")), FileTree.Names(work.Path("run")));
    }

    [Fact]
    public void A_batch_keeps_its_runs_and_table_when_their_successors_are_refused_or_stopped()
    {
        string[] batch = ["batch", work.Study, "--out", work.Path("out"), "--no-report"];
        Run(batch).Succeeded();
        string Saved() => work.Results("out/decay") + work.Read("out/batch.csv");
        var (old, study) = (Saved(), work.Read("decay.hb"));

        work.Write("decay.hb", study + "require gamma * gamma > 5\n");
        Assert.Equal(ExitCode.BadInput, Run([.. batch, "--force"]).ExitCode);
        Assert.Equal(old, Saved());

        work.Write("decay.hb", study);
        string[] stopped = [.. batch, "--force", "--seed", "2", "--max-time", "0"];
        Assert.Equal(ExitCode.NotConverged, Run(stopped).ExitCode);
        Assert.Equal(old, Saved());
        Run(batch).Succeeded();
        Assert.Equal(old, Saved());

        Run(stopped);
        Run([.. batch, "--seed", "2"]).Succeeded();
        Assert.Equal(work.Fitted("alone", "--seed", "2"), work.Results("out/decay"));
    }

    [Fact]
    public void A_run_without_a_ledger_is_replaced_and_what_may_have_been_edited_is_kept()
    {
        work.Copy(Repository.Path("tests/HepBayes.Cli.Tests/Fixtures/format-1"), "run");
        string[] mine = ["run/plots/trace-beta1-edited.png", "run/inputs/notes.txt", "run/analyses/compare-mine.csv"];
        Array.ForEach(mine, name => work.Write(name, "mine"));
        work.Write("run/summary.csv", "edited");

        Assert.Equal(work.Fitted("whole"), work.Fitted("run", "--force"));
        Assert.All(mine, name => Assert.Equal("mine", work.Read(name)));
        Assert.Equal("edited", work.Read("run/superseded/summary.csv"));
        Assert.False(
            File.Exists(work.Path("run/analyses/compare.json")) || File.Exists(work.Path("run/inputs/xinjiang-hbv.hb"))
        );
    }

    public void Dispose() => work.Dispose();
}
