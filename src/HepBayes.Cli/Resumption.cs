using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Runs;

namespace HepBayes.Cli;

/// <summary>Does whatever a run folder still lacks, under the settings it records or these changes to them.</summary>
internal sealed record Resumption(
    CancellationToken Cancellation,
    int? Ess = null,
    TimeSpan? MaxTime = null,
    int? Threads = null
)
{
    /// <summary>Is told when work is done again because a file is missing or damaged.</summary>
    public Action<string> Notice { get; init; } = _ => { };

    public ProgressBar.Update Progress { get; init; } = (_, _, _) => { };

    /// <summary>Whether run.json and the files beside it say that nothing is left to do. Their content is not checked.</summary>
    public bool IsDone(RunFolder folder) =>
        !folder.Successor.Exists
        && folder.ReadManifest() is var manifest
        && !folder.Next.Exists
        && HasResults(folder, manifest)
        && (!manifest.Report || File.Exists(folder.ReportFile));

    /// <summary>Null if the run stopped without results. A run that is done is only read.</summary>
    public FinishedRun? Run(RunFolder folder)
    {
        if (IsDone(folder) && TryOpen(folder) is { } done)
        {
            return done;
        }

        using var writer = RunWriter.Resume(folder);
        if (writer.Folder != folder)
        {
            Notice("Going on with the fit that is to replace this run.");
        }

        return writer.Conclude(Finish(writer), Cancellation);
    }

    private FinishedRun? Finish(RunWriter writer)
    {
        var folder = writer.Folder;
        var manifest = folder.ReadManifest();
        var threads = Threads ?? Math.Min(manifest.Settings.Threads, Environment.ProcessorCount);
        if (HasResults(folder, manifest) && TryOpen(folder) is { } sampled)
        {
            sampled.Notices = manifest.Report ? FitJob.Report(sampled, threads) : [];
            return sampled;
        }

        RunInputs.RequireUnchanged(folder, manifest);
        manifest = manifest.WithEss(Ess ?? manifest.Settings.Ess);
        var settings = manifest.Settings with
        {
            Threads = threads,
            MaxTime = MaxTime ?? manifest.Settings.MaxTime,
            Cancellation = Cancellation,
        };
        manifest = manifest with { Settings = settings, Version = RunManifest.ToolVersion };
        try
        {
            var study = folder.LoadStudy(manifest);
            var target = Fitting.Prepare(study, settings);
            writer.Reopen(manifest);
            return FitJob.Run(writer, manifest, study, target, Progress, Notice);
        }
        catch (InputException) when (Ess is null)
        {
            // With --ess it may be only that option which was refused.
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
        catch (InputException error) when (error.Problems[0].Code == ErrorCode.DamagedRun)
        {
            return null;
        }
    }

    private bool HasResults(RunFolder folder, RunManifest manifest) =>
        manifest.Outcome is { Converged: true }
        && !(Ess > manifest.Settings.Ess)
        && File.Exists(folder.DrawsFile)
        && File.Exists(folder.SummaryFile);
}
