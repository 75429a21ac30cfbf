using HepBayes.Inference.LeastSquares;

namespace HepBayes;

/// <summary>The best fit by least squares, within the priors' bounds.</summary>
public sealed class LeastSquaresEstimate
{
    internal LeastSquaresEstimate(LeastSquaresFit fit, double casesBefore)
    {
        var best = fit.Best;
        var names = best.Problem.Quantities.Names;
        var estimated = Enumerable.Range(0, names.Count).Where(i => !double.IsNaN(best.Values[i])).ToList();
        (string, IntervalEstimate) Named(int i, (double Lower, double Upper) ends) =>
            (names[i], new(best.Values[i], ends.Lower, ends.Upper));
        static double Closed(ProfileEnd end) => end.Kind == EndKind.Open ? double.NaN : end.Value;

        var accuracy = SeriesAccuracy.Of(best, casesBefore);
        Values = estimated.Select(i => (names[i], best.Values[i])).ToByName();
        EqualFits = (best.HasRivals ? estimated : []).Select(i => Named(i, best.Ranges[i])).ToByName();
        Bootstrap = (fit.Bootstrap is null ? [] : estimated)
            .Select(i => Named(i, fit.Bootstrap!.Interval(i)))
            .ToByName();
        Profiles = (fit.Profiles?.All ?? [])
            .Select(p => Named(p.Quantity, (Closed(p.Lower), Closed(p.Upper))))
            .ToByName();
        SumOfSquares = best.Rss;
        Aic = InformationCriteria.Of(best).Aic;
        Mape = accuracy.Select(series => (series.Name, series.Mape)).ToByName();
        Rmspe = accuracy.Select(series => (series.Name, series.Rmspe)).ToByName();
        Warnings = [.. best.Problem.Study.Warnings, .. Doubts(fit).OfType<string>()];
    }

    /// <summary>The unknowns that change a fitted value, then R0, its components and the reports.</summary>
    public IReadOnlyDictionary<string, double> Values { get; }

    /// <summary>Each quantity's range among the fits that are as good. Empty if the best fit is unique.</summary>
    public IReadOnlyDictionary<string, IntervalEstimate> EqualFits { get; }

    /// <summary>
    /// 95% bootstrap intervals. Empty if none were asked for, or the residuals say nothing of the noise.
    /// </summary>
    public IReadOnlyDictionary<string, IntervalEstimate> Bootstrap { get; }

    /// <summary>95% profile intervals of the unknowns and R0, empty in the same cases. An open end is NaN.</summary>
    public IReadOnlyDictionary<string, IntervalEstimate> Profiles { get; }

    /// <summary>The least value of the criterion.</summary>
    public double SumOfSquares { get; }

    /// <summary>Akaike's information criterion, from that sum. NaN for an exact fit.</summary>
    public double Aic { get; }

    /// <summary>For each series, the mean absolute percentage error.</summary>
    public IReadOnlyDictionary<string, double> Mape { get; }

    /// <summary>For each series, the root mean square percentage error.</summary>
    public IReadOnlyDictionary<string, double> Rmspe { get; }

    /// <summary>What to know before trusting the estimate or its intervals.</summary>
    public IReadOnlyList<string> Warnings { get; }

    private static string?[] Doubts(LeastSquaresFit fit)
    {
        var best = fit.Best;
        return
        [
            best.HasRivals ? "Many parameter sets fit equally well, and the estimate is only one of them." : null,
            fit.MissedRss is not null || !best.IsConfirmed
                ? "There may be a better fit than the search found. Try more `Starts`."
                : null,
            best.OnBounds.Any() || best.IsOnEdge
                ? "The estimate lies on a bound, so intervals can be too narrow."
                : null,
            best.Problem.Criterion == Criterion.Totals && fit.Profiles is not null
                ? "Each running total repeats the errors before it, so the profile intervals are too narrow."
                : null,
            fit.Bootstrap is { Failed: > 0 and var failed }
                ? $"{failed} bootstrap refits failed, and are left out."
                : null,
        ];
    }
}
