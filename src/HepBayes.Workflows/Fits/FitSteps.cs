using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Reporting.Views;
using HepBayes.Runs;

namespace HepBayes.Workflows.Fits;

/// <summary>Carries a run folder from its inputs to its report: sampling, trust, least squares, and figures.</summary>
internal sealed class FitSteps(
    RunWriter writer,
    RunManifest manifest,
    StudyDefinition study,
    TimeLimit limit,
    WorkflowContext context
)
{
    /// <summary>Past this much, a collection before the figures lowers the peak of memory.</summary>
    private const long GarbageWorthCollecting = 80 << 20;

    private readonly Task reportWarmup = manifest.Report ? Task.Run(RunReport.WarmUp) : Task.CompletedTask;
    private readonly TrustStep trust = new(study, manifest);

    /// <summary>
    /// Null if the run stopped before it had any draw, or between converging and its verdict. It can then be resumed.
    /// </summary>
    public FinishedRun? Run(StudyTarget target, bool isResumed)
    {
        using var sampling = new ResumableFit(writer.Folder, manifest, study, target);
        var settings = manifest.Settings with
        {
            MaxTime = limit.Left,
            Cancellation = context.Cancellation,
            Progress = now => context.Progress?.Report(now.ToUpdate()),
            Observer = context.Observer,
        };
        var fit = isResumed ? sampling.Resume(settings, context.Notify) : sampling.Start(settings);
        if (fit.Draws.Count == 0)
        {
            return null;
        }

        ReleaseWarmupMemory();
        context.Progress?.Report(new("Writing results"));
        var outcome = WriteResults(fit);
        if (
            outcome is { Converged: true, LeastSquares.Count: > 0 }
            && fit.OverlookedPoint(outcome.LeastSquares) is { } point
        )
        {
            context.Notify("Least squares found a mode that the draws lack. Sampling goes on with it.");
            fit = sampling.Resume(settings with { GoodPoint = point }, context.Notify);
            outcome = WriteResults(fit);
        }

        sampling.Complete();
        var isStopped = context.IsCancelled;
        if (isStopped && outcome.Converged)
        {
            // The steps above may have been cut short, and a run with the verdict "converged" is never taken up again.
            return null;
        }

        var finished = manifest with { Outcome = outcome with { TotalSeconds = limit.Elapsed.TotalSeconds } };
        writer.Write(finished);
        var run = new FinishedRun(writer.Folder, finished, study, fit.Draws, fit.Result.Summaries);
        run.Notices = isStopped ? [] : WriteReport(run);
        return run;
    }

    /// <summary>Least squares runs beside the writing of the draws and the checks of trust.</summary>
    private RunOutcome WriteResults(FitResult fit)
    {
        var settings = manifest.Settings with { Cancellation = context.Cancellation };
        var outcome = RunOutcome.Of(study, fit);
        IReadOnlyList<string> sentences = [];

        // Points from warm-up are no posterior, so there is nothing to trust.
        var checksTrust = !fit.Result.InWarmup && limit.AllowsTrust(outcome);
        void WriteDrawsAndTrust()
        {
            writer.Write(fit.Draws, fit.Result.Summaries, settings.Threads);
            sentences = checksTrust && !context.IsCancelled ? CheckTrust(fit.Draws) : [];
        }

        void AddLeastSquares() => outcome = LeastSquaresStep.AddTo(outcome, study, fit, settings, limit.Left);

        Action[] steps = [WriteDrawsAndTrust, AddLeastSquares];
        new WorkerPool(settings.Threads).For(steps.Length, step => steps[step]());
        return outcome with { Trust = sentences };
    }

    /// <summary>There are no sentences if the checks were stopped, or ran out of time.</summary>
    private IReadOnlyList<string> CheckTrust(Draws draws)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.Cancellation);
        stop.CancelAfter((int)Math.Clamp((limit.Left + Fitting.Grace).TotalMilliseconds, 0, int.MaxValue));
        try
        {
            return trust.Save(draws, writer.Folder, stop.Token);
        }
        catch (OperationCanceledException)
        {
            return [];
        }
    }

    /// <summary>Writes it if it is wanted and there is time, and returns notices.</summary>
    private IReadOnlyList<string> WriteReport(FinishedRun run)
    {
        var command = Shell.Line("hepbayes", "report", writer.Folder.Path);
        if (run.Outcome is { Converged: true, Trust: [] })
        {
            return [$"{Setting.MaxTime} left no time for the checks of trust or a report. To make them: {command}"];
        }

        if (!manifest.Report)
        {
            return [];
        }

        if (!limit.AllowsFigures(PosteriorFigures.Drawn(run).Count()))
        {
            return [$"{Setting.MaxTime} left no time for the figures. To draw them: {command}"];
        }

        context.Progress?.Report(new("Drawing figures"));
        reportWarmup.GetAwaiter().GetResult();
        return [.. RunReport.Write(run, manifest.Settings.Threads).Union(trust.Notices)];
    }

    /// <summary>
    /// A long warm-up leaves much garbage, whose room the figures cannot reuse: they are drawn outside the managed
    /// heap.
    /// </summary>
    private void ReleaseWarmupMemory()
    {
        if (manifest.Report && GC.GetGCMemoryInfo().TotalCommittedBytes > GarbageWorthCollecting)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
