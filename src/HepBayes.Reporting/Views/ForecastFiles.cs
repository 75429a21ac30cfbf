using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Formats;

namespace HepBayes.Reporting.Views;

/// <summary>Every number of a forecast, as JSON and as CSV tables.</summary>
internal static class ForecastFiles
{
    private static readonly string[] ScoreKeys = ["observed", .. Percentiles.Names, "log_score", "crps"];

    public static void AddTo(Findings findings, Forecast forecast)
    {
        var json = findings.Json;
        json["draws"] = forecast.Draws;
        json["reproduction_draws"] = forecast.Baseline.Reproduction?.Draws;
        json["time"] = JsonText.Array(forecast.Times);
        json["periods"] = JsonText.Map(
            forecast.Baseline.Series.Select(one => (one.Rows.Series.Name, (JsonNode?)Periods(one.Rows, forecast)))
        );
        json["scenarios"] = JsonText.Map(
            forecast.Futures.Select(future => (future.Name, (JsonNode?)Of(future, forecast)))
        );
        json["held_out"] = JsonText.Map(
            forecast.HoldOuts.Select(holdOut => (holdOut.Series.Name, (JsonNode?)Of(holdOut)))
        );

        findings.Csv(
            "forecast-states",
            ["scenario", "quantity", "time", .. Percentiles.Names],
            forecast.Futures.SelectMany(future => PathRows(future, forecast))
        );
        if (forecast.Settings.Extra.Count > 0)
        {
            findings.Csv(
                "forecast-of",
                [
                    "scenario",
                    "quantity",
                    "time",
                    "median",
                    "probability",
                    .. Percentiles.Names.Select(q => $"difference_{q}"),
                ],
                forecast.Futures.SelectMany(future => ExpressionRows(future, forecast))
            );
        }

        findings.Csv(
            "forecast-scenarios",
            ["scenario", "quantity", "series", .. Percentiles.Names, "probability"],
            forecast.Futures.SelectMany(SummaryRows)
        );
        findings.Csv(
            "forecast-counts",
            ["scenario", "series", "quantity", "period", "begin", "end", "observed", .. Percentiles.Names],
            forecast.Futures.SelectMany(future =>
                future.Series.SelectMany(series => CountRows(future, series, forecast))
            )
        );
        findings.Csv(
            "forecast-held-out",
            ["series", "period", .. ScoreKeys],
            forecast.HoldOuts.SelectMany(holdOut =>
                holdOut.Rows.Select(row => (CsvCell[])[holdOut.Series.Name, row.Row.Label, .. Scores(row)])
            )
        );
    }

    private static (string Name, Percentiles[] Spreads)[] Bands(SeriesForecast series) =>
        [
            ("count", series.Count),
            ("predicted", series.Predicted),
            .. series.Rows.IsLevel ? [] : new[] { ("total", series.Total), ("predicted_total", series.PredictedTotal) },
        ];

    private static double[] Scores(ScoredRow row) => [row.Observed, .. row.Predicted.Values, row.LogScore, row.Crps];

    public static JsonObject Of(Percentiles spread) => JsonText.Map(Percentiles.Names, spread.Values);

    private static JsonNode? Of(Percentiles[] spreads) =>
        JsonText.Map(
            Percentiles.Names.Select(
                (name, i) => (name, (JsonNode?)JsonText.Array(spreads.Select(spread => spread.Values[i])))
            )
        );

    private static JsonObject Periods(ForecastRows rows, Forecast forecast) =>
        new()
        {
            ["label"] = JsonText.Array(rows.Rows.Select(row => row.Label)),
            ["begin"] = JsonText.Array(rows.Rows.Select(row => row.Begin)),
            ["end"] = JsonText.Array(rows.Rows.Select(row => row.End)),
            ["observed"] = JsonText.Array(rows.Observed),
            ["observed_total"] = JsonText.Array(rows.ObservedTotals(forecast.Settings.Before)),
            ["fitted_periods"] = rows.Fitted,
            ["carried_forward"] = JsonText.Array(rows.Carried),
        };

