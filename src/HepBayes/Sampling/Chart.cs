using System.Runtime.CompilerServices;

namespace HepBayes.Sampling;

/// <summary>
/// Learned coordinates in which the target has mean 0, unit covariance and roughly normal marginals. The mixture lives in them, so
/// that its components are spent on what is left: curvature and modes.
/// </summary>
internal sealed class Chart(Warp warp, double[] mean, double[] factor)
{
    /// <summary>The gain in mean log density that a warp must bring, since it can also bend a straight ridge.</summary>
    private const double WorthBending = 0.02;

    public Warp Warp => warp;

    public double[] Mean => mean;

    public double[] Factor => factor;

    public int Dimension => mean.Length;

    /// <summary>The chart under which a normal fits the points best, and the points in its coordinates.</summary>
    public static (Chart Chart, WeightedPoints Standard) Fit(WeightedPoints points, double effective, bool mayBend, Crew crew)
    {
        var bent = Warp.Fit(points, effective, fallback: 1e-3, crew);
        Warp[] warps = mayBend ? [bent.Straightened(), bent] : [bent.Straightened()];
        var fits = new (Chart Chart, WeightedPoints Scores, double Misfit)[warps.Length];
        crew.Run(warps.Length, (_, i) => fits[i] = FitAfter(warps[i], points));
        var (chart, scores, _) = mayBend && fits[1].Misfit < fits[0].Misfit - WorthBending + Knob.Get("bend", 0) ? fits[1] : fits[0];
        crew.Run(crew.Size, (_, part) =>
        {
            for (var i = scores.Count * part / crew.Size; i < scores.Count * (part + 1) / crew.Size; i++)
            {
                chart.Whiten(scores[i]);
            }
        });
        return (chart, scores);
    }

    /// <summary>Writes the point with these standard coordinates, and returns the log Jacobian of that map, up to a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToPoint(ReadOnlySpan<double> standard, Span<double> point)
    {
        standard.CopyTo(point);
        Triangular.Multiply(factor, point);
        for (var i = 0; i < point.Length; i++)
        {
            point[i] += mean[i];
        }

        return warp.Apply(point);
    }

    /// <summary>The inverse of <see cref="ToPoint"/>, returning the same log Jacobian.</summary>
    public double ToStandard(ReadOnlySpan<double> point, Span<double> standard)
    {
        point.CopyTo(standard);
        var logJacobian = warp.Invert(standard);
        Whiten(standard);
        return logJacobian;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Chart, WeightedPoints, double Misfit) FitAfter(Warp warp, WeightedPoints points)
    {
        var scores = points with { Values = (double[])points.Values.Clone() };
        var misfit = 0.0;
        for (var i = 0; i < scores.Count; i++)
        {
            misfit += scores.Weights[i] * warp.Invert(scores[i]);
        }

        // Too few points span only a subspace, which the sampler could never leave.
        var (mean, factor) = scores.Moments();
        var ridge = scores.Count <= 4 * scores.Dimension ? 0.1 : 1e-13;
        for (var i = 0; i < mean.Length; i++)
        {
            factor[Triangular.At(i, i)] += ridge;
        }

        Triangular.Factor(factor, mean.Length, ridge);
        return (new(warp, mean, factor), scores, misfit + Triangular.LogDeterminant(factor, mean.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Whiten(Span<double> scores)
    {
        for (var i = 0; i < scores.Length; i++)
        {
            scores[i] -= mean[i];
        }

        Triangular.Solve(factor, scores);
    }
}
