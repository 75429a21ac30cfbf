using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Runs;

namespace HepBayes.Workflows.Fits;

/// <summary>A setting that is null stays as the run records it.</summary>
internal sealed record ResumeRequest(RunFolder Folder, int? Ess = null, TimeSpan? MaxTime = null, int? Threads = null);

/// <summary>Does whatever a run folder still lacks.</summary>
internal static class ResumeWorkflow
{
    /// <summary>
    /// Whether run.json and the files beside it say that nothing is left to do. Their content is not checked.
    /// </summary>
    public static bool IsDone(RunFolder folder, int? ess = null)
    {
        if (folder.Successor.Exists)
        {
            return false;
        }

        var manifest = folder.ReadManifest();
        return !folder.Next.Exists
            && HasResults(folder, manifest, ess)
            && (!manifest.Report || File.Exists(folder.ReportFile));
    }

    /// <summary>A run that is done is only read.</summary>
    public static FitStatus Run(ResumeRequest request, WorkflowContext context)
    {
        var folder = request.Folder;
        if (IsDone(folder, request.Ess) && TryOpen(folder) is { } done)
        {
            return new(folder, done);
        }

        using var writer = RunWriter.Resume(folder);
        if (writer.Folder != folder)
        {
            context.Notify("Going on with the fit that is to replace this run.");
        }

        return new(folder, writer.Conclude(Finish(writer, request, context), context.Cancellation));
    }

    private static FinishedRun? Finish(RunWriter writer, ResumeRequest request, WorkflowContext context)
    {
        var folder = writer.Folder;
        var manifest = folder.ReadManifest();
        var threads = request.Threads ?? Math.Min(manifest.Settings.Threads, Environment.ProcessorCount);
        var maxTime = request.MaxTime ?? manifest.Settings.MaxTime;
        var limit = new TimeLimit(maxTime);
        if (HasResults(folder, manifest, request.Ess) && TryOpen(folder) is { } sampled)
        {
            return manifest.Report ? ReportWorkflow.Run(writer, sampled, threads, context) : sampled;
        }

        RunInputs.RequireUnchanged(folder, manifest);
        manifest = manifest.WithEss(request.Ess ?? manifest.Settings.Ess);
        var settings = manifest.Settings with { Threads = threads, MaxTime = maxTime };
        manifest = manifest with { Settings = settings, Version = RunManifest.ToolVersion };
        try
        {
            var study = folder.LoadStudy(manifest);
            var target = Fitting.Prepare(study, settings);
            if (RecordedRows.Mismatch(folder, manifest, study) is not null)
            {
                context.Notify("The run was fitted to other rows than its table is now found to hold.");
                Patience.Delete(folder.CheckpointFile);
            }

            writer.Reopen(manifest);
            return new FitSteps(writer, manifest, study, limit, context).Run(target, isResumed: true);
        }
        catch (InputException) when (request.Ess is null)
        {
            // With a new ESS, it may be only that which was refused.
            writer.Abandon();
            throw;
        }
    }

    private static FinishedRun? TryOpen(RunFolder folder)
    {
        try
        {
            return FinishedRun.Open(folder.Path);
        }
        catch (InputException error) when (error.Code == ErrorCode.DamagedRun)
        {
            return null;
        }
    }

    private static bool HasResults(RunFolder folder, RunManifest manifest, int? ess) =>
        manifest.Outcome is { Converged: true }
        && (ess is null || ess <= manifest.Settings.Ess)
        && File.Exists(folder.DrawsFile)
        && File.Exists(folder.SummaryFile);
}
