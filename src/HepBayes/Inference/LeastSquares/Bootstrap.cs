using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Inference.LeastSquares;

/// <summary>Refits to resampled residuals.</summary>
/// <param name="Columns">For each quantity, its value at every refit.</param>
/// <param name="Failed">Refits that had no finite sum of squares, and are left out.</param>
/// <param name="Unsettled">
/// Refits that were still gaining at the limit of iterations, and are kept as they stood.
/// </param>
internal sealed record Bootstrap(
    IReadOnlyList<FitPoint> Refits,
    IReadOnlyList<double[]> Columns,
    int Failed,
    int Unsettled
)
{
    /// <summary>Whether over 1% are unsettled, which could move the ends of a 95% interval.</summary>
    public bool HasManyUnsettled => Unsettled > Refits.Count / 100;

    /// <summary>Null if none is asked for, or if the residuals can say nothing about the noise.</summary>
    public static Bootstrap? Of(BestFit fit, LeastSquaresSettings settings)
    {
        if (settings.Refits == 0 || !fit.AllowsIntervals)
        {
            return null;
        }

        var resampler = new ResidualResampler(fit);
        var ends = new DescentRunner(fit.Problem, settings).Run(settings.Refits, i =>
        {
            settings.Report("Bootstrap", (double)i / settings.Refits);
            return resampler.Refit(new RandomStream(settings.Seed, i));
        });
        var refits = ends.Select(end => end.Point).Where(refit => double.IsFinite(refit.Rss)).ToList();
        var values = fit.Problem.QuantitiesAt(refits.Select(refit => refit.X));
        double[][] columns = [.. fit.Values.Select((_, quantity) => Array.ConvertAll(values, row => row[quantity]))];
        return new(refits, columns, ends.Length - refits.Count, ends.Count(end => end.RanOut));
    }

    /// <summary>The central percentile interval among the refits at which the quantity is defined.</summary>
    public (double Lower, double Upper) Interval(int quantity, double level = 0.95)
    {
        var defined = Array.FindAll(Columns[quantity], value => !double.IsNaN(value));
        var ends = Quantiles.Of(defined, (1 - level) / 2, (1 + level) / 2);
        return (ends[0], ends[1]);
    }

    public int UndefinedFor(int quantity) => Columns[quantity].Count(double.IsNaN);
}
