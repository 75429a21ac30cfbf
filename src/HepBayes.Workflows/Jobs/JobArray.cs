using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;
using HepBayes.Errors;
using HepBayes.Runs;

namespace HepBayes.Workflows.Jobs;

/// <summary>What jobs.json holds.</summary>
internal sealed record JobPlan(string Kind, int Tasks, IReadOnlyList<JsonElement> Jobs);

/// <summary>
/// Independent jobs, each a JSON object with a JSON object for its result, done by the tasks of one Slurm job array.
/// Both pass through a folder that the nodes share. Of n tasks, task i does jobs i, i + n and so on.
/// </summary>
internal sealed partial class JobArray(string path)
{
    private const int MaxUnansweredPolls = 20;

    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan MaxPause = TimeSpan.FromSeconds(30);

    private readonly string folder = Path.GetFullPath(path);
    private int tasks = 1;

    private string JobsFile => Path.Combine(folder, "jobs.json");

    private string IdFile => Path.Combine(folder, "job-id");

    /// <summary>An array that an earlier command submitted and did not see to its end.</summary>
    public SlurmJob? Outstanding => File.Exists(IdFile) ? SlurmJob.Parse(File.ReadAllText(IdFile)) : null;

    /// <summary>Writes the jobs in place of any earlier ones, and returns whether any is left to do.</summary>
    /// <param name="keepEarlier">Keeps the results that exactly these jobs already have.</param>
    public bool Prepare(string kind, IReadOnlyList<JsonElement> jobs, int maxTasks, bool keepEarlier)
    {
        tasks = Math.Min(jobs.Count, maxTasks);
        var plan = JsonSerializer.Serialize(new(kind, tasks, jobs), JobJson.Default.JobPlan);
        if (File.Exists(JobsFile) && !(keepEarlier && File.ReadAllText(JobsFile) == plan))
        {
            Directory
                .GetFiles(folder)
                .Where(file => TaskFile().IsMatch(Path.GetFileName(file)))
                .ToList()
                .ForEach(Patience.Delete);
        }

        AtomicFile.WriteText(JobsFile, plan);
        return !Enumerable.Range(0, jobs.Count).All(job => File.Exists(ResultFile(job)));
    }

    /// <summary>Submits the prepared jobs.</summary>
    /// <param name="command">
    /// What starts a task, given this folder and then the task's number as two more arguments.
    /// </param>
    public SlurmJob Submit(IEnumerable<string> options, IEnumerable<string> command)
    {
        var array = Slurm.Submit(folder, tasks, options, [.. command, folder]);
        AtomicFile.WriteText(IdFile, array.ToString());
        return array;
    }

    /// <summary>Waits until the array has left the queue, telling how many results have come.</summary>
    /// <returns>False if the wait was cancelled. The array then goes on, and is <see cref="Outstanding"/>.</returns>
    public bool Await(SlurmJob array, Action<int> progress, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var unanswered = 0;
        while (Slurm.IsQueued(array) is not false and var queued)
        {
            unanswered = queued is null ? unanswered + 1 : 0;
            if (unanswered > MaxUnansweredPolls)
            {
                throw new InputException(
                    ErrorCode.SlurmFailed,
                    Setting.Slurm.Place,
                    $"squeue gives no answer about job {array.Id}.",
                    "The tasks may still be running. Give the same command again later, to collect them."
                );
            }

            progress(Directory.GetFiles(folder, "result-*.json").Length);
            var pause = TimeSpan.FromTicks(Math.Min(MaxPause.Ticks, (FirstPause + (clock.Elapsed / 10)).Ticks));
            if (cancellation.WaitHandle.WaitOne(pause))
            {
                return false;
            }
        }

        Patience.Delete(IdFile);
        return true;
    }

    /// <summary>It does not exist if the job's task ended without a result.</summary>
    public string ResultFile(int job) => Path.Combine(folder, $"result-{job}.json");

    public string LogOf(int job) => Path.Combine(path, $"task-{job % tasks}.log");

    /// <summary>Does one task's share.</summary>
    /// <param name="work">Is given the kind and a job, and returns the result's JSON.</param>
    public void Work(int task, Func<string, JsonElement, string> work, CancellationToken cancellation)
    {
        var plan = JsonSerializer.Deserialize(File.ReadAllText(JobsFile), JobJson.Default.JobPlan)!;
        for (var job = task; job < plan.Jobs.Count; job += plan.Tasks)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!File.Exists(ResultFile(job)))
            {
                AtomicFile.WriteText(ResultFile(job), work(plan.Kind, plan.Jobs[job]));
            }
        }
    }

    /// <summary>What tasks write. Slurm itself writes the logs, so these are known by name.</summary>
    [GeneratedRegex(@"^(result-\d+\.json|task-\d+\.log)$")]
    private static partial Regex TaskFile();
}
