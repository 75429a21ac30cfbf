using System.Runtime.CompilerServices;

namespace HepBayes.Sampling;

/// <summary>Distinct points, one after another, with weights that sum to 1.</summary>
internal sealed record WeightedPoints(int Dimension, double[] Values, double[] Weights)
{
    public int Count => Weights.Length;

    public Span<double> this[int index] => Values.AsSpan(index * Dimension, Dimension);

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
