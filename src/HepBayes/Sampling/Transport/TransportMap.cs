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

    private int Dimension => Whitening.Order.Length;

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
    /// Writes the points with these standard coordinates, and each one's log Jacobian of that map, up to a constant.
    /// Points are stored one after another, and none affects another.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToPoints(ReadOnlySpan<double> standards, Span<double> points, Span<double> logJacobians)
    {
        Span<double> whitened = stackalloc double[Dimension];
        standards.CopyTo(points);
        logJacobians.Clear();
        Flow.Apply(points, logJacobians);
        for (var p = 0; p < logJacobians.Length; p++)
        {
            var point = points.Slice(p * Dimension, Dimension);
            point.CopyTo(whitened);
            Whitening.Apply(whitened, point);
            logJacobians[p] += Splines.Apply(point);
        }
    }

    /// <summary>The inverse of <see cref="ToPoints"/>, writing the same log Jacobians.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToStandards(ReadOnlySpan<double> points, Span<double> standards, Span<double> logJacobians)
    {
        Span<double> scores = stackalloc double[Dimension];
        for (var p = 0; p < logJacobians.Length; p++)
        {
            points.Slice(p * Dimension, Dimension).CopyTo(scores);
            logJacobians[p] = Splines.Invert(scores);
            Whitening.Invert(scores, standards.Slice(p * Dimension, Dimension));
        }

        Flow.Invert(standards, logJacobians);
    }

    /// <summary>For one point. Returns its log Jacobian.</summary>
    public double ToPoint(ReadOnlySpan<double> standard, Span<double> point)
    {
        var logJacobian = 0.0;
        ToPoints(standard, point, new(ref logJacobian));
        return logJacobian;
    }

    /// <summary>For one point. Returns its log Jacobian.</summary>
    public double ToStandard(ReadOnlySpan<double> point, Span<double> standard)
    {
        var logJacobian = 0.0;
        ToStandards(point, standard, new(ref logJacobian));
        return logJacobian;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (TransportMap, WeightedPoints, double Misfit) FitAfter(
        MarginalSplines splines,
        WeightedPoints points,
        int[]? order
    )
    {
        var scores = points with { Values = [.. points.Values], LogDensities = [.. points.LogDensities] };
        var misfit = 0.0;
        for (var i = 0; i < scores.Count; i++)
        {
            var logJacobian = splines.Invert(scores[i]);
            misfit += scores.Weights[i] * logJacobian;
            scores.LogDensities[i] += logJacobian;
        }

        var whitening = Whitening.Fit(scores, order);
        return (new(splines, whitening, AutoregressiveFlow.Identity), scores, misfit + whitening.LogJacobian);
    }

    /// <summary>Overwrites the scores.</summary>
    private WeightedPoints Whiten(WeightedPoints scores, WorkerPool workers)
    {
        workers.ForEachItem(scores.Count, i =>
        {
            Span<double> whitened = stackalloc double[Dimension];
            Whitening.Invert(scores[i], whitened);
            whitened.CopyTo(scores[i]);
        });
        return scores;
    }
}
