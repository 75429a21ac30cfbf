using HepBayes.Analysis.Calibration;
using HepBayes.Cli.Tests.Runs;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Runs.Batching;
using HepBayes.Workflows;
using HepBayes.Workflows.Batches;
using HepBayes.Workflows.Calibrations;
using HepBayes.Workflows.Fits;

namespace HepBayes.Cli.Tests.Workflows;

/// <summary>The workflows as another front end calls them.</summary>
public class WorkflowTests
{
    [Fact]
    public void A_fit_that_is_cancelled_resumes_to_the_draws_of_the_command()
    {
        using var work = new Workspace();
        using var stop = new CancelAt("Sampling");
        var request = new FitRequest(SourceFile.Open(work.Study), [], new())
        {
            Folder = work.Path("run"),
            Report = false,
        };
        var stopped = FitWorkflow.Run(request, stop.Context);
        Assert.False(stopped.IsComplete);

        var notices = new List<string>();
        Assert.True(ResumeWorkflow.Run(new(stopped.Folder), new() { Notify = notices.Add }).IsComplete);
        Assert.Empty(notices);
        Assert.Equal(work.Fitted("whole"), work.Results("run"));
    }

    [Fact]
    public void A_batch_that_is_cancelled_saves_its_table_in_the_front_ends_words()
    {
        using var work = new Workspace();
        using var stop = new CancelAt("Fitting");
        var request = new BatchRequest([work.Study], null, work.Path("out"), [], new()) { Figures = false };
        var result = BatchWorkflow.Run(request, stop.Context with { NameOf = setting => $"the {setting.Name} box" });
        Assert.Equal(BatchVerdict.Unfinished, Assert.Single(result.Rows).Verdict);
        Assert.Contains("the MaxTime box", work.Read("out/batch.csv"));
        Assert.Equal(BatchVerdict.Converged, BatchWorkflow.Run(request, new()).Rows[0].Verdict);
    }

    [Fact]
    public void A_batch_that_was_begun_under_the_earlier_default_sampler_goes_on()
    {
        using var work = new Workspace();
        string[] batch = ["batch", work.Study, "--out", work.Path("out"), "--no-report", "--ess", "200"];
        Workspace.Run([.. batch, "--sampler", "mixture"]).Succeeded();
        Workspace.Run(batch).Succeeded();
        Workspace.Refused("HB507", Workspace.Run([.. batch, "--sampler", "haario"]));
    }

    [Fact]
    public void A_calibration_that_is_cancelled_gives_no_verdict()
    {
        using var work = new Workspace();
        using var stop = new CancelAt("Fitting simulated data");
        var job = new CalibrationJob(StudyLoader.Load(work.Study), new(CalibrationSettings.DefaultSampler, 0));
        Assert.ThrowsAny<OperationCanceledException>(() => CalibrationWorkflow.Run(new(job, [], 50), stop.Context));
    }

    [Fact]
    public void A_replicate_survives_JSON_and_a_damaged_one_is_refused()
    {
        var quantity = new RankedTruth("a", double.NaN, 99, new(1e-300, 0.1, 1 / 3.0, 4));
        var replicate = new Replicate(1, ReplicateStatus.NotConverged, "\"为\"", [quantity], new(1, 2, 3, double.NaN));
        var whole = CalibrationJobs.ToJson(replicate);
        var read = CalibrationJobs.FromJson(whole, "1.json");
        Assert.Equal([quantity], read.Quantities);
        Assert.Equal(replicate, read with { Quantities = replicate.Quantities });

        var cut = Enumerable.Range(0, whole.Length).Select(length => whole[..length]);
        Assert.All([.. cut, whole.Replace("99", "100"), "[]", "null", "{}"], text =>
            Assert.Equal(
                ErrorCode.DamagedReplicate,
                Assert.Throws<InputException>(() => CalibrationJobs.FromJson(text, "1.json")).Code
            )
        );
    }

    [Fact]
    public void Every_setting_maps_to_a_flag_that_a_command_has()
    {
        var commands = Program.Root(new(TextWriter.Null, TextWriter.Null)).Subcommands;
        var flags = commands.SelectMany(command => command.Options).Select(option => option.Name);
        Assert.Empty(Setting.All.Select(Flags.Of).Except(flags));
    }

    private sealed class CancelAt(string stage) : IProgress<ProgressUpdate>, IDisposable
    {
        private readonly CancellationTokenSource source = new();

        public WorkflowContext Context => new() { Progress = this, Cancellation = source.Token };

        public void Report(ProgressUpdate value)
        {
            if (value.Stage == stage)
            {
                source.Cancel();
            }
        }

        public void Dispose() => source.Dispose();
    }
}
