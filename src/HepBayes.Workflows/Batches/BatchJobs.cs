using System.Text.Json;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Runs;
using HepBayes.Runs.Batching;
using HepBayes.Workflows.Fits;
using HepBayes.Workflows.Jobs;

namespace HepBayes.Workflows.Batches;

/// <param name="Folder">Its name in the batch's folder.</param>
/// <param name="MaxTime">In seconds.</param>
internal sealed record PackedRun(string Folder, double MaxTime);

/// <summary>The run folders of a batch. Each job is a <see cref="ResumeWorkflow"/>.</summary>
internal sealed class BatchJobs(IReadOnlyList<RunFolder> folders, TimeSpan maxTime, WorkflowContext context)
    : IJobs<BatchRow>
{
    public const string KindName = "fit";

    private static readonly BatchRow Stopped = new(
        BatchVerdict.Unfinished,
        $"The run was stopped, or reached {Setting.MaxTime}, before it had results."
    );

    public string Kind => KindName;

    public string Stage => "Fitting";

    public int Count => folders.Count;

    public bool IsSelfContained => false;

    /// <summary>Does a packed job, from the jobs' folder inside the batch's.</summary>
    public static string Work(JsonElement job, int threads, WorkflowContext context)
    {
        var packed = job.Deserialize(JobJson.Default.PackedRun)!;
        var folder = new RunFolder(Path.Combine("..", packed.Folder));
        var row = new BatchJobs([folder], TimeSpan.FromSeconds(packed.MaxTime), context).Run(0, threads);
        context.Cancellation.ThrowIfCancellationRequested();
        return JsonText.Write(row.ToJson());
    }

    public bool IsDone(int job) => ResumeWorkflow.IsDone(folders[job]);

    /// <summary>Whatever goes wrong becomes the run's reason, and stops no other run.</summary>
    public BatchRow Run(int job, int threads)
    {
        try
        {
            return context.IsCancelled && !IsDone(job) ? Stopped : Resume(folders[job], threads);
        }
        catch (OperationCanceledException)
        {
            return Stopped;
        }
        catch (InputException error)
        {
            return new(BatchVerdict.Failed, Reason(error.Problems[0], folders[job]));
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("HEPBAYES_TRACE") != "1")
        {
            var cause = error.GetBaseException();
            return cause is IOException or UnauthorizedAccessException or OutOfMemoryException
                ? new(BatchVerdict.Failed, cause.Message)
                : new(BatchVerdict.Failed, $"internal fault: {cause.GetType().Name}: {cause.Message}")
                {
                    IsFault = true,
                };
        }
    }

    public JsonElement[] Pack(IReadOnlyList<int> jobs, string sharedFolder) =>
        [
            .. jobs.Select(job => new PackedRun(Path.GetFileName(folders[job].Path), maxTime.TotalSeconds))
                .Select(run => JsonSerializer.SerializeToElement(run, JobJson.Default.PackedRun)),
        ];

    public BatchRow Unpack(string json, string file) => BatchRow.Parse(json);

    public BatchRow Lost(int job, string reason) => new(BatchVerdict.Unfinished, reason);

    /// <summary>Paths are given from the run's folder, so that they read the same on every machine.</summary>
    private static string Reason(Problem problem, RunFolder folder)
    {
        var where = problem.Place is null || problem.Place.File == folder.Path ? "" : $"{problem.Place}: ";
        return $"{where}error {problem.Code}: {problem.Message} {problem.Remedy}"
            .Replace(folder.Successor.Path + Path.DirectorySeparatorChar, "")
            .Replace(folder.Path + Path.DirectorySeparatorChar, "");
    }

    private BatchRow Resume(RunFolder folder, int threads)
    {
        // That a run which has not begun has no checkpoint is not worth a notice.
        var hasBegun = File.Exists(folder.Latest.CheckpointFile) || File.Exists(folder.Latest.DrawsFile);
        Action<string> notify = hasBegun ? notice => context.Notify($"{folder.Path}: {notice}") : _ => { };
        var request = new ResumeRequest(folder, MaxTime: maxTime, Threads: threads);
        var run = ResumeWorkflow.Run(request, context with { Progress = null, Notify = notify }).Run;
        return run is null || (run.Outcome.Converged && run.Folder != folder) ? Stopped : BatchRow.Of(run);
    }
}