    private static JsonObject Of(Future future, Forecast forecast)
    {
        var (paths, states) = (
            forecast.Outputs.Zip(future.Outputs, (output, path) => (output.Name, Of(path))),
            forecast.States
        );
        var numbers = future.Reproduction;
        return new()
        {
            ["from"] = JsonText.Number(future.Scenario?.From),
            ["failures"] = future.Failures,
            ["R0"] = numbers is null ? null : Of(numbers.R0),
            ["P(R0<1)"] = JsonText.Number(numbers?.ChanceBelowOne),
            ["R_effective"] = numbers is null ? null : Of(numbers.Effective),
            ["series"] = JsonText.Map(future.Series.Select(series => (series.Rows.Series.Name, (JsonNode?)Of(series)))),
            ["states"] = JsonText.Map(paths.Take(states)),
            ["expressions"] = JsonText.Map(paths.Skip(states)),
            ["probabilities"] = ByExpression(future, one => one.Probability is { } p ? JsonText.Array(p) : null),
            ["differences"] = ByExpression(future, one => one.Difference is { } difference ? Of(difference) : null),
            ["targets"] = TargetView.Json(future),
        };
    }

    private static JsonObject ByExpression(Future future, Func<ExpressionForecast, JsonNode?> pick) =>
        JsonText.Map(
            future.Expressions.Select(one => (one.Output.Name, Json: pick(one))).Where(one => one.Json is not null)
        );

    private static JsonNode Of(Difference difference)
    {
        var json = Of(difference.Values)!;
        json["share"] = Of(difference.Share);
        json["P(lower)"] = JsonText.Number(difference.ChanceLower);
        return json;
    }

    private static IEnumerable<CsvCell[]> ExpressionRows(Future future, Forecast forecast) =>
        future.Expressions.SelectMany(one =>
            forecast.Times.Select(
                (time, i) =>
                    (CsvCell[])
                        [
                            future.Name,
                            one.Output.Name,
                            time,
                            one.Values[i].Median,
                            one.Probability?[i] ?? double.NaN,
                            .. (one.Difference?.Values[i] ?? Percentiles.None).Values,
                        ]
            )
        );

    private static JsonObject Of(SeriesForecast series)
    {
        var json = JsonText.Map(Bands(series).Select(band => (band.Name, Of(band.Spreads))));
        if (series.Averted is { } averted)
        {
            (json["averted"], json["share_averted"], json["P(fewer)"]) = (
                Of(averted.Cases),
                Of(averted.Share),
                JsonText.Number(averted.Chance)
            );
        }

        return json;
    }

    private static JsonObject Of(HoldOut holdOut)
    {
        var count = (double)holdOut.Rows.Count;
        var json = JsonText.Map(
            ["coverage95", "coverage50", "log_score", "crps", "mape_percent"],
            [holdOut.Covered / count, holdOut.CoveredByHalf / count, holdOut.LogScore, holdOut.Crps, 100 * holdOut.Mape]
        );
        json["rows"] = JsonText.Map(
            holdOut.Rows.Select(row => (row.Row.Label, (JsonNode?)JsonText.Map(ScoreKeys, Scores(row))))
        );
        return json;
    }

    private static IEnumerable<CsvCell[]> PathRows(Future future, Forecast forecast) =>
        forecast
            .Outputs.Select(output => output.Name)
            .Zip(future.Outputs)
            .Concat(future.Reproduction is { } numbers ? [("R_effective", numbers.Effective)] : [])
            .SelectMany(path =>
                path.Item2.Zip(forecast.Times, (spread, time) =>
                    (CsvCell[])[future.Name, path.Item1, time, .. spread.Values]
                )
            );

    private static IEnumerable<CsvCell[]> CountRows(Future future, SeriesForecast series, Forecast forecast)
    {
        var rows = series.Rows;
        var totals = rows.ObservedTotals(forecast.Settings.Before);
        return Bands(series)
            .SelectMany(band =>
                rows.Rows.Select(
                    (row, i) =>
                        (CsvCell[])
                            [
                                future.Name,
                                rows.Series.Name,
                                band.Name,
                                row.Label,
                                row.Begin,
                                row.End,
                                band.Name.EndsWith("total", StringComparison.Ordinal) ? totals[i] : rows.Observed[i],
                                .. band.Spreads[i].Values,
                            ]
                )
            );
    }

    private static IEnumerable<CsvCell[]> SummaryRows(Future future)
    {
        if (future.Reproduction is { } numbers)
        {
            yield return [future.Name, "R0", "", .. numbers.R0.Values, numbers.ChanceBelowOne];
        }

        foreach (var series in future.Series.Where(series => series.Averted is not null))
        {
            yield return
            [
                future.Name,
                "averted",
                series.Rows.Series.Name,
                .. series.Averted!.Cases.Values,
                series.Averted.Chance,
            ];
            yield return
            [
                future.Name,
                "share_averted",
                series.Rows.Series.Name,
                .. series.Averted.Share.Values,
                series.Averted.Chance,
            ];
        }
    }
}
