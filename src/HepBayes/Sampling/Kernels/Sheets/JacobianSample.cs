using HepBayes.Numerics;
using HepBayes.Sampling.Transport;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>A point of the target, with the fitted values' behaviour around it.</summary>
/// <param name="Point">The point.</param>
/// <param name="Weight">Its share of the target.</param>
/// <param name="LogDensity">The target's, up to a constant.</param>
/// <param name="Fitted">The fitted values.</param>
/// <param name="Slopes">Their slopes, a row for each coordinate.</param>
/// <param name="LogPrecisions">
/// For each fitted value, the log of the curvature of the tempered log-likelihood by it.
/// </param>
internal sealed record Site(
    double[] Point,
    double Weight,
    double LogDensity,
    double[] Fitted,
    double[] Slopes,
    double[] LogPrecisions
);

/// <summary>The sites that an atlas is learned from.</summary>
/// <param name="Sites">Those where the slopes exist.</param>
/// <param name="Scales">Each coordinate's spread, which is its unit of length.</param>
/// <param name="Solves">The solves that it took.</param>
internal sealed record JacobianSample(Site[] Sites, double[] Scales, long Solves)
{
    private const int MaxSlopes = 4_000_000;

    public static JacobianSample Of(
        WeightedPoints points,
        int wanted,
        double inverseTemperature,
        WorkerPool workers,
        Func<int, IRowEvaluator> evaluatorOf
    )
    {
        var count = Math.Min(wanted, MaxSlopes / (points.Dimension * evaluatorOf(0).Rows));
        var chosen = Resampling.Systematic(points.Weights, count, 0.5);
        double[] scales =
        [
            .. Enumerable
                .Range(0, points.Dimension)
                .Select(i => Math.Max(1e-12, Math.Sqrt(Moments.Of([.. chosen.Select(at => points[at][i])]).Variance))),
        ];
        var distinct = chosen.CountBy(index => index).ToArray();
        var sites = new Site?[distinct.Length];
        workers.For(sites.Length, (worker, i) =>
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            sites[i] = Measure(
                evaluatorOf(worker),
                [.. points[distinct[i].Key]],
                (double)distinct[i].Value / count,
                scales,
                inverseTemperature
            );
        });
        return new([.. sites.OfType<Site>()], scales, sites.Length * (points.Dimension + 1L));
    }

    private static Site? Measure(
        IRowEvaluator evaluator,
        double[] point,
        double weight,
        double[] scales,
        double inverseTemperature
    )
    {
        var (dimension, rows, width) = (point.Length, evaluator.Rows, evaluator.Width);
        var (nudged, results) = (new double[(dimension + 1) * dimension], new double[(dimension + 1) * width]);
        for (var i = 0; i <= dimension; i++)
        {
            point.CopyTo(nudged, i * dimension);
        }

        for (var i = 0; i < dimension; i++)
        {
            nudged[i * (dimension + 1)] += Projection.Nudge * scales[i];
        }

        evaluator.Evaluate(nudged, results, dimension + 1);
        if (!Array.TrueForAll(results, double.IsFinite))
        {
            return null;
        }

        var (here, slopes, logPrecisions) = (results[^width..], new double[dimension * rows], new double[rows]);
        for (var r = 0; r < rows; r++)
        {
            // The score is regressed on the fitted value, which puts rows of any size and family on one scale.
            var (products, squares) = (0.0, 1e-300);
            for (var i = 0; i < dimension; i++)
            {
                var change = results[(i * width) + 2 + r] - here[2 + r];
                slopes[(i * rows) + r] = change / (Projection.Nudge * scales[i]);
                products += change * (results[(i * width) + 2 + rows + r] - here[2 + rows + r]);
                squares += change * change;
            }

            logPrecisions[r] = Math.Log(1e-100 + (inverseTemperature * Math.Abs(products) / squares));
        }

        var site = new Site(
            point,
            weight,
            here[0] + (inverseTemperature * here[1]),
            here[2..(2 + rows)],
            slopes,
            logPrecisions
        );
        return double.IsFinite(logPrecisions.Sum()) ? site : null;
    }
}
