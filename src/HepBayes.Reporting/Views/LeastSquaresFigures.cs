using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The figures of <c>lsq</c>: the fit, the bootstrap's histograms and the profiles.</summary>
internal static class LeastSquaresFigures
{
    private const int MaxPanels = 40;

    public static void AddTo(Findings findings, LeastSquaresFit fit, IReadOnlyList<SeriesAccuracy> accuracy)
    {
        var (best, problem) = (fit.Best, fit.Best.Problem);
        findings.Figure("lsq-fit", "The least-squares fit and the data." + Note(problem.Study.Series.Count), () =>
            Together(
                problem
                    .Study.Series.Zip(accuracy)
                    .Where(s => s.First.Rows.Count > 0)
                    .Select(s => Fit(problem, s.First, s.Second))
            )
        );
        var varying = LeastSquaresView
            .Estimated(best)
            .Where(i => fit.Bootstrap?.Columns[i].Distinct().Skip(1).Any() == true)
            .ToList();
        if (varying.Count > 0)
        {
            findings.Figure(
                "lsq-bootstrap",
                "The bootstrap refits, with the estimate and its 95% interval." + Note(varying.Count),
                () => Together(varying.Select(i => Histogram(fit, i)))
            );
        }

        if (fit.Profiles is { } profiles)
        {
            const string Caption =
                "The least sum of squares at each value, over the least of all. "
                + "The 95% interval is where it is below the line.";
            findings.Figure("lsq-profiles", Caption + Note(profiles.All.Count), () =>
                Together(profiles.All.Select(profile => Curve(best, profiles, profile)))
            );
        }
    }

    private static Chart Together(IEnumerable<Chart> charts) => TimeCharts.Multiples(charts.Take(MaxPanels));

    private static string Note(int count) => count > MaxPanels ? $" The first {MaxPanels} of {count} are drawn." : "";

    private static LineChart Fit(LeastSquaresProblem problem, Series series, SeriesAccuracy shown)
    {
        double[] times = [.. series.Rows.Select(row => row.At)];
        var label = problem.Criterion == Criterion.Totals ? $"Running total of {series.Name}" : series.Name;
        var time = TimeCharts.Axis(problem.Study, times[0], times[^1]);
        return new(
            time,
            new(label, Log: problem.Criterion == Criterion.Logs),
            [new("Least squares", times, shown.Fitted)]
        )
        {
            Points = [new("Observed", times, shown.Observed)],
        };
    }

    private static HistogramChart Histogram(LeastSquaresFit fit, int quantity)
    {
        var (lower, upper) = fit.Bootstrap!.Interval(quantity);
        return new(fit.Best.Problem.Quantities.Names[quantity], fit.Bootstrap.Columns[quantity])
        {
            ValuesLabel = "Bootstrap refits",
            Marks = [new("Least squares", fit.Best.Values[quantity], lower, upper)],
        };
    }

    private static LineChart Curve(BestFit best, Profiles profiles, Profile profile)
    {
        var limit = profiles.Limit / best.Best.Rss;
        double[] values = [.. profile.Curve.Select(point => point.Value)];
        double[] ratios = [.. profile.Curve.Select(point => point.Rss / best.Best.Rss)];
        var across = new ChartAxis(
            best.Problem.Quantities.Names[profile.Quantity],
            Log: values is [> 0, ..] && values[^1] > 100 * values[0]
        );
        var up = new ChartAxis("Relative sum of squares")
        {
            Min = 1 - (0.05 * (limit - 1)),
            Max = 1 + (1.4 * (limit - 1)),
        };
        return new(across, up, [new("Profile", values, ratios)]) { HorizontalLines = [new("95% limit", limit)] };
    }
}
