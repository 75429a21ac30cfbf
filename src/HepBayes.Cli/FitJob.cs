using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Reporting;
using HepBayes.Reporting.Views;
using HepBayes.Runs;
using HepBayes.Sampling;

namespace HepBayes.Cli;

/// <summary>Carries a run folder from its inputs to its report.</summary>
internal static class FitJob
{
    /// <summary>Null if the run stopped before it had any draw, or between converging and its verdict. It can then be resumed.</summary>
    /// <param name="startsAgain">Given for a run that is resumed: it is told why, if the checkpoint cannot be used.</param>
    public static FinishedRun? Run(
        RunWriter writer,
        RunManifest manifest,
        StudyDefinition study,
        StudyTarget target,
        ProgressBar.Update progress,
        Action<string>? startsAgain = null
    )
    {
        var limit = new TimeLimit(manifest.Settings.MaxTime);
        var warm = manifest.Report ? Task.Run(RunReport.WarmUp) : Task.CompletedTask;
        var trust = new TrustStep(study, manifest);
        using var sampling = new ResumableFit(writer.Folder, manifest, study, target);
        var fitted = sampling.Run(now => Show(now, progress), startsAgain);
        if (fitted.Draws.Count == 0)
        {
            return null;
        }

        if (manifest.Report)
        {
            ReleaseWarmupMemory();
        }

        progress("Writing results", 0);
        var (settings, outcome) = (manifest.Settings, RunOutcome.Of(fitted.Result, fitted.Warnings));
        outcome = outcome with
        {
            Notes = [.. study.Tables.SelectMany(table => table.Remarks).Distinct()],
            R0Notes = fitted.R0Notes,
        };
        IReadOnlyList<string> sentences = [];

        // Points from warm-up are no posterior, so there is nothing to trust.
        var checksTrust = !fitted.Result.InWarmup && limit.AllowsTrust(outcome);
        Parallel.Invoke(
            new ParallelOptions { MaxDegreeOfParallelism = settings.Threads },
            () =>
            {
                writer.Write(fitted.Draws, fitted.Result.Summaries, settings.Threads);
                sentences =
                    checksTrust && !settings.Cancellation.IsCancellationRequested
                        ? trust.Save(fitted.Draws, writer.Folder)
                        : [];
            },
            () => outcome = LeastSquaresStep.AddTo(outcome, study, fitted, settings, limit.Left)
        );
        sampling.Complete();
        var stopped = manifest.Settings.Cancellation.IsCancellationRequested;
        if (stopped && outcome.Converged)
        {
            // The steps above may have been cut short, and a run with the verdict "converged" is never taken up again.
            return null;
        }

        manifest = manifest with
        {
            Outcome = outcome with { Trust = sentences, TotalSeconds = limit.Elapsed.TotalSeconds },
        };
        writer.Write(manifest);
        var run = new FinishedRun(writer.Folder, manifest, study, fitted.Draws, fitted.Result.Summaries);
        if (manifest.Report && !stopped && !limit.AllowsFigures(fitted.Draws.Names.Count))
        {
            run.Notices =
            [
                $"--max-time left no time for the figures. To draw them: {Shell.Line("hepbayes", "report", writer.Folder.Path)}",
            ];
        }
        else if (manifest.Report && !stopped)
        {
            progress("Drawing figures", 0);
            warm.GetAwaiter().GetResult();
            run.Notices = [.. RunReport.Write(run, manifest.Settings.Threads).Union(trust.Notices)];
        }

        return run;
    }

    /// <summary>Draws all of a finished run's figures again and writes report.html. Returns warnings about the figures.</summary>
    public static IReadOnlyList<string> Report(FinishedRun run, int threads)
    {
        if (run.Outcome.Trust.Count > 0)
        {
            new TrustStep(
                run.Study,
                run.Manifest with
                {
                    Report = true,
                    Settings = run.Manifest.Settings with { Threads = threads },
                }
            ).Save(run.Draws, run.Folder);
        }

        return RunReport.Write(run, threads);
    }

    /// <summary>A long warm-up leaves much garbage, whose room the figures cannot reuse: they are drawn outside the managed heap.</summary>
    private static void ReleaseWarmupMemory()
    {
        if (GC.GetGCMemoryInfo().TotalCommittedBytes > 80 << 20)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private static void Show(SamplerProgress now, ProgressBar.Update progress) =>
        progress(
            now.Phase switch
            {
                SamplerPhase.Tempering => "Finding the posterior",
                SamplerPhase.Learning => "Learning its shape",
                _ => "Sampling",
            },
            now.Fraction,
            double.IsNaN(now.WorstEss)
                ? ""
                : $"(ESS {Numerals.Fixed(now.WorstEss, 0)}, R-hat {Numerals.Fixed(now.WorstRhat, 3)})"
        );
}
