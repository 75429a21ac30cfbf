using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;

namespace HepBayes.Sampling;

/// <summary>
/// Adaptive Metropolis-Hastings that needs no starting values or tuning, and runs until it has converged.
/// </summary>
internal static class Sampler
{
    /// <summary>
    /// The most numbers kept for the draws, counting points, densities and quantities. Beyond it the draws are thinned.
    /// </summary>
    public const int MaxStoredValues = 16_000_000;

    /// <exception cref="NoStartingPointException">No draw from the prior has a finite density.</exception>
    /// <exception cref="InvalidDataException">
    /// The checkpoint is damaged, of another format, or of another run.
    /// </exception>
    public static SamplerResult Run(ITarget target, SamplerSettings settings)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(target.Dimension, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.Threads, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.Chains, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(settings.Chains, SamplerSettings.MaxChains);
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.Ess, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(settings.Ess, MaxEss(target));
        var state = new RunState(target.Dimension, settings);
        if (settings.ResumeFrom is { } checkpoint)
        {
            Checkpoint.Restore(checkpoint, state, target);
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(settings.Cancellation);
        stop.CancelAfter((int)Math.Clamp(Math.Ceiling(settings.MaxTime.TotalMilliseconds), 0, int.MaxValue));
        return new SamplerLoop(target, settings, state, stop.Token).Run();
    }

    /// <summary>The largest ESS that can be asked for within <see cref="MaxStoredValues"/>.</summary>
    public static int MaxEss(ITarget target) => MaxDraws(target) / 3;

    internal static int MaxDraws(ITarget target) =>
        MaxStoredValues / (Trail.ValuesPerDraw(target.Dimension) + target.QuantityNames.Count);
}
