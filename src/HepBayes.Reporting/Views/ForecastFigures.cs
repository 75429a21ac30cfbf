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
            () => Counts(forecast, index)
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

    public static void AddScenarios(Forecast forecast, int index, Findings findings) =>
        findings.Figure(
            Name("forecast-scenarios", forecast, index),
            $"{forecast.Study.Series[index].Name} under each scenario.",
            () => Scenarios(forecast, index)
        );

    public static LineChart Counts(Forecast forecast, int index)
    {
        var (rows, count, predicted, _, _) = forecast.Baseline.Series[index];
        return WithData(forecast, rows, rows.Series.Name, rows.Observed, [Banded(rows, count, predicted)]);
    }

    public static LineChart Scenarios(Forecast forecast, int index)
    {
        var rows = forecast.Baseline.Series[index].Rows;
        var curves = Curves(forecast, Times(rows), future => future.Series[index].Count);
        return WithData(forecast, rows, rows.Series.Name, rows.Observed, curves);
    }

    public static void AddPaths(Forecast forecast, Findings findings)
    {
        var times = forecast.Times;
        LineChart Path(int index)
        {
            var output = forecast.Outputs[index];
            double[] Chances(Future future) => future.Expressions.First(one => one.Output == output).Probability!;
            return output.Value.IsCondition
                ? Probabilities(forecast, times, output.Name, Chances)
                : Over(forecast, times, output.Name, future => future.Outputs[index]);
        }

        TimeCharts.AddOutputs(findings, "forecast", forecast.Outputs, forecast.States, forecast.Settings.Extra, Path);
        AddDifferences(forecast, findings);
        if (forecast.Baseline.Reproduction?.Effective.Any(spread => !double.IsNaN(spread.Median)) == true)
        {
            var followed = forecast.Baseline.Reproduction.Followed;
            findings.Figure(
                "forecast-effective",
                "The effective reproduction number: new infections for each infection, at that time's state.",
                () =>
                    Over(forecast, Array.ConvertAll(followed, i => times[i]), "Effective reproduction number", future =>
                        Array.ConvertAll(followed, i => future.Reproduction!.Effective[i])
                    ) with
                    {
                        HorizontalLines = [new("R = 1", 1)],
                    }
            );
        }
    }

    public static ChartAxis ProbabilityAxis(string what) => new($"P({what})") { Min = -0.02, Max = 1.02 };

    /// <summary>The probability of something over time, under each scenario.</summary>
    public static LineChart Probabilities(Forecast forecast, double[] times, string what, Func<Future, double[]> pick)
    {
        Curve CurveOf(Future future)
        {
            var first = Parting(future, times);
            return new(future.Name, times[first..], pick(future)[first..]);
        }

        return new(
            TimeCharts.Axis(forecast.Study, times[0], times[^1]),
            ProbabilityAxis(what),
            [.. forecast.Futures.Select(CurveOf)]
        );
    }

    private static void AddDifferences(Forecast forecast, Findings findings)
    {
        var compared = forecast.Settings.Extra.Index().Where(one => !one.Item.Value.IsCondition).ToList();
        if (compared.Count == 0 || forecast.Futures.Count == 1)
        {
            return;
        }

        var first = forecast.Futures.Skip(1).Min(future => Parting(future, forecast.Times));
        var times = forecast.Times[first..];
        Percentiles[] zeros = [.. times.Select(_ => new Percentiles(0, 0, 0, 0, 0))];
        LineChart Chart((int Index, Output Item) asked) =>
            Over(forecast, times, $"Difference in {asked.Item.Name}", future =>
                future.Expressions[asked.Index].Difference?.Values[first..] ?? zeros
            );
        findings.Figure(
            "forecast-differences",
            $"Each scenario less {forecast.Baseline.Name}, draw by draw.{TimeCharts.PanelsNote(compared.Count)}",
            () => TimeCharts.Panels(compared.Select(Chart))
        );
    }

    public static LineChart Over(Forecast forecast, double[] times, string label, Func<Future, Percentiles[]> pick) =>
        new(TimeCharts.Axis(forecast.Study, times[0], times[^1]), new(label), Curves(forecast, times, pick));

    /// <summary>A scenario is drawn from where it leaves the baseline, which it would otherwise hide.</summary>
    private static int Parting(Future future, double[] times) =>
        Math.Max(0, Array.FindLastIndex(times, time => time < future.Scenario?.From));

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

    private static Curve Branch(Future future, double[] times, Percentiles[] spreads)
    {
        var first = Parting(future, times);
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
