using HepBayes.Reporting.Views;
using HepBayes.Runs;

namespace HepBayes.Workflows.Fits;

/// <summary>Draws all of a finished run's figures again, and writes report.html.</summary>
internal static class ReportWorkflow
{
    /// <summary>The run's notices are the warnings about its figures.</summary>
    public static FinishedRun Run(RunFolder folder, int threads, WorkflowContext context)
    {
        using var writer = RunWriter.Open(folder);
        return Run(writer, FinishedRun.Open(folder.Path), threads, context);
    }

    public static FinishedRun Run(RunWriter writer, FinishedRun run, int threads, WorkflowContext context)
    {
        // Checks that were made on other rows are kept, as the only record of what was fitted.
        if (run.Mismatch is null && (run.Outcome.Trust.Count > 0 || run.Outcome.Converged))
        {
            var drawing = run.Manifest with
            {
                Report = true,
                Settings = run.Manifest.Settings with { Threads = threads },
            };
            var sentences = new TrustStep(run.Study, drawing).Save(run.Draws, run.Folder, context.Cancellation);
            if (run.Outcome.Trust.Count == 0 && sentences.Count > 0)
            {
                var manifest = run.Manifest with { Outcome = run.Manifest.Outcome! with { Trust = sentences } };
                writer.Write(manifest);
                run = new(run.Folder, manifest, run.Study, run.Draws, run.Summaries);
            }
        }

        context.Cancellation.ThrowIfCancellationRequested();
        context.Progress?.Report(new("Drawing figures"));
        run.Notices = RunReport.Write(run, threads);
        return run;
    }
}
