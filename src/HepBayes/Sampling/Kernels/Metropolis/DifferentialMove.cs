using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>
/// Adds a multiple of the difference between two archived points (ter Braak and Vrugt 2008), on a random subset of the
/// coordinates. It owes nothing to the mixture, so it frees a chain from places that the mixture misses.
/// </summary>
internal sealed class DifferentialMove : IMove
{
    /// <summary>
    /// The share of coordinates moved is this times a uniform cubed: mostly few, sometimes all. Guessed.
    /// </summary>
    private const double ShareScale = 1.1;

    /// <summary>The multiple is uniform from this over <see cref="ScaleRange"/>, with a mean of 1. Guessed.</summary>
    private const double MinScale = 0.2;

    /// <summary>Wide, since no one multiple suits every place. Guessed.</summary>
    private const double ScaleRange = 1.6;

    public string Name => "differential-evolution";

    public Reference Reference => Reference.Flat;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(
        Proposal proposal,
        ReadOnlySpan<double> here,
        double step,
        RandomStream random,
        Span<double> candidate
    )
    {
        var dimension = candidate.Length;
        var archived = proposal.Archive.Length / dimension;
        var from = proposal.Archive.AsSpan(random.Next(archived) * dimension, dimension);
        var to = proposal.Archive.AsSpan(random.Next(archived) * dimension, dimension);
        var uniform = random.NextDouble();
        var share = Math.Min(1, ShareScale * uniform * uniform * uniform);
        var certain = random.Next(dimension);
        var scale = step * (MinScale + (ScaleRange * random.NextDouble())) / Math.Sqrt(1 + (share * (dimension - 1)));
        for (var i = 0; i < dimension; i++)
        {
            candidate[i] = here[i] + (random.NextDouble() < share || i == certain ? scale * (to[i] - from[i]) : 0);
        }
    }
}
