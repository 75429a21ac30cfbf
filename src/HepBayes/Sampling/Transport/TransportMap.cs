using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// Learned coordinates in which the target is close to a standard normal. The splines make each marginal normal, the
/// whitening removes correlations, and the flow removes curvature. The mixture lives in these coordinates, and is spent
/// on what is left.
/// </summary>
internal sealed record TransportMap(MarginalSplines Splines, Whitening Whitening, AutoregressiveFlow Flow)
{
    /// <summary>For a coordinate in which the points do not differ: tuning widens it. Guessed.</summary>
    private const double FallbackWidth = 1e-3;

    /// <summary>
    /// The gain in mean log density that splines must bring, as they can bend a straight ridge. Guessed.
    /// </summary>
    private const double WorthBending = 0.02;

    /// <summary>
    /// The map without a flow under which a normal fits the points best, and the points in its coordinates.
    /// </summary>
    public static (TransportMap Map, WeightedPoints Whitened) Fit(
        WeightedPoints points,
        double effective,
        bool mayBend,
        WorkerPool workers
    )
    {
        var bent = MarginalSplines.Fit(points, effective, FallbackWidth, workers);
        MarginalSplines[] candidates = mayBend ? [bent.Straightened(), bent] : [bent.Straightened()];
        var fits = new (TransportMap Map, WeightedPoints Scores, double Misfit)[candidates.Length];
        workers.For(candidates.Length, (_, i) => fits[i] = FitAfter(candidates[i], points, null));
        var (map, scores, _) = mayBend && fits[1].Misfit < fits[0].Misfit - WorthBending ? fits[1] : fits[0];
        return (map, map.Whiten(scores, workers));
    }

    /// <summary>The same for given splines and order of the coordinates.</summary>
    public static (TransportMap Map, WeightedPoints Whitened) Fit(
        WeightedPoints points,
        MarginalSplines splines,
        int[] order,
        WorkerPool workers
    )
    {
        var (map, scores, _) = FitAfter(splines, points, order);
        return (map, map.Whiten(scores, workers));
    }

    /// <summary>
    /// Writes the point with these standard coordinates, and returns the log Jacobian of that map, up to a constant.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToPoint(ReadOnlySpan<double> standard, Span<double> point)
    {
        Span<double> whitened = stackalloc double[standard.Length];
        standard.CopyTo(whitened);
        var logJacobian = Flow.Apply(whitened);
        Whitening.Apply(whitened, point);
        return logJacobian + Splines.Apply(point);
    }

    /// <summary>The inverse of <see cref="ToPoint"/>, returning the same log Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToStandard(ReadOnlySpan<double> point, Span<double> standard)
    {
        Span<double> scores = stackalloc double[point.Length];
        point.CopyTo(scores);
        var logJacobian = Splines.Invert(scores);
        Whitening.Invert(scores, standard);
        return logJacobian + Flow.Invert(standard);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (TransportMap, WeightedPoints, double Misfit) FitAfter(
        MarginalSplines splines,
        WeightedPoints points,
        int[]? order
    )
    {
        var scores = points with { Values = (double[])points.Values.Clone() };
        var misfit = 0.0;
        for (var i = 0; i < scores.Count; i++)
        {
            misfit += scores.Weights[i] * splines.Invert(scores[i]);
        }

        var whitening = Whitening.Fit(scores, order);
        return (new(splines, whitening, AutoregressiveFlow.Identity), scores, misfit + whitening.LogJacobian);
    }

    private WeightedPoints Whiten(WeightedPoints scores, WorkerPool workers)
    {
        var whitened = scores with { Values = new double[scores.Values.Length] };
        workers.ForEachItem(scores.Count, i => Whitening.Invert(scores[i], whitened[i]));
        return whitened;
    }
}
