using HepBayes.Inference;
using HepBayes.Sampling;

namespace HepBayes;

/// <summary>
/// How long to sample, and with what. The draws depend on the seed, the ESS and the chains, and not on the threads.
/// </summary>
public sealed class FitOptions
{
    private static readonly SamplerSettings Default = new();

    /// <summary>The same seed gives the same draws.</summary>
    public long Seed { get; init; } = Default.Seed;

    /// <summary>The bulk and tail effective sample size that every quantity must reach.</summary>
    public int Ess { get; init; } = Default.Ess;

    /// <summary>The number of chains.</summary>
    public int Chains { get; init; } = Default.Chains;

    /// <summary>The number of threads. The default is one for each core.</summary>
    public int Threads { get; init; } = Default.Threads;

    /// <summary>The time after which to stop, converged or not.</summary>
    public TimeSpan MaxTime { get; init; } = Default.MaxTime;

    /// <summary>Is told how far the sampler has come, several times a second.</summary>
    public IProgress<ProgressUpdate>? Progress { get; init; }

    internal SamplerSettings ToSettings(CancellationToken cancellation) =>
        new()
        {
            Seed = Seed,
            Ess = Ess,
            Chains = Chains,
            Threads = Threads,
            MaxTime = MaxTime,
            Cancellation = cancellation,
            Progress = Progress is null ? null : now => Progress.Report(now.ToUpdate()),
        };
}
