using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>
/// A normal step in the map's coordinates. Under a linear map it has the covariance of the points visited (Haario,
/// Saksman and Tamminen 2001); under a curved one it follows the curve.
/// </summary>
internal sealed class RandomWalkMove : IMove
{
    /// <summary>Over the root of the dimension, the best step on a normal target. From theory.</summary>
    private const double OptimalScale = 2.38;

    public string Name => "random-walk";

    public Reference Reference => Reference.Standard;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(
        Proposal proposal,
        ReadOnlySpan<double> here,
        double step,
        RandomStream random,
        Span<double> candidate
    )
    {
        random.FillNormal(candidate);
        var scale = step * OptimalScale / Math.Sqrt(candidate.Length);
        for (var i = 0; i < candidate.Length; i++)
        {
            candidate[i] = here[i] + (scale * candidate[i]);
        }
    }
}
