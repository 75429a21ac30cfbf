using System.Globalization;
using System.Text.Json;
using HepBayes.Errors;
using HepBayes.Workflows.Batches;
using HepBayes.Workflows.Calibrations;
using HepBayes.Workflows.Jobs;

namespace HepBayes.Workflows;

/// <summary>One task of the array that a <see cref="SlurmRunner"/> submitted. It starts in the jobs' folder.</summary>
internal static class SlurmTask
{
    /// <summary>A job that is stopped leaves no result, so it is taken up again when Slurm requeues the task.</summary>
    public static void Run(string folder, int number, WorkflowContext context)
    {
        var granted = Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK");
        var threads = int.TryParse(granted, CultureInfo.InvariantCulture, out var cpus) ? Math.Max(1, cpus) : 1;
        var replicates = new CalibrationJobs.Worker();
        string Work(string kind, JsonElement job) =>
            kind switch
            {
                BatchJobs.KindName => BatchJobs.Work(job, threads, context),
                CalibrationJobs.KindName => replicates.Work(job, context.Cancellation),
                _ => throw new InputException(
                    ErrorCode.NewerFormat,
                    null,
                    $"This version has no jobs of the kind '{kind}'.",
                    "Use one version on all nodes."
                ),
            };
        new JobArray(folder).Work(number, Work, context.Cancellation);
    }
}
