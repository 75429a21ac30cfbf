using System.ComponentModel;
using System.Diagnostics;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Runs;

namespace HepBayes.Workflows.Jobs;

/// <summary>Slurm's own commands, started without a shell.</summary>
internal static class Slurm
{
    /// <summary>
    /// The whole script. What it runs comes as arguments, so no text of a user's is ever read by a shell.
    /// </summary>
    private const string Script = "#!/bin/sh\nexec \"$@\" \"$SLURM_ARRAY_TASK_ID\"\n";

    private const string ScriptName = "task.sh";

    /// <summary>
    /// Variables that begin so add filters to squeue and scancel, which could hide our job from them.
    /// </summary>
    private static readonly string[] FilterPrefixes = ["SQUEUE_", "SCANCEL_"];

    /// <summary>A user's option for sbatch, with or without its dashes, as sbatch takes it.</summary>
    public static string LongOption(string option)
    {
        var name = option.TrimStart('-').Split('=')[0];
        var isOurs = name is "array" or "chdir" or "wrap" or "wait" or "parsable" or "clusters";
        return name.Length > 1 && name.All(c => char.IsAsciiLetterLower(c) || c == '-') && !isOurs
            ? "--" + option.TrimStart('-')
            : throw new InputException(
                ErrorCode.BadSetting,
                Setting.SlurmOptions.Place,
                isOurs ? $"sbatch's --{name} cannot be changed." : $"'{option}' is not a long option of sbatch.",
                $"Give one at a time, such as {Setting.SlurmOptions} partition=short."
            );
    }

    /// <summary>Submits a job array whose tasks run a command with their number appended.</summary>
    public static SlurmJob Submit(string folder, int tasks, IEnumerable<string> options, IEnumerable<string> command)
    {
        var script = Path.Combine(folder, ScriptName);
        new OutputFolder(folder).Add(OnClash.SetAside, staging =>
            AtomicFile.WriteText(Path.Combine(staging, ScriptName), Script)
        );
        var (succeeded, text) = Run(
            "sbatch",
            [
                "--job-name=hepbayes",
                $"--output={LogPattern(folder)}",
                "--open-mode=append",
                .. options,
                "--parsable",
                $"--array=0-{tasks - 1}",
                $"--chdir={folder}",
                script,
                .. command,
            ]
        );
        return succeeded && text.Split('\n').Select(SlurmJob.Parse).LastOrDefault(found => found is not null) is { } job
            ? job
            : throw new InputException(
                ErrorCode.SlurmFailed,
                Setting.Slurm.Place,
                $"sbatch refused the jobs: {text}",
                $"Check the {Setting.SlurmOptions} values. "
                    + $"Each of the {tasks} tasks counts against the cluster's limit on submitted jobs, "
                    + $"and a lower {Setting.SlurmTasks} shares the work among fewer. "
                    + $"Or leave out {Setting.Slurm} to use this machine."
            );
    }

    /// <summary>Whether any task is waiting or running; null if the controller does not answer.</summary>
    public static bool? IsQueued(SlurmJob job) =>
        Run("squeue", ["--noheader", "--all", "--format=%i", $"--jobs={job.Id}", .. job.ClusterOptions]) switch
        {
            (true, var listed) => listed
                .Split('\n')
                .Any(line => line.Length > 0 && !line.StartsWith("CLUSTER:", StringComparison.Ordinal)),
            (false, var error) => error.Contains("Invalid job id", StringComparison.Ordinal) ? false : null,
        };

    public static void Cancel(SlurmJob job)
    {
        string[] arguments = [.. job.ClusterOptions, job.Id];
        if (Run("scancel", arguments) is (false, var error) && IsQueued(job) is not false)
        {
            throw new InputException(
                ErrorCode.SlurmFailed,
                Setting.Slurm.Place,
                $"Slurm job {job.Id} could not be cancelled, and may still be running: {error}",
                $"Cancel it with: {Shell.Line(["scancel", .. arguments])}"
            );
        }
    }

    /// <summary>
    /// Slurm reads patterns in the whole path. A percent sign can be escaped, but a backslash cannot, so then there is
    /// no log.
    /// </summary>
    private static string LogPattern(string folder) =>
        folder.Contains('\\') ? "/dev/null" : $"{folder.Replace("%", "%%")}/task-%a.log";

    private static bool IsFilter(string variable) =>
        FilterPrefixes.Any(prefix => variable.StartsWith(prefix, StringComparison.Ordinal));

    private static (bool Succeeded, string Text) Run(string program, IEnumerable<string> arguments)
    {
        try
        {
            var start = new ProcessStartInfo(program, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            foreach (var name in start.Environment.Keys.Where(IsFilter).ToList())
            {
                start.Environment.Remove(name);
            }

            using var process = Process.Start(start)!;
            var error = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode == 0, (process.ExitCode == 0 ? output : error.GetAwaiter().GetResult()).Trim());
        }
        catch (Win32Exception)
        {
            throw new InputException(
                ErrorCode.SlurmFailed,
                Setting.Slurm.Place,
                $"Slurm's {program} is not installed here, or is not on PATH.",
                $"Give the command on a cluster's login node, or leave out {Setting.Slurm} to use this machine."
            );
        }
    }
}
