using System.CommandLine;
using System.Text.Json.Nodes;
using HepBayes.Cli.Commands;
using HepBayes.Errors;
using HepBayes.Runs.Batching;

namespace HepBayes.Cli;

/// <summary>The options of every command whose jobs can go to Slurm.</summary>
internal sealed class SlurmOptions
{
    private readonly Option<bool> wanted = new("--slurm") { Description = "Send the jobs to a Slurm job array, and wait for them" };
    private readonly Option<int> tasks = Options.Number("--slurm-tasks", "The most tasks in the array; they share the jobs", 1000, 1, 1_000_000);
    private readonly Option<string[]> passed = new("--slurm-option")
    {
        Description = "An option for sbatch, such as partition=short, time=30 or cpus-per-task=4",
        HelpName = "name=value",
    };

    public Command AddTo(Command command)
    {
        Array.ForEach<Option>([wanted, passed, tasks], command.Add);
        return command;
    }

    /// <summary>Null if the jobs are to run on this machine.</summary>
    public SlurmRunner? Read(ParseResult parsed, string folder, Terminal terminal)
    {
        string[] options = [.. (parsed.GetValue(passed) ?? []).Select(Checked)];
        return parsed.GetValue(wanted) ? new(new(Path.Combine(folder, "slurm.jobs")), parsed.GetValue(tasks), options, terminal)
            : options.Length == 0 ? null
            : throw new InputException(ErrorCode.BadSetting, new(passed.Name), "This option has no effect without --slurm.", "Add --slurm.");
    }

    private string Checked(string option)
    {
        var name = option.TrimStart('-').Split('=')[0];
        var isOurs = name is "array" or "chdir" or "wrap" or "wait" or "parsable" or "clusters";
        return name.Length > 1 && name.All(c => char.IsAsciiLetterLower(c) || c == '-') && !isOurs ? "--" + option.TrimStart('-') : throw new InputException(
            ErrorCode.BadSetting, new(passed.Name), isOurs ? $"sbatch's --{name} cannot be changed." : $"'{option}' is not a long option of sbatch.",
            "Give one at a time, such as --slurm-option partition=short.");
    }
}

/// <summary>Has jobs done by <see cref="TaskCommand"/> on a cluster.</summary>
internal sealed class SlurmRunner(JobArray array, int tasks, string[] options, Terminal terminal)
{
    /// <summary>Waits for the array of an earlier command that was cut off, so that its jobs are not done twice.</summary>
    public void AwaitEarlier(ProgressBar.Update progress, CancellationToken cancellation)
    {
        if (array.Outstanding is { } id)
        {
            array.Await(id, _ => progress($"Waiting for the earlier Slurm job {id}", 0), cancellation);
        }
    }

    /// <summary>The results in the order of the jobs, with null where a task ended without one.</summary>
    public JsonObject?[] Run(string kind, IReadOnlyList<JsonObject> jobs, ProgressBar.Update progress, CancellationToken cancellation)
    {
        if (jobs.Count == 0 || cancellation.IsCancellationRequested)
        {
            return new JsonObject?[jobs.Count];
        }

        var id = array.Submit(kind, jobs, tasks, options, [.. ThisProgram(), TaskCommand.Name]);
        terminal.Tell($"Submitted Slurm job {id}.");
        array.Await(id, done => progress("Waiting for Slurm", (double)done / jobs.Count, $"({done} of {jobs.Count})"), cancellation);
        return [.. Enumerable.Range(0, jobs.Count).Select(array.ResultOf)];
    }

    public string WhyMissing(int job) => $"Its Slurm task ended without a result, as it does at a limit of time or memory. See {array.LogOf(job)}.";

    private static string[] ThisProgram() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
        : [Environment.ProcessPath!];
}
