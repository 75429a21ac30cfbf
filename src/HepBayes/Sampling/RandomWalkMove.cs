using System.Runtime.CompilerServices;

namespace HepBayes.Sampling;

/// <summary>
/// A normal step with the covariance of the points visited (Haario, Saksman and Tamminen 2001). The covariance is the chart's, whose
/// warp must be straight.
/// </summary>
internal sealed class RandomWalkMove : IMove
{
    public string Name => "random-walk";

    public Reference Reference => Reference.Flat;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(Proposal proposal, Walker walker, double step, Span<double> candidate)
    {
        Span<double> standard = stackalloc double[candidate.Length];
        walker.Random.FillNormal(standard);
        var scale = step * 2.38 / Math.Sqrt(candidate.Length);
        for (var i = 0; i < standard.Length; i++)
        {
            standard[i] = walker.Standard[i] + (scale * standard[i]);
        }

        proposal.Chart.ToPoint(standard, candidate);
    }
}
