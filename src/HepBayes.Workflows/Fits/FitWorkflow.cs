using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Runs;
using HepBayes.Sampling;

namespace HepBayes.Workflows.Fits;

/// <param name="Set">Each <c>name=value</c> fixes a parameter or an initial condition.</param>
internal sealed record FitRequest(SourceFile Study, IReadOnlyList<string> Set, SamplerSettings Sampler)
{
    /// <summary>Null for a folder under runs/ that is named after the study.</summary>
    public string? Folder { get; init; }

    /// <summary>Whether a run that is in the folder may be replaced.</summary>
    public bool Replace { get; init; }

    /// <summary>Whether to draw figures and write report.html.</summary>
    public bool Report { get; init; } = true;
}

/// <summary>Where a fit or a resumption left its folder.</summary>
/// <param name="Run">Null if it was stopped, or ran out of time, before it had results.</param>
internal sealed record FitStatus(RunFolder Folder, FinishedRun? Run)
{
    /// <summary>Whether the folder still holds the earlier run that this one is to replace.</summary>
    public bool KeepsEarlierRun { get; } = Folder.Successor.Exists;

    /// <summary>Whether nothing is left to resume.</summary>
    public bool IsComplete => !KeepsEarlierRun && Run is { Outcome.Converged: true };
}

/// <summary>Fits a study into a new run folder.</summary>
internal static class FitWorkflow
{
    public static FitStatus Run(FitRequest request, WorkflowContext context)
    {
        var limit = new TimeLimit(request.Sampler.MaxTime);
        _ = Task.Run(() => WarmUp(request.Sampler.Threads));
        var study = StudyLoader.Load(request.Study, request.Set);
        var target = Fitting.Prepare(study, request.Sampler);
        var inputs = RunInputs.Of(study);
        var manifest = RunManifest.Of(inputs, request.Set, request.Sampler) with { Report = request.Report };
        var named = request.Folder ?? (request.Replace ? Path.Combine("runs", study.Name) : null);
        using var writer = named is null
            ? InNewFolder(study.Name, inputs, manifest)
            : RunWriter.Create(new(named), inputs, manifest, request.Replace);
        var home = named is null ? writer.Folder : new(named);
        context.RunCreated?.Invoke(home);
        try
        {
            var run = new FitSteps(writer, manifest, study, limit, context).Run(target, isResumed: false);
            return new(home, writer.Conclude(run, context.Cancellation));
        }
        catch (InputException)
        {
            writer.Abandon();
            throw;
        }
    }

    /// <summary>Reading a study takes one core, and another can meanwhile compile what comes after it.</summary>
    private static void WarmUp(int threads)
    {
        ManifestJson.WarmUp();
        if (threads > 1)
        {
            HotCode.Compile();
        }
    }

    /// <summary>
    /// The first free folder under runs/, also when other fits of the study start at the same moment.
    /// </summary>
    private static RunWriter InNewFolder(string name, RunInputs inputs, RunManifest manifest)
    {
        for (var copy = 1; ; copy++)
        {
            var folder = new RunFolder(Path.Combine("runs", copy == 1 ? name : $"{name}-{copy}"));
            try
            {
                if (folder.IsVacant)
                {
                    return RunWriter.Create(folder, inputs, manifest);
                }
            }
            catch (InputException error) when (error.Code == ErrorCode.RunInUse || error.Code == ErrorCode.FolderExists)
            {
                // Another fit took it first.
            }
        }
    }
}
