using HepBayes.Sampling.Chains;
using HepBayes.Statistics;

namespace HepBayes.Sampling;

/// <summary>The chains at a pause. An observer may read them until it returns, and must change nothing.</summary>
/// <param name="FirstNew">The length of the first chain's trail at the last pause. Others may differ.</param>
/// <param name="Summaries">Those of the latest check of the kept draws, and empty before the first.</param>
internal sealed record ChainsView(
    ITarget Target,
    SamplerPhase Phase,
    IReadOnlyList<Chain> Chains,
    int FirstNew,
    IReadOnlyList<QuantitySummary> Summaries
);
