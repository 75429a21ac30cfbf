using System.Runtime.CompilerServices;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling.Moves;

/// <summary>
/// A preconditioned Crank-Nicolson step (Cotter, Roberts, Stuart and White 2013) within the local component. The component and the
/// Student-t's hidden scale are drawn given the walker's place, and the step keeps the normal that they define.
/// </summary>
internal sealed class CrankNicolsonMove : IMove
{
    public string Name => "crank-nicolson";

    public Reference Reference => Reference.Mixture;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(Proposal proposal, Walker walker, double step, Span<double> candidate)
    {
        var (mixture, random, here) = (proposal.Mixture, walker.Random, walker.Standard);
        var component = PickLocal(mixture, here, random);
        for (var i = 0; i < candidate.Length; i++)
        {
            candidate[i] = here[i] - component.Mean[i];
        }

        Triangular.Solve(component.Factor, candidate);
        double distance = mixture.Freedom;
        foreach (var offset in candidate)
        {
            distance += offset * offset;
        }

        var fresh = Math.Min(1, step * (0.3 + (1.4 * random.NextDouble())));
        var (kept, spread) = (Math.Sqrt(1 - (fresh * fresh)), fresh * Math.Sqrt(distance / (2 * random.NextGamma(mixture.Exponent))));
        random.FillNormal(candidate);
        Triangular.Multiply(component.Factor, candidate);
        for (var i = 0; i < candidate.Length; i++)
        {
            candidate[i] = component.Mean[i] + (kept * (here[i] - component.Mean[i])) + (spread * candidate[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Component PickLocal(Mixture mixture, ReadOnlySpan<double> here, RandomStream random)
    {
        Span<float> shares = stackalloc float[mixture.ShareCount];
        var level = random.NextDouble() * mixture.Shares(here, shares).Total;
        var k = 0;
        while (k < mixture.Components.Length - 1 && (level -= shares[k]) > 0)
        {
            k++;
        }

        return mixture.Components[k];
    }
}
