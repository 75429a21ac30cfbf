using System.Runtime.CompilerServices;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling.Moves;

/// <summary>
/// A normal step in the chart's coordinates. Under a linear chart it has the covariance of the points visited (Haario, Saksman and
/// Tamminen 2001); under a curved one it follows the curve.
/// </summary>
internal sealed class RandomWalkMove : IMove
{
    public string Name => "random-walk";

    public Reference Reference => Reference.Standard;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(Proposal proposal, Walker walker, double step, Span<double> candidate)
    {
        walker.Random.FillNormal(candidate);
        var scale = step * 2.38 / Math.Sqrt(candidate.Length);
        for (var i = 0; i < candidate.Length; i++)
        {
            candidate[i] = walker.Standard[i] + (scale * candidate[i]);
        }
    }
}
