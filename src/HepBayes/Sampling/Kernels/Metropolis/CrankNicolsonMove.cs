using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>A Crank-Nicolson step within a component, which is drawn given the chain's place.</summary>
internal sealed class CrankNicolsonMove : IMove
{
    public string Name => "crank-nicolson";

    public Reference Reference => Reference.Mixture;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(
        Proposal proposal,
        ReadOnlySpan<double> here,
        double step,
        RandomStream random,
        Span<double> candidate
    )
    {
        var mixture = proposal.Mixture;
        PickLocal(mixture, here, random).Step(here, mixture.Freedom, step, random, candidate);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static StudentT PickLocal(Mixture mixture, ReadOnlySpan<double> here, RandomStream random)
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
