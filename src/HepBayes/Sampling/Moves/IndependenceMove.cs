using System.Runtime.CompilerServices;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling.Moves;

/// <summary>A fresh draw from the mixture. It crosses between modes, and many can be evaluated before any is judged.</summary>
internal sealed class IndependenceMove : IMove
{
    public string Name => "independence";

    public Reference Reference => Reference.Mixture;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(Proposal proposal, Walker walker, double step, Span<double> candidate) =>
        proposal.Mixture.Pick(walker.Random.NextDouble()).Draw(proposal.Mixture.Freedom, walker.Random, candidate);
}
