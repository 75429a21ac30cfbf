using HepBayes.Sampling.Adaptation;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling;

internal enum SamplerKind
{
    /// <summary>Proposals from a learned mixture, with local moves between them.</summary>
    Mixture,

    /// <summary>
    /// A random walk whose covariance is that of the points visited (Haario, Saksman and Tamminen 2001).
    /// </summary>
    Haario,

    /// <summary>Paths that follow the gradient.</summary>
    Hamiltonian,

    /// <summary>Hamiltonian paths where they are likely to pay and prove to, and otherwise the mixture.</summary>
    Auto,
}

internal enum SamplerPhase
{
    /// <summary>Carrying points from the prior to the posterior.</summary>
    Tempering,

    /// <summary>Improving the proposal at the posterior.</summary>
    Learning,

    /// <summary>The proposal is frozen and draws are kept.</summary>
    Sampling,

    /// <summary>Following the gradient from the prior to the posterior, in place of tempering.</summary>
    Descending,
}

/// <summary>
/// How far the phase has come, from 0 to 1. ESS and R-hat are those of the latest check, and NaN before the first.
/// </summary>
internal readonly record struct SamplerProgress(SamplerPhase Phase, double Fraction, double WorstEss, double WorstRhat);

/// <summary>Is offered the sampler's complete state several times a second, and decides whether to save it.</summary>
internal interface ICheckpointSink
{
    /// <param name="write">Writes the state to a stream. It may be called only before this method returns.</param>
    /// <param name="isLast">The run has finished, timed out or been cancelled, and no other offer follows.</param>
    void Offer(Action<Stream> write, bool isLast);
}

/// <summary>
/// The draws depend on the seed, the ESS, the chains, the kind and any good point, and on nothing else here.
/// </summary>
internal sealed record SamplerSettings
{
    public const int MaxChains = 1024;

    public long Seed { get; init; } = 1;

    /// <summary>
    /// The bulk and tail ESS that every varying quantity must reach; at most <see cref="Sampler.MaxEss"/>.
    /// </summary>
    public int Ess { get; init; } = 2000;

    public int Chains { get; init; } = 16;

    public int Threads { get; init; } = Environment.ProcessorCount;

    public SamplerKind Kind { get; init; } = SamplerKind.Auto;

    /// <summary>Counted from the start of this call, also when it resumes a run.</summary>
    public TimeSpan MaxTime { get; init; } = TimeSpan.FromSeconds(600);

    /// <summary>Ends the run with the draws that exist. Nothing is thrown.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Called on the caller's thread, several times a second.</summary>
    public Action<SamplerProgress>? Progress { get; init; }

    /// <summary>Called on the caller's thread whenever the chains pause, in warm-up too.</summary>
    public Action<ChainsView>? Observer { get; init; }

    /// <summary>An unconstrained point that another method found. It is followed up before any verdict.</summary>
    public double[]? GoodPoint { get; init; }

    public ICheckpointSink? Checkpoints { get; init; }

    /// <summary>
    /// A checkpoint of the same target, seed, chains and kind. Any other is an <see cref="InvalidDataException"/>.
    /// </summary>
    public Stream? ResumeFrom { get; init; }
}
