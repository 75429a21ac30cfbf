namespace HepBayes.Workflows.Jobs;

/// <summary>Has jobs done by the tasks of a Slurm job array, and waits for them.</summary>
/// <param name="Folder">The folder that the nodes share. Tasks start in a folder inside it.</param>
/// <param name="Options">For sbatch, each checked by <see cref="Slurm.LongOption"/>.</param>
/// <param name="TaskCommand">Starts a program that calls <see cref="SlurmTask.Run"/> with two more arguments.</param>
/// <param name="Withdrawal">
/// If this too is cancelled when the workflow is, so is the array. Otherwise that goes on.
/// </param>
internal sealed record SlurmRunner(
    string Folder,
    int MaxTasks,
    IReadOnlyList<string> Options,
    IReadOnlyList<string> TaskCommand,
    CancellationToken Withdrawal
) : IJobRunner
{
    public TResult[] Run<TResult>(IJobs<TResult> jobs, WorkflowContext context)
    {
        var array = new JobArray(Path.Combine(Folder, "slurm.jobs"));

        // The array of a call that was cut off goes first, so that its jobs are not done twice.
        if (array.Outstanding is { } earlier)
        {
            Await(array, earlier, _ => new($"Waiting for the earlier Slurm job {earlier.Id}"), context);
        }

        var all = Enumerable.Range(0, jobs.Count);
        var sent = context.IsCancelled ? [] : all.Where(job => !jobs.IsDone(job)).ToList();
        if (sent.Count > 0 && array.Prepare(jobs.Kind, jobs.Pack(sent, Folder), MaxTasks, jobs.IsSelfContained))
        {
            var submitted = array.Submit(Options, TaskCommand);
            context.Notify($"Submitted Slurm job {submitted.Id}.");
            Await(array, submitted, Waiting, context);
        }

        return [.. all.Select(Collect)];

        ProgressUpdate Waiting(int done) =>
            new("Waiting for Slurm", (double)done / sent.Count, $"({done} of {sent.Count})");

        TResult Collect(int job)
        {
            var index = sent.BinarySearch(job);
            if (index >= 0 && File.Exists(array.ResultFile(index)))
            {
                return jobs.Unpack(File.ReadAllText(array.ResultFile(index)), array.ResultFile(index));
            }

            return index < 0 || context.IsCancelled || jobs.IsDone(job)
                ? jobs.Run(job, threads: 1)
                : jobs.Lost(job, WhyLost(array.LogOf(index)));
        }
    }

    private static string WhyLost(string log) =>
        $"Its Slurm task ended without a result, as it does at a limit of time or memory. See {log}.";

    private void Await(JobArray array, SlurmJob job, Func<int, ProgressUpdate> describe, WorkflowContext context)
    {
        if (array.Await(job, done => context.Progress?.Report(describe(done)), context.Cancellation))
        {
            return;
        }

        if (Withdrawal.IsCancellationRequested)
        {
            Slurm.Cancel(job);
        }
        else
        {
            context.Notify($"Slurm job {job.Id} goes on. The same command again waits for it.");
        }
    }
}
