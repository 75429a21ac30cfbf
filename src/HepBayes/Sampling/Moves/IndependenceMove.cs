using System.Runtime.CompilerServices;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling.Moves;

/// <summary>A fresh draw from the mixture. It crosses between modes, and many can be evaluated before any is judged.</summary>
internal sealed class IndependenceMove : IMove
{
    public string Name => "independence";

    public Reference Reference => Reference.Mixture;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(Proposal proposal, Walker walker, double step, Span<double> candidate)
    {
        var (mixture, random) = (proposal.Mixture, walker.Random);
        var component = mixture.Pick(random.NextDouble());
        var spread = Math.Sqrt(mixture.Freedom / (2 * random.NextGamma(mixture.Freedom / 2.0)));
        random.FillNormal(candidate);
        Triangular.Multiply(component.Factor, candidate);
        for (var i = 0; i < candidate.Length; i++)
        {
            candidate[i] = component.Mean[i] + (spread * candidate[i]);
        }
    }
}
