using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>
/// A fresh draw from the mixture. It crosses between modes, and many can be evaluated before any is judged.
/// </summary>
internal sealed class IndependenceMove : IMove
{
    public string Name => "independence";

    public Reference Reference => Reference.Mixture;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(
        Proposal proposal,
        ReadOnlySpan<double> here,
        double step,
        RandomStream random,
        Span<double> candidate
    ) => proposal.Mixture.Pick(random.NextDouble()).Draw(proposal.Mixture.Freedom, random, candidate);
}
