using System.ComponentModel;
using System.Diagnostics;
using HepBayes.Errors;

namespace HepBayes.Runs.Batching;

/// <summary>Slurm's own commands, started without a shell.</summary>
internal static class Slurm
{
    /// <summary>The whole script. What it runs comes as arguments, so no text of a user's is ever read by a shell.</summary>
    private const string Script = "#!/bin/sh\nexec \"$@\" \"$SLURM_ARRAY_TASK_ID\"\n";

    /// <summary>Submits a job array whose tasks run a command with their number appended, and returns the job's id.</summary>
    public static string Submit(string folder, int tasks, IEnumerable<string> options, IEnumerable<string> command)
    {
        var script = Path.Combine(folder, "task.sh");
        AtomicFile.WriteText(script, Script);
        var (succeeded, text) = Run(
            "sbatch",
            [
                "--job-name=hepbayes",
                $"--output={LogPattern(folder)}",
                .. options,
                "--parsable",
                $"--array=0-{tasks - 1}",
                $"--chdir={folder}",
                script,
                .. command,
            ]
        );
        var id = text.Split('\n')[^1].Split(';')[0];
        return succeeded && IsId(id)
            ? id
            : throw new InputException(
                ErrorCode.SlurmFailed,
                new("--slurm"),
                $"sbatch refused the jobs: {text}",
                "Check the --slurm-option values, or leave out --slurm to use this machine."
            );
    }

    public static bool IsId(string text) => text.Length > 0 && text.All(char.IsAsciiDigit);

    /// <summary>Whether any task is waiting or running; null if the controller does not answer.</summary>
    public static bool? IsQueued(string id) =>
        Run("squeue", ["--noheader", "--all", "--format=%i", $"--jobs={id}"]) switch
        {
            (true, var listed) => listed.Length > 0,
            (false, var error) => error.Contains("Invalid job id", StringComparison.Ordinal) ? false : null,
        };

    public static void Cancel(string id) => Run("scancel", [id]);

    /// <summary>
    /// Slurm reads patterns in the whole path. A percent sign can be escaped, but a backslash cannot, so then there is no log.
    /// </summary>
    private static string LogPattern(string folder) => folder.Contains('\\') ? "/dev/null" : $"{folder.Replace("%", "%%")}/task-%a.log";

    private static (bool Succeeded, string Text) Run(string program, IEnumerable<string> arguments)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            var error = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode == 0, (process.ExitCode == 0 ? output : error.GetAwaiter().GetResult()).Trim());
        }
        catch (Win32Exception)
        {
            throw new InputException(
                ErrorCode.SlurmFailed,
                new("--slurm"),
                $"Slurm's {program} is not installed here, or is not on PATH.",
                "Give the command on a cluster's login node, or leave out --slurm to use this machine."
            );
        }
    }
}
