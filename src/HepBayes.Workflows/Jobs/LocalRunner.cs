using HepBayes.Numerics;

namespace HepBayes.Workflows.Jobs;

/// <summary>
/// Does jobs side by side on this machine, as that wastes less than sharing one among threads. Spare threads are shared
/// out.
/// </summary>
internal sealed class LocalRunner(int threads) : IJobRunner
{
    public TResult[] Run<TResult>(IJobs<TResult> jobs, WorkflowContext context)
    {
        var results = new TResult[jobs.Count];
        var waiting = Enumerable.Range(0, jobs.Count).Count(job => !jobs.IsDone(job));
        var threadsEach = Math.Max(1, threads / Math.Max(1, waiting));
        var ended = 0;
        context.Progress?.Report(new(jobs.Stage));
        new WorkerPool(threads).For(jobs.Count, job =>
        {
            results[job] = jobs.Run(job, threadsEach);
            var count = Interlocked.Increment(ref ended);
            context.Progress?.Report(new(jobs.Stage, (double)count / jobs.Count, $"({count} of {jobs.Count})"));
        });
        return results;
    }
}
