using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Proposals;

/// <summary>
/// Learned coordinates in which the target is close to a standard normal. The warp makes each marginal normal, the whitening removes
/// correlations, and the flow removes curvature. The mixture lives in these coordinates, and is spent on what is left.
/// </summary>
internal sealed record Chart(Warp Warp, Whitening Whitening, Flow Flow)
{
    /// <summary>The gain in mean log density that a warp must bring, since it can also bend a straight ridge.</summary>
    private const double WorthBending = 0.02;

    /// <summary>The chart without a flow under which a normal fits the points best, and the points in its coordinates.</summary>
    public static (Chart Chart, WeightedPoints Whitened) Fit(
        WeightedPoints points,
        double effective,
        bool mayBend,
        WorkerPool workers
    )
    {
        var bent = Warp.Fit(points, effective, fallback: 1e-3, workers);
        Warp[] warps = mayBend ? [bent.Straightened(), bent] : [bent.Straightened()];
        var fits = new (Chart Chart, WeightedPoints Scores, double Misfit)[warps.Length];
        workers.For(warps.Length, (_, i) => fits[i] = FitAfter(warps[i], points, null));
        var (chart, scores, _) = mayBend && fits[1].Misfit < fits[0].Misfit - WorthBending ? fits[1] : fits[0];
        return (chart, chart.Whiten(scores, workers));
    }

    /// <summary>The same for a given warp and order of the coordinates.</summary>
    public static (Chart Chart, WeightedPoints Whitened) Fit(
        WeightedPoints points,
        Warp warp,
        int[] order,
        WorkerPool workers
    )
    {
        var (chart, scores, _) = FitAfter(warp, points, order);
        return (chart, chart.Whiten(scores, workers));
    }

    /// <summary>Writes the point with these standard coordinates, and returns the log Jacobian of that map, up to a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToPoint(ReadOnlySpan<double> standard, Span<double> point)
    {
        Span<double> whitened = stackalloc double[standard.Length];
        standard.CopyTo(whitened);
        var logJacobian = Flow.Apply(whitened);
        Whitening.Apply(whitened, point);
        return logJacobian + Warp.Apply(point);
    }

    /// <summary>The inverse of <see cref="ToPoint"/>, returning the same log Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToStandard(ReadOnlySpan<double> point, Span<double> standard)
    {
        Span<double> scores = stackalloc double[point.Length];
        point.CopyTo(scores);
        var logJacobian = Warp.Invert(scores);
        Whitening.Invert(scores, standard);
        return logJacobian + Flow.Invert(standard);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Chart, WeightedPoints, double Misfit) FitAfter(Warp warp, WeightedPoints points, int[]? order)
    {
        var scores = points with { Values = (double[])points.Values.Clone() };
        var misfit = 0.0;
        for (var i = 0; i < scores.Count; i++)
        {
            misfit += scores.Weights[i] * warp.Invert(scores[i]);
        }

        var whitening = Whitening.Fit(scores, order);
        return (new(warp, whitening, Flow.Identity), scores, misfit + whitening.LogJacobian);
    }

    private WeightedPoints Whiten(WeightedPoints scores, WorkerPool workers)
    {
        var whitened = scores with { Values = new double[scores.Values.Length] };
        workers.ForEachItem(scores.Count, i => Whitening.Invert(scores[i], whitened[i]));
        return whitened;
    }
}
