using HepBayes.Analysis.Forecasting;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The figures of a forecast.</summary>
internal static class ForecastFigures
{
    /// <summary>More bands than this hide each other, so further scenarios are drawn as medians alone.</summary>
    private const int MaxBands = 4;

    public static void AddSeries(Forecast forecast, int index, Findings findings)
    {
        var series = forecast.Baseline.Series[index];
        var (rows, name) = (series.Rows, series.Rows.Series.Name);
        findings.Figure(
            Name("forecast", forecast, index),
            $"{name} with no intervention. Open circles are rows that the fit did not see.",
            () => WithData(forecast, rows, name, rows.Observed, [Banded(rows, series.Count, series.Predicted)])
        );
        if (!rows.IsCumulative)
        {
            findings.Figure(
                Name("forecast-total", forecast, index),
                $"The running total of {name}. The predictive band goes on from the total observed in the fitted rows.",
                () =>
                    WithData(
                        forecast,
                        rows,
                        $"Running total of {name}",
                        rows.ObservedTotals(forecast.Settings.Before),
                        [Banded(rows, series.Total, series.PredictedTotal)]
                    )
            );
        }
    }

    public static void AddScenarios(Forecast forecast, int index, Findings findings)
    {
        var rows = forecast.Baseline.Series[index].Rows;
        findings.Figure(Name("forecast-scenarios", forecast, index), $"{rows.Series.Name} under each scenario.", () =>
            WithData(
                forecast,
                rows,
                rows.Series.Name,
                rows.Observed,
                Curves(forecast, Times(rows), future => future.Series[index].Count)
            )
        );
    }

    public static void AddPaths(Forecast forecast, Findings findings)
    {
        var times = forecast.Times;
        LineChart Over(string label, Func<Future, Percentiles[]> pick) =>
            new(TimeCharts.Axis(forecast.Study, times[0], times[^1]), new(label), Curves(forecast, times, pick));
        TimeCharts.AddOutputs(
            findings,
            "forecast",
            forecast.Outputs,
            forecast.Study.Model.States.Count,
            forecast.Settings.Extra,
            index => Over(forecast.Outputs[index].Name, future => future.Outputs[index])
        );
        if (forecast.Baseline.Reproduction?.Effective.Any(spread => !double.IsNaN(spread.Median)) == true)
        {
            findings.Figure(
                "forecast-effective",
                "The effective reproduction number: new infections for each infection, at that time's state.",
                () =>
                    Over("Effective reproduction number", future => future.Reproduction!.Effective) with
                    {
                        HorizontalLines = [new("R = 1", 1)],
                    }
            );
        }
    }

    private static string Name(string stem, Forecast forecast, int index) =>
        forecast.Study.Series.Count == 1 ? stem : $"{stem}-series-{forecast.Study.Series[index].Name}";

    private static double[] Times(ForecastRows rows) => [.. rows.Rows.Select(row => row.At)];

    private static Curve Banded(ForecastRows rows, Percentiles[] credible, Percentiles[] predictive) =>
        TimeCharts.Median("Median", Times(rows), credible, TimeCharts.Band("95% predictive", predictive));

    private static Curve[] Curves(Forecast forecast, double[] times, Func<Future, Percentiles[]> pick) =>
        [
            .. forecast
                .Futures.Select(future => Branch(future, times, pick(future)))
                .Select((curve, i) => i == 0 || forecast.Futures.Count <= MaxBands ? curve : curve with { Bands = [] }),
        ];

    /// <summary>A scenario is drawn from where it leaves the baseline, which it would otherwise hide.</summary>
    private static Curve Branch(Future future, double[] times, Percentiles[] spreads)
    {
        var first = Math.Max(0, Array.FindLastIndex(times, time => time < future.Scenario?.From));
        return TimeCharts.Median(future.Name, times[first..], spreads[first..]);
    }

    private static LineChart WithData(
        Forecast forecast,
        ForecastRows rows,
        string label,
        double[] observed,
        Curve[] curves
    )
    {
        var times = Times(rows);
        PointSet[] points =
        [
            new("Fitted rows", times[..rows.Fitted], observed[..rows.Fitted]),
            new("Held out", times[rows.Fitted..], observed[rows.Fitted..], HeldOut: true),
        ];
        return new(TimeCharts.Axis(forecast.Study, times[0], times[^1]), new(label), curves)
        {
            Points = [.. points.Where(set => !set.Y.All(double.IsNaN))],
        };
    }
}
