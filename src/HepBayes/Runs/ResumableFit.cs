using System.Diagnostics;
using HepBayes.Inference;
using HepBayes.Language;

namespace HepBayes.Runs;

/// <summary>
/// Samples with checkpoints. A run whose ESS was raised converges at each of its <see cref="RunManifest.Goals"/> in turn, so its draws
/// are the same wherever it was stopped, and also when it has to start again from the seed.
/// </summary>
internal sealed class ResumableFit(RunFolder folder, RunManifest manifest, StudyDefinition study, StudyTarget target)
    : IDisposable
{
    private const string Lowered =
        "The ESS was lowered part of the way through, so repeating the run gives other draws of the same posterior.";

    private readonly CheckpointFile checkpoints = new(folder.CheckpointFile);
    private readonly Stopwatch clock = Stopwatch.StartNew();

    /// <param name="startsAgain">For a run that is resumed: it is told why, if the checkpoint cannot be used.</param>
    public Fitted Run(Action<Sampling.SamplerProgress> progress, Action<string>? startsAgain = null)
    {
        if (startsAgain is not null)
        {
            try
            {
                var (state, ess) = checkpoints.Read();
                return Run(progress, state, ess);
            }
            catch (InvalidDataException error)
            {
                startsAgain($"{error.Message} Starting again from the seed.");
            }
        }

        return Run(progress, null, 0);
    }

    /// <summary>Returns once the last checkpoint is on disk.</summary>
    public void Complete() => checkpoints.Wait();

    public void Dispose() => checkpoints.Dispose();

    private Fitted Run(Action<Sampling.SamplerProgress> progress, Stream? state, int savedEss)
    {
        var settings = manifest.Settings with { Progress = progress, Checkpoints = checkpoints };
        while (true)
        {
            checkpoints.Ess = manifest.Goals.FirstOrDefault(goal => goal >= savedEss, settings.Ess);
            var timeLeft = settings.MaxTime > clock.Elapsed ? settings.MaxTime - clock.Elapsed : TimeSpan.Zero;
            var fitted = Fitting.Run(
                study,
                target,
                settings with
                {
                    Ess = checkpoints.Ess,
                    MaxTime = timeLeft,
                    ResumeFrom = state,
                }
            );
            if (checkpoints.Ess == settings.Ess || !fitted.Result.Converged)
            {
                return manifest.Goals.Count > manifest.EarlierEss.Count
                    ? fitted
                    : fitted with
                    {
                        Warnings = [.. fitted.Warnings, Lowered],
                    };
            }

            (state, savedEss) = (checkpoints.Read().State, checkpoints.Ess + 1);
        }
    }
}
