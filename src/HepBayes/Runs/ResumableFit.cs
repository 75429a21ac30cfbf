using System.Diagnostics;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Sampling;

namespace HepBayes.Runs;

/// <summary>
/// Samples with checkpoints. A run whose ESS was raised converges at each of its <see cref="RunManifest.Goals"/> in
/// turn, so its draws are the same wherever it was stopped, and also when it has to start again from the seed.
/// </summary>
internal sealed class ResumableFit(RunFolder folder, RunManifest manifest, StudyDefinition study, StudyTarget target)
    : IDisposable
{
    private const string Lowered =
        "The ESS was lowered part of the way through, so repeating the run gives other draws of the same posterior.";

    private readonly CheckpointFile checkpoints = new(folder.CheckpointFile);
    private readonly Stopwatch clock = Stopwatch.StartNew();

    /// <param name="settings">The manifest's, with this call's time, cancellation and progress.</param>
    public FitResult Start(SamplerSettings settings) => Run(settings, null, 0);

    /// <param name="notify">Is told why, if the checkpoint cannot be used.</param>
    public FitResult Resume(SamplerSettings settings, Action<string> notify)
    {
        try
        {
            var (state, ess) = checkpoints.Read();
            return Run(settings, state, ess);
        }
        catch (InvalidDataException error)
        {
            notify($"{error.Message} Starting again from the seed.");
            return Start(settings);
        }
    }

    /// <summary>Returns once the last checkpoint is on disk.</summary>
    public void Complete() => checkpoints.Wait();

    public void Dispose() => checkpoints.Dispose();

    private FitResult Run(SamplerSettings settings, Stream? state, int savedEss)
    {
        while (true)
        {
            checkpoints.Ess = manifest.Goals.FirstOrDefault(goal => goal >= savedEss, settings.Ess);
            var toGoal = settings with
            {
                Ess = checkpoints.Ess,
                MaxTime = settings.MaxTime - clock.Elapsed,
                Checkpoints = checkpoints,
                ResumeFrom = state,
            };
            var fit = Fitting.Run(study, target, toGoal);
            if (checkpoints.Ess == settings.Ess || !fit.Result.Converged)
            {
                var wasLowered = manifest.Goals.Count <= manifest.EarlierEss.Count;
                return wasLowered ? fit with { Warnings = [.. fit.Warnings, Lowered] } : fit;
            }

            state = checkpoints.Read().State;
            savedEss = checkpoints.Ess + 1;
        }
    }
}
