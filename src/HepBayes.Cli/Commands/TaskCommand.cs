using System.CommandLine;
using System.Globalization;
using HepBayes.Errors;
using HepBayes.Runs.Batching;

namespace HepBayes.Cli.Commands;

/// <summary>What each task of a Slurm job array runs. It is not for users.</summary>
internal static class TaskCommand
{
    public const string Name = "slurm-task";

    public static Command Create(Terminal terminal)
    {
        var (folder, number) = (new Argument<string>("folder"), new Argument<uint>("number"));
        var command = new Command(Name, "Do one task's share of the jobs that --slurm submitted") { folder, number };
        command.Hidden = true;
        command.SetAction(parsed =>
        {
            using var interruption = new Interruption(terminal);
            var granted = int.TryParse(
                Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"),
                CultureInfo.InvariantCulture,
                out var cpus
            );
            var (threads, stop) = (granted ? Math.Max(1, cpus) : 1, interruption.Token);
            var replicates = new CalibrationJobs();
            var array = new JobArray(parsed.GetRequiredValue(folder));
            array.Work((int)parsed.GetValue(number), (kind, job) => stop.IsCancellationRequested
                    ? null
                    : kind switch
                    {
                        BatchJobs.Kind => BatchJobs.Work(job, threads, terminal, stop),
                        CalibrationJobs.Kind => replicates.Work(job),
                        _ => throw new InputException(
                            ErrorCode.NewerFormat,
                            null,
                            $"This version has no jobs of the kind '{kind}'.",
                            "Use one version on all nodes."
                        ),
                    });
            return stop.IsCancellationRequested ? ExitCode.NotConverged : ExitCode.Done;
        });
        return command;
    }
}
