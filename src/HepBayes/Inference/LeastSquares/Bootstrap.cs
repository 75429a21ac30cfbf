using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// The residual bootstrap. Each series' residuals are centred, widened by sqrt(rows / degrees of freedom) to undo the shrinking that
/// fitting causes, and drawn with replacement onto the fitted values. Running totals are rebuilt from resampled counts, because the
/// errors of totals are not exchangeable.
/// </summary>
internal sealed class Bootstrap
{
    private static readonly Stopping Refitting = new(1e-5, 100);

    private readonly BestFit fit;
    private readonly LeastSquaresProblem problem;
    private readonly double[][] pools;
    private readonly Solution[] starts;
    private readonly double[] fittedAtStarts;

    private Bootstrap(BestFit fit, LeastSquaresSettings settings)
    {
        (this.fit, problem, pools) = (fit, fit.Problem, [.. ResidualPools(fit)]);
        starts = [.. fit.Found.Where(start => double.IsFinite(start.Rss))];
        fittedAtStarts = problem.Simulator.SolveAll(
            [.. starts.SelectMany(start => problem.ValuesAt(start.X))],
            starts.Length,
            1
        );
        var ends = new Descents(problem, settings).Run(settings.Refits, i =>
        {
            if (i % 16 == 0)
            {
                settings.Progress?.Invoke("Bootstrap", (double)i / settings.Refits);
            }

            return Refit(new RandomStream(settings.Seed, i));
        });
        Refits = [.. ends.Select(end => end.Solution).Where(refit => double.IsFinite(refit.Rss))];
        (Failed, Unsettled) = (ends.Length - Refits.Count, ends.Count(end => end.RanOut));
        var values = problem.QuantitiesAt(Refits.Select(refit => refit.X));
        Columns = [.. fit.Values.Select((_, quantity) => Array.ConvertAll(values, row => row[quantity]))];
    }

    public IReadOnlyList<Solution> Refits { get; }

    /// <summary>For each quantity, its value at every refit.</summary>
    public IReadOnlyList<double[]> Columns { get; }

    /// <summary>Refits that had no finite sum of squares, and are left out.</summary>
    public int Failed { get; }

    /// <summary>Refits that were still gaining at the limit of iterations, and are kept as they stood.</summary>
    public int Unsettled { get; }

    /// <summary>Null if none is asked for, or if the residuals can say nothing about the noise.</summary>
    public static Bootstrap? Of(BestFit fit, LeastSquaresSettings settings) =>
        settings.Refits > 0 && fit.AllowsIntervals ? new(fit, settings) : null;

    /// <summary>The central percentile interval among the refits at which the quantity is defined.</summary>
    public (double Lower, double Upper) Interval(int quantity, double level = 0.95)
    {
        var ends = Quantiles.Of(
            Array.FindAll(Columns[quantity], value => !double.IsNaN(value)),
            (1 - level) / 2,
            (1 + level) / 2
        );
        return (ends[0], ends[1]);
    }

    /// <summary>For each row, the residuals of its series.</summary>
    private static IEnumerable<double[]> ResidualPools(BestFit fit)
    {
        var (problem, first) = (fit.Problem, 0);
        var widening = Math.Sqrt((double)problem.Rows / problem.DegreesOfFreedom);
        foreach (var rows in problem.Study.Series.Select(series => series.Rows.Count).Where(rows => rows > 0))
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
    /// Starts from any of the search's ends that suits the new data best, so refits can move between valleys and along them.
    /// </summary>
    private Descent Refit(Random random)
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
