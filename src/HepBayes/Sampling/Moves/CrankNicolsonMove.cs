using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling.Moves;

/// <summary>A Crank-Nicolson step within a component, which is drawn given the walker's place.</summary>
internal sealed class CrankNicolsonMove : IMove
{
    public string Name => "crank-nicolson";

    public Reference Reference => Reference.Mixture;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(Proposal proposal, Walker walker, double step, Span<double> candidate)
    {
        var (mixture, random, here) = (proposal.Mixture, walker.Random, walker.Standard);
        PickLocal(mixture, here, random).Step(here, mixture.Freedom, step, random, candidate);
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
