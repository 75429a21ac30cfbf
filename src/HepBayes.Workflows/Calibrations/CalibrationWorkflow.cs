using HepBayes.Analysis.Calibration;
using HepBayes.Runs;
using HepBayes.Workflows.Jobs;

namespace HepBayes.Workflows.Calibrations;

/// <param name="Set">
/// Each <c>name=value</c> that the job's study was loaded with, so that a cluster can load it too.
/// </param>
internal sealed record CalibrationRequest(CalibrationJob Job, IReadOnlyList<string> Set, int Replicates)
{
    /// <summary>Null to do the replicates on this machine.</summary>
    public SlurmRunner? Cluster { get; init; }
}

/// <summary>Does the replicates of a simulation-based calibration, and gathers what they show.</summary>
internal static class CalibrationWorkflow
{
    /// <exception cref="OperationCanceledException">
    /// It was stopped. A cluster's finished replicates are kept.
    /// </exception>
    public static CalibrationResult Run(CalibrationRequest request, WorkflowContext context)
    {
        using var held = request.Cluster is null ? null : Claim(request.Cluster.Folder);
        var runner = (IJobRunner?)request.Cluster ?? new LocalRunner(request.Job.Settings.Sampler.Threads);
        var jobs = new CalibrationJobs(request.Job, request.Set, request.Replicates, context.Cancellation);
        return CalibrationResult.Collect(runner.Run(jobs, context), request.Replicates, request.Job.Study.Model.R0Name);
    }

    private static FolderLock Claim(string folder)
    {
        Directory.CreateDirectory(folder);
        return new(folder);
    }
}
