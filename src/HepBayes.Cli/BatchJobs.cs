using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using HepBayes.Runs;
using HepBayes.Runs.Batching;

namespace HepBayes.Cli;

/// <summary>
/// Finishes the run folders of a batch, here or on a cluster. Either way each job is a <see cref="Resumption"/>.
/// </summary>
internal sealed class BatchJobs(Resumption resumption, Terminal terminal)
{
    public const string Kind = "fit";

    private const string Fault = "internal fault";

    private static readonly BatchRow Stopped = new(
        BatchRow.Unfinished,
        "The run was stopped, or reached --max-time, before it had results."
    );

    public static int ExitCodeOf(IReadOnlyList<BatchRow> rows) =>
        rows.Any(row => row.Reason?.StartsWith(Fault, StringComparison.Ordinal) == true) ? ExitCode.Fault
        : rows.Any(row => row.Verdict == BatchRow.Failed) ? ExitCode.BadInput
        : rows.All(row => row.Verdict == BatchRow.Converged) ? ExitCode.Done
        : ExitCode.NotConverged;

    /// <summary>One job of a Slurm task. Folders are named from the jobs' folder, where the task starts.</summary>
    /// <returns>
    /// Null if the task was stopped first, so that the job is taken up again when Slurm requeues the task.
    /// </returns>
    public static JsonObject? Work(JsonObject job, int threads, Terminal terminal, CancellationToken cancellation)
    {
        var resumption = new Resumption(cancellation, MaxTime: TimeSpan.FromSeconds((double)job["max_time"]!));
        var row = new BatchJobs(resumption, terminal).Finish(new(Path.Combine("..", (string)job["folder"]!)), threads);
        return cancellation.IsCancellationRequested ? null : row.ToJson();
    }

    /// <summary>
    /// Runs go side by side, as that wastes less than sharing one among threads. Spare threads are shared out.
    /// </summary>
    public BatchRow[] Here(IReadOnlyList<RunFolder> folders, int threads, ProgressBar.Update progress)
    {
        var (rows, done) = (new BatchRow[folders.Count], 0);
        var each = Math.Max(1, threads / Math.Max(1, folders.Count(folder => !IsDone(folder))));
        var jobs = Partitioner.Create(Enumerable.Range(0, rows.Length), EnumerablePartitionerOptions.NoBuffering);
        progress("Fitting", 0);
        Parallel.ForEach(jobs, new() { MaxDegreeOfParallelism = threads }, job =>
        {
            rows[job] = Finish(folders[job], each);
            var count = Interlocked.Increment(ref done);
            progress("Fitting", (double)count / rows.Length, $"({count} of {rows.Length})");
        });
        return rows;
    }

    public BatchRow[] OnCluster(
        IReadOnlyList<RunFolder> folders,
        SlurmRunner slurm,
        ProgressBar.Update progress,
        Interruption interruption
    )
    {
        slurm.AwaitEarlier(progress, interruption);
        var sent = folders.Where(folder => !IsDone(folder)).ToList();
        var jobs = sent.ConvertAll(folder => new JsonObject
        {
            ["folder"] = Path.GetFileName(folder.Path),
            ["max_time"] = resumption.MaxTime?.TotalSeconds,
        });
        var results = slurm.Run(Kind, jobs, progress, interruption);
        BatchRow Collect(int job) =>
            results[job] is { } result ? BatchRow.From(result)
            : IsDone(sent[job]) ? Finish(sent[job], 1)
            : resumption.Cancellation.IsCancellationRequested ? Stopped
            : new(BatchRow.Unfinished, slurm.WhyMissing(job));
        return
        [
            .. folders.Select(folder => sent.IndexOf(folder) is >= 0 and var job ? Collect(job) : Finish(folder, 1)),
        ];
    }

    private bool IsDone(RunFolder folder) => resumption.IsDone(folder);

    /// <summary>
    /// Whatever goes wrong becomes the run's reason. Its paths are given from the run's folder, to read the same
    /// everywhere.
    /// </summary>
    private BatchRow Finish(RunFolder folder, int threads)
    {
        try
        {
            if (resumption.Cancellation.IsCancellationRequested && !IsDone(folder))
            {
                return Stopped;
            }

            var hasBegun = File.Exists(folder.Latest.CheckpointFile) || File.Exists(folder.Latest.DrawsFile);
            var run = (
                resumption with
                {
                    Threads = threads,
                    Notice = hasBegun ? notice => Tell($"{folder.Path}: {notice}") : _ => { },
                }
            ).Run(folder);
            return run is null || (run.Outcome.Converged && run.Folder != folder) ? Stopped : BatchRow.Of(run);
        }
        catch (InputException error)
        {
            var (code, place, message, remedy) = (
                error.Code,
                error.Problems[0].Place,
                error.Problems[0].Message,
                error.Problems[0].Remedy
            );
            var where = place is null || place.File == folder.Path ? "" : $"{place}: ";
            var reason = $"{where}error {code}: {message} {remedy}"
                .Replace(folder.Successor.Path + Path.DirectorySeparatorChar, "")
                .Replace(folder.Path + Path.DirectorySeparatorChar, "");
            return new(BatchRow.Failed, Flags.In(reason));
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("HEPBAYES_TRACE") != "1")
        {
            var cause = error.GetBaseException();
            return new(
                BatchRow.Failed,
                cause is IOException or UnauthorizedAccessException or OutOfMemoryException
                    ? cause.Message
                    : $"{Fault}: {cause.GetType().Name}: {cause.Message}"
            );
        }
    }

    private void Tell(string message)
    {
        lock (terminal)
        {
            terminal.Tell(message);
        }
    }
}
