namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// Makes the data sets of the residual bootstrap. Each series' residuals are centred, widened by sqrt(rows / degrees of
/// freedom) to undo the shrinking that fitting causes, and drawn with replacement onto the fitted values. Running
/// totals are rebuilt from resampled counts, because the errors of totals are not exchangeable.
/// </summary>
internal sealed class ResidualResampler
{
    private const int MinRowsInPool = 10;

    private static readonly Stopping Refitting = new(1e-5, 100);

    private readonly BestFit fit;
    private readonly LeastSquaresProblem problem;
    private readonly double[][] pools;
    private readonly FitPoint[] starts;
    private readonly double[] fittedAtStarts;

    public ResidualResampler(BestFit fit)
    {
        this.fit = fit;
        problem = fit.Problem;
        pools = [.. ResidualPools(fit)];
        starts = [.. fit.Found.Where(start => double.IsFinite(start.Rss))];
        fittedAtStarts = problem.Simulator.SolveAll(
            [.. starts.SelectMany(start => problem.ValuesAt(start.X))],
            starts.Length
        );
    }

    /// <summary>
    /// The number of rows in each pool. Centring a few residuals takes most of their spread, so the cells of an observe
    /// line share one pool unless each has enough of its own.
    /// </summary>
    private static IEnumerable<int> PoolSizes(LeastSquaresProblem problem) =>
        problem
            .Study.Series.GroupBy(series => series.ArrayName, series => series.Rows.Count)
            .SelectMany(cells => cells.Min() >= MinRowsInPool ? cells.ToArray() : [cells.Sum()]);

    /// <summary>For each row, the residuals of its pool.</summary>
    private static IEnumerable<double[]> ResidualPools(BestFit fit)
    {
        var (problem, first) = (fit.Problem, 0);
        var widening = Math.Sqrt((double)problem.Rows / problem.DegreesOfFreedom);
        foreach (var rows in PoolSizes(problem).Where(rows => rows > 0))
        {
            double[] residuals =
            [
                .. Enumerable
                    .Range(first, rows)
                    .Select(i => problem.Criterion.Residual(fit.FittedValues[i], fit.Observed[i])),
            ];
            var mean = residuals.Average();
            var pool = Array.ConvertAll(residuals, residual => widening * (residual - mean));
            for (var end = first + rows; first < end; first++)
            {
                yield return pool;
            }
        }
    }

    /// <summary>
    /// Starts from any of the search's ends that suits the new data best, so refits can move between valleys and along
    /// them.
    /// </summary>
    public LevenbergMarquardt Refit(Random random)
    {
        var (data, residuals, sums) = (new double[problem.Rows], new double[problem.Rows], new double[starts.Length]);
        for (var i = 0; i < data.Length; i++)
        {
            data[i] = problem.Criterion.Observation(fit.FittedValues[i], pools[i][random.Next(pools[i].Length)]);
        }

        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = problem.Residuals(fittedAtStarts.AsSpan(i * data.Length), data, residuals);
        }

        var limit = sums.Min() * (1 + BestFit.Tolerance);
        var suitable = starts.Where((_, i) => sums[i] <= limit).ToList();
        return new(problem, data, suitable[random.Next(suitable.Count)].X, Refitting);
    }
}
