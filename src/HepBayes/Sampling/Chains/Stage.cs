using HepBayes.Sampling.Kernels;

namespace HepBayes.Sampling.Chains;

/// <summary>A stretch of the run during which nothing adapts.</summary>
/// <param name="InverseTemperature">The exponent of the likelihood.</param>
/// <param name="Chains">How many of the chains move.</param>
/// <param name="Records">How many draws each chain records.</param>
/// <param name="Spacing">The sweeps from one record to the next.</param>
internal sealed record Stage(
    SamplerPhase Phase,
    double InverseTemperature,
    IKernel Kernel,
    int Chains,
    int Records,
    int Spacing
)
{
    public long Sweeps => (long)Records * Spacing;

    public bool IsUnfinished(Chain chain) => chain.Sweeps < Sweeps;
}
