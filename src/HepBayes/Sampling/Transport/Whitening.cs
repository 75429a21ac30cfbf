using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// The linear map that gives points mean 0 and unit covariance, taking the coordinates one by one in a chosen order.
/// </summary>
/// <param name="Order">The coordinates, from first to last.</param>
/// <param name="Mean">Their means, in that order.</param>
/// <param name="Factor">The Cholesky factor of their covariance, in that order.</param>
internal sealed record Whitening(int[] Order, double[] Mean, double[] Factor)
{
    /// <summary>
    /// With no more points than this for each coordinate, the covariance is nearly singular. Guessed.
    /// </summary>
    private const int FewPointsEach = 4;

    /// <summary>What is then added to each unit variance. Guessed.</summary>
    private const double WideRidge = 0.1;

    /// <summary>Otherwise only round-off is guarded against, so that thin ridges stay thin.</summary>
    private const double RoundOffRidge = 1e-13;

    public double LogJacobian => Triangular.LogDeterminant(Factor, Order.Length);

    /// <summary>
    /// Without an order, the coordinates that the others determine most closely come last, where a flow can solve for
    /// them.
    /// </summary>
    public static Whitening Fit(WeightedPoints points, int[]? order)
    {
        // Too few points span only a subspace, which the sampler could never leave.
        var (mean, covariance) = points.Moments();
        var ridge = points.Count <= FewPointsEach * points.Dimension ? WideRidge : RoundOffRidge;
        order ??= ChooseOrder(covariance, points.Dimension, ridge);
        return new(order, Array.ConvertAll(order, i => mean[i]), FactorOf(covariance, order, ridge));
    }

    /// <summary>Writes the scores of a whitened point, which is overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<double> whitened, Span<double> scores)
    {
        Triangular.Multiply(Factor, whitened);
        for (var i = 0; i < whitened.Length; i++)
        {
            scores[Order[i]] = whitened[i] + Mean[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Invert(ReadOnlySpan<double> scores, Span<double> whitened)
    {
        for (var i = 0; i < whitened.Length; i++)
        {
            whitened[i] = scores[Order[i]] - Mean[i];
        }

        Triangular.Solve(Factor, whitened);
    }

    private static double[] FactorOf(double[] covariance, ReadOnlySpan<int> order, double ridge)
    {
        var factor = new double[Triangular.Size(order.Length)];
        for (var i = 0; i < order.Length; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                factor[Triangular.At(i, j)] = covariance[Triangular.Between(order[i], order[j])] + (i == j ? ridge : 0);
            }
        }

        Triangular.Factor(factor, order.Length, ridge);
        return factor;
    }

    private static int[] ChooseOrder(double[] covariance, int dimension, double ridge)
    {
        int[] order = [.. Enumerable.Range(0, dimension)];
        for (var count = dimension; count > 1; count--)
        {
            var factor = FactorOf(covariance, order.AsSpan(0, count), ridge);
            var (best, highest) = (0, 0.0);
            for (var i = 0; i < count; i++)
            {
                var column = new double[count];
                column[i] = 1;
                Triangular.Solve(factor, column);
                var inflation = column.Sum(value => value * value) * covariance[Triangular.At(order[i], order[i])];
                (best, highest) = inflation > highest ? (i, inflation) : (best, highest);
            }

            (order[best], order[count - 1]) = (order[count - 1], order[best]);
        }

        return order;
    }
}
