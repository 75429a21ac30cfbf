using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Transport;

/// <summary>Distinct points, one after another, with weights that sum to 1.</summary>
internal sealed record WeightedPoints(int Dimension, double[] Values, double[] Weights)
{
    /// <summary>Tilting leaves every point a third of its weight. Guessed.</summary>
    private const double MinLogTilt = -1;

    /// <summary>
    /// And gives none over 20 times its own, so that one stray point cannot take a component. Guessed.
    /// </summary>
    private const double MaxLogTilt = 3;

    /// <summary>The target's log density at each point, in the points' own coordinates and up to a constant.</summary>
    public double[] LogDensities { get; init; } = new double[Weights.Length];

    public int Count => Weights.Length;

    public Span<double> this[int index] => Values.AsSpan(index * Dimension, Dimension);

    public Span<double> Slice(int first, int count) => Values.AsSpan(first * Dimension, count * Dimension);

    /// <summary>
    /// The same points with more weight where the target exceeds an approximation, by this power of the ratio, within
    /// limits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WeightedPoints Tilted(double[] logApproximations, double power)
    {
        var (centre, total) = (0.0, 0.0);
        for (var i = 0; i < Count; i++)
        {
            centre += Weights[i] * (LogDensities[i] - logApproximations[i]);
        }

        var weights = new double[Count];
        for (var i = 0; i < Count; i++)
        {
            weights[i] =
                Weights[i]
                * Math.Exp(
                    Math.Clamp(power * (LogDensities[i] - logApproximations[i] - centre), MinLogTilt, MaxLogTilt)
                );
            total += weights[i];
        }

        return this with
        {
            Weights = Array.ConvertAll(weights, weight => weight / total),
        };
    }

    /// <summary>The mean, and the covariance as a packed triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Mean, double[] Covariance) Moments()
    {
        var sums = new MomentSums(1, Dimension);
        for (var i = 0; i < Count; i++)
        {
            sums.Add(0, this[i], Weights[i]);
        }

        var (mean, covariance) = (new double[Dimension], new double[Triangular.Size(Dimension)]);
        sums.Read(0, mean, covariance);
        return (mean, covariance);
    }
}
