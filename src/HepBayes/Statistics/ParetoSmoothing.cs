namespace HepBayes.Statistics;

/// <summary>
/// Log weights whose exponentials sum to 1, and the shape of their tail: infinite where no tail could be fitted.
/// </summary>
internal sealed record SmoothedWeights(double[] LogWeights, double ParetoK)
{
    /// <summary>Above this shape, estimates from the weights cannot be trusted, however many draws there are.</summary>
    public const double ReliableK = 0.7;

    /// <summary>
    /// The limit for so many draws, which is lower below about 2200 (Vehtari, Simpson, Gelman, Yao and Gabry 2024).
    /// </summary>
    public static double MaxReliableK(int draws) => Math.Min(1 - (1 / Math.Log10(draws)), ReliableK);
}

/// <summary>
/// Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024), as R's loo package computes it.
/// </summary>
internal static class ParetoSmoothing
{
    private const int ShortestTail = 5;

    /// <param name="logRatios">The log importance ratio of each draw, up to a constant.</param>
    /// <param name="relativeEfficiency">The effective sample size of the draws over their number.</param>
    public static SmoothedWeights Smooth(ReadOnlySpan<double> logRatios, double relativeEfficiency = 1)
    {
        var weights = logRatios.ToArray();
        Shift(weights, weights.Length == 0 ? 0 : weights.Max());
        var tailLength = (int)
            Math.Ceiling(Math.Min(0.2 * weights.Length, 3 * Math.Sqrt(weights.Length / relativeEfficiency)));
        var shape =
            tailLength < ShortestTail || weights.Any(double.IsNaN)
                ? double.PositiveInfinity
                : SmoothTail(weights, tailLength);
        Shift(weights, Moments.LogSumExp(weights));
        return new(weights, shape);
    }

    private static void Shift(Span<double> values, double origin)
    {
        foreach (ref var value in values)
        {
            value -= origin;
        }
    }

    /// <summary>
    /// Replaces the largest weights by the quantiles of a fitted generalised Pareto distribution, and returns its
    /// shape.
    /// </summary>
    private static double SmoothTail(double[] weights, int length)
    {
        using var sorted = new SortedDraws(weights);
        var tail = sorted.Values[^length..];
        if (tail[^1] - tail[0] < 1e-18)
        {
            return double.PositiveInfinity;
        }

        var cutoff = Math.Exp(sorted.Values[^(length + 1)]);
        var (shape, scale) = FitPareto(Array.ConvertAll(tail.ToArray(), value => Math.Exp(value) - cutoff));
        if (!double.IsFinite(shape))
        {
            return double.PositiveInfinity;
        }

        for (var i = 0; i < length; i++)
        {
            var quantile = scale * (Math.Pow(1 - ((i + 0.5) / length), -shape) - 1) / shape;
            weights[sorted.Origins[^(length - i)]] = Math.Min(0, Math.Log(quantile + cutoff));
        }

        return shape;
    }

    /// <summary>
    /// Zhang and Stephens's (2009) estimate from sorted excesses, the shape drawn towards 0.5 by ten prior
    /// observations.
    /// </summary>
    private static (double Shape, double Scale) FitPareto(double[] excesses)
    {
        var count = excesses.Length;
        double ShapeAt(double theta) => excesses.Average(excess => Math.Log(1 - (theta * excess)));

        var grid = new double[30 + (int)Math.Sqrt(count)];
        var profile = new double[grid.Length];
        var quartile = excesses[(int)((count / 4.0) + 0.5) - 1];
        for (var j = 0; j < grid.Length; j++)
        {
            grid[j] = (1 / excesses[^1]) + ((1 - Math.Sqrt(grid.Length / (j + 0.5))) / (3 * quartile));
            var shapeHere = ShapeAt(grid[j]);
            profile[j] = count * (Math.Log(-grid[j] / shapeHere) - shapeHere - 1);
        }

        var total = Moments.LogSumExp(profile);
        var estimate = grid.Select((theta, j) => theta * Math.Exp(profile[j] - total)).Sum();
        var shape = ShapeAt(estimate);
        return (((shape * count) + 5) / (count + 10), -shape / estimate);
    }
}
