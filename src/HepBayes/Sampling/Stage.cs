using HepBayes.Sampling.Moves;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling;

/// <summary>A stretch of the run during which nothing adapts.</summary>
/// <param name="Phase">What the stage is for.</param>
/// <param name="Power">The exponent of the likelihood.</param>
/// <param name="Proposal">What the moves draw on.</param>
/// <param name="Schedule">The moves.</param>
/// <param name="Walkers">How many of the walkers move.</param>
/// <param name="Records">How many points each walker records.</param>
/// <param name="Spacing">The sweeps from one record to the next.</param>
internal sealed record Stage(
    SamplerPhase Phase,
    double Power,
    Proposal Proposal,
    Schedule Schedule,
    int Walkers,
    int Records,
    int Spacing
)
{
    public long Sweeps => (long)Records * Spacing;
}
