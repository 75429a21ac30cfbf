using System.Text.Json.Nodes;
using HepBayes.Cli.Commands;
using HepBayes.Runs.Batching;

namespace HepBayes.Cli;

/// <summary>Has jobs done by <see cref="TaskCommand"/> on a cluster.</summary>
internal sealed class SlurmRunner(string folder, int tasks, string[] options, Terminal terminal)
{
    private readonly JobArray array = new(Path.Combine(folder, "slurm.jobs"));

    /// <summary>The folder that the nodes share. Tasks start in a folder inside it.</summary>
    public string Folder => folder;

    /// <summary>Waits for the array of an earlier command that was cut off, so that its jobs are not done twice.</summary>
    public void AwaitEarlier(ProgressBar.Update progress, Interruption interruption)
    {
        if (array.Outstanding is { } earlier)
        {
            Await(earlier, _ => progress($"Waiting for the earlier Slurm job {earlier.Id}", 0), interruption);
        }
    }

    /// <summary>The results in the order of the jobs, with null where a task ended without one.</summary>
    /// <param name="keepEarlier">Whether the results of an earlier array of exactly these jobs still stand.</param>
    public JsonObject?[] Run(
        string kind,
        IReadOnlyList<JsonObject> jobs,
        ProgressBar.Update progress,
        Interruption interruption,
        bool keepEarlier = false
    )
    {
        if (jobs.Count == 0 || interruption.Token.IsCancellationRequested)
        {
            return new JsonObject?[jobs.Count];
        }

        if (array.Prepare(kind, jobs, tasks, keepEarlier))
        {
            var job = array.Submit(options, [.. ThisProgram(), TaskCommand.Name]);
            terminal.Tell($"Submitted Slurm job {job.Id}.");
            Await(
                job,
                done => progress("Waiting for Slurm", (double)done / jobs.Count, $"({done} of {jobs.Count})"),
                interruption
            );
        }

        return [.. Enumerable.Range(0, jobs.Count).Select(array.ResultOf)];
    }

    public string WhyMissing(int job) =>
        $"Its Slurm task ended without a result, as it does at a limit of time or memory. See {array.LogOf(job)}.";

    /// <summary>Only Ctrl-C cancels the array.</summary>
    private void Await(SlurmJob job, Action<int> progress, Interruption interruption)
    {
        if (array.Await(job, progress, interruption.Token))
        {
            return;
        }

        if (interruption.IsByUser)
        {
            Slurm.Cancel(job);
        }
        else
        {
            terminal.Tell($"Slurm job {job.Id} goes on. The same command again waits for it.");
        }
    }

    private static string[] ThisProgram() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
            : [Environment.ProcessPath!];
}
