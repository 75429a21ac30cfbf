using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Statistics;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// Fits a metric to positions and their gradients, as nutpie does: Σ solves Σ G Σ = C, where C is the covariance of the
/// positions and G that of the gradients. For a normal target that is its covariance exactly, from any points that span
/// the space, so a few draws serve even before the chains have settled.
/// </summary>
internal static class MetricFitter
{
    /// <summary>A direction is kept if its variance is off by more than this factor.</summary>
    private const double MinStretch = 1.3;

    /// <summary>
    /// Added to both covariances, so that a direction which the draws say nothing of is left as it is.
    /// </summary>
    private const double RidgeForFewDraws = 1e-5;

    /// <summary>With several draws for each coordinate the ridge need only hold off rounding.</summary>
    private const double Ridge = 1e-9,
        EnoughDrawsEach = 3;

    /// <summary>A chain with more energy than this many times the median is scaled down to match. Guessed.</summary>
    private const double MaxEnergyRatio = 1.5;

    /// <param name="fallback">The scales of coordinates that have not moved.</param>
    public static Metric Fit(IReadOnlyList<PathSample> chains, double[] fallback, WorkerPool workers)
    {
        var d = fallback.Length;
        var weights = Weights(chains);
        var positions = Departures(chains, weights, chain => chain.Positions);
        var gradients = Departures(chains, weights, chain => chain.Gradients);
        var scales = Scales(positions, gradients, fallback);
        var spread = Products(positions, scales, workers);
        var steepness = Products(gradients, Array.ConvertAll(scales, scale => 1 / scale), workers);
        var size = Enumerable.Range(0, d).Min(i => spread[i][i] > 0 ? spread[i][i] : double.MaxValue);
        if (size == double.MaxValue || !spread.Concat(steepness).All(row => double.IsFinite(row.Sum())))
        {
            return Metric.Diagonal(scales);
        }

        var ridge = positions[0].Length < EnoughDrawsEach * d ? RidgeForFewDraws : Ridge;
        for (var i = 0; i < d; i++)
        {
            spread[i][i] += ridge * (size + spread[i][i]);
            steepness[i][i] += ridge * (size + steepness[i][i]);
        }

        var (variances, directions) = Eigen(GeometricMean(spread, steepness, workers));
        int[] kept = [.. Enumerable.Range(0, d).Where(k => Math.Abs(Math.Log(variances[k])) > Math.Log(MinStretch))];
        return Array.Exists(variances, variance => !(variance > 0))
            ? Metric.Diagonal(scales)
            : new(scales, [.. kept.SelectMany(k => directions[k])], [.. kept.Select(k => variances[k])]);
    }

    /// <summary>The same rule for each coordinate alone.</summary>
    public static double[] Scales(PathSample chain, double[] fallback) =>
        Scales(
            Departures([chain], [1], own => own.Positions),
            Departures([chain], [1], own => own.Gradients),
            fallback
        );

    private static double[] Scales(double[][] positions, double[][] gradients, double[] fallback) =>
        [
            .. fallback.Select(
                (old, i) =>
                {
                    var ratio = Dense.Dot(positions[i], positions[i]) / Dense.Dot(gradients[i], gradients[i]);
                    return ratio is > 0 and < double.PositiveInfinity ? Math.Sqrt(Math.Sqrt(ratio)) : old;
                }
            ),
        ];

    /// <summary>A chain that is still far from the bulk has huge gradients, and must not outweigh the rest.</summary>
    private static double[] Weights(IReadOnlyList<PathSample> chains)
    {
        double[] energies =
        [
            .. chains.Select(chain =>
                chain
                    .Positions.Zip(chain.Gradients, (x, g) =>
                        Math.Sqrt(Moments.Of(x).Variance * Moments.Of(g).Variance)
                    )
                    .Sum()
            ),
        ];
        double[] moving = [.. energies.Where(energy => energy > 0).DefaultIfEmpty(0)];
        var limit = MaxEnergyRatio * Quantiles.Of(moving, 0.5)[0];
        return Array.ConvertAll(energies, energy => energy > 0 ? Math.Sqrt(Math.Min(1, limit / energy)) : 0);
    }

    /// <summary>
    /// For each coordinate, how the draws depart from their own chain's mean. Chains in separate places thus add only
    /// their shapes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Departures(
        IReadOnlyList<PathSample> chains,
        double[] weights,
        Func<PathSample, double[][]> of
    )
    {
        var each = chains[0].LogDensities.Length;
        var result = new double[chains[0].Positions.Length][];
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = new double[chains.Count * each];
            for (var c = 0; c < chains.Count; c++)
            {
                var values = of(chains[c])[i];
                var mean = Moments.Mean(values);
                for (var n = 0; n < each && weights[c] > 0; n++)
                {
                    result[i][(c * each) + n] = weights[c] * (values[n] - mean);
                }
            }
        }

        return result;
    }

    /// <summary>With G = L Lᵀ and Lᵀ C L = V D Vᵀ, the solution is W Wᵀ for W = L⁻ᵀ V D^¼.</summary>
    private static double[][] GeometricMean(double[][] spread, double[][] steepness, WorkerPool workers)
    {
        var d = spread.Length;
        double[] factor = [.. steepness.SelectMany((row, i) => row.Take(i + 1))];
        Triangular.Factor(factor, d, floor: 1e-300);
        var columns = Table(d, (j, i) => i < j ? 0 : factor[Triangular.At(i, j)], workers);
        var half = Table(d, (i, j) => Dense.Dot(columns[i], spread[j]), workers);
        var (values, vectors) = Eigen(Table(d, (i, j) => Dense.Dot(half[i], columns[j]), workers));

        // Rounding can leave the smallest values below zero.
        var floor = 1e-15 * values.Max();
        workers.ForEachItem(d, k =>
        {
            var (vector, stretch) = (vectors[k], Math.Sqrt(Math.Sqrt(Math.Max(values[k], floor))));
            for (var i = d - 1; i >= 0; i--)
            {
                var later = Dense.Dot(columns[i].AsSpan(i + 1), vector.AsSpan(i + 1));
                vector[i] = ((stretch * vector[i]) - later) / columns[i][i];
            }
        });
        var rows = Table(d, (i, k) => vectors[k][i], workers);
        return Table(d, (i, j) => Dense.Dot(rows[i], rows[j]), workers);
    }

    private static (double[] Values, double[][] Vectors) Eigen(double[][] symmetric)
    {
        var result = Matrix<double>.Build.DenseOfColumnArrays(symmetric).Evd(Symmetricity.Symmetric);
        return ([.. result.EigenValues.Select(value => value.Real)], result.EigenVectors.ToColumnArrays());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Products(double[][] rows, double[] scales, WorkerPool workers)
    {
        var lower = Table(rows.Length, (i, j) => j > i ? 0 : Dense.Dot(rows[i], rows[j]), workers);
        return Table(rows.Length, (i, j) => lower[Math.Max(i, j)][Math.Min(i, j)] / (scales[i] * scales[j]), workers);
    }

    private static double[][] Table(int size, Func<int, int, double> entry, WorkerPool workers)
    {
        var rows = new double[size][];
        workers.For(size, i =>
        {
            rows[i] = new double[size];
            for (var j = 0; j < size; j++)
            {
                rows[i][j] = entry(i, j);
            }
        });
        return rows;
    }
}
