using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>Whether and when each target is met, under each scenario.</summary>
internal static class TargetView
{
    public static void AddTo(Findings findings, Forecast forecast)
    {
        var study = forecast.Study;
        if (study.Targets.Count == 0)
        {
            return;
        }

        foreach (var (index, target) in study.Targets.Index())
        {
            AddTarget(findings, forecast, target, [.. forecast.Futures.Select(f => (f.Name, f.Targets[index]))]);
        }

        findings.Figure("forecast-targets", "The probability that each target holds, over time.", () =>
            TimeCharts.Panels(study.Targets.Select((_, index) => Chart(forecast, index)))
        );
        if (study.Targets.Index().Where(one => one.Item.Bound is not null).ToList() is [_, ..] bounded)
        {
            findings.Figure("forecast-target-levels", "What each target bounds, over time, against its bound.", () =>
                TimeCharts.Panels(bounded.Select(one => LevelChart(forecast, one.Index)))
            );
        }

        findings.Csv(
            "forecast-targets",
            ["scenario", "target", "by", "probability", "ever_met", .. Percentiles.Names.Select(q => $"time_{q}")],
            forecast.Futures.SelectMany(future =>
                future.Targets.Select(one =>
                    (CsvCell[])
                        [future.Name, one.Target.Name, one.Target.By, one.Probability, one.EverMet, .. one.Time.Values]
                )
            )
        );
    }

    public static JsonNode Json(Future future) =>
        JsonText.Map(future.Targets.Select(one => (one.Target.Name, (JsonNode?)Json(one))));

    private static JsonObject Json(TargetForecast one) =>
        new()
        {
            ["by"] = one.Target.By,
            ["probability"] = JsonText.Number(one.Probability),
            ["time"] = ForecastFiles.Of(one.Time),
            ["ever_met"] = JsonText.Number(one.EverMet),
            ["met_then_lost"] = JsonText.Number(one.Lost),
            ["undefined"] = one.Undefined,
        };

    private static void AddTarget(
        Findings findings,
        Forecast forecast,
        Target target,
        List<(string Scenario, TargetForecast Result)> rows
    )
    {
        var study = forecast.Study;
        var (due, last) = (TimeCharts.When(study, target.By), TimeCharts.When(study, forecast.TargetTimes[^1]));
        string Time(double time) =>
            double.IsPositiveInfinity(time) ? "later"
            : double.IsNaN(time) ? Numerals.Missing
            : study.Unit != Data.TimeUnit.Years && study.Timeline.ToDate(time) is { } date ? $"{date:yyyy-MM-dd}"
            : Math.Abs(time) > 1000 ? Numerals.Fixed(time, 1)
            : Numerals.Of(time);
        findings.Table(
            ["Scenario", $"P({target.Name} at {due})", "First met", $"P(met by {last})"],
            rows.Select(row =>
                new[]
                {
                    row.Scenario,
                    Wording.Probability(row.Result.Probability),
                    Wording.Spread(row.Result.Time, Time),
                    Wording.Probability(row.Result.EverMet),
                }
            ),
            $"The target {target.Name}."
                + (rows.Exists(row => row.Result.EverMet < 1) ? $" \"Later\" means after {last}, or never." : "")
        );
        if (rows.FindAll(row => row.Result.Lost > 0) is [_, ..] lost)
        {
            var shares = lost.Select(row => $"{Numerals.Percent(row.Result.Lost)} of draws under {row.Scenario}");
            findings.Warn($"{target.Name} is met and then lost again in {Wording.List(shares)}.");
        }

        foreach (var (scenario, result) in rows.Where(row => row.Result.Undefined > 0))
        {
            findings.Warn(
                $"Under {scenario}, {target.Name} cannot be judged in {Wording.Count(result.Undefined, "draw")}, "
                    + "which are left out."
            );
        }
    }

    /// <summary>The axis is logarithmic where the bound would otherwise be lost at its foot.</summary>
    private static LineChart LevelChart(Forecast forecast, int index)
    {
        const double WidestRatio = 20;
        var target = forecast.Study.Targets[index];
        var bound = target.Bound!.Value;
        Percentiles[] Levels(Future future) => future.Targets[index].Levels!.Value;
        var all = forecast.Futures.SelectMany(Levels).ToList();
        var isLog =
            bound > 0 && all.TrueForAll(at => at.Lower > 0) && all.Exists(at => at.Median > WidestRatio * bound);
        var quantity = Array.Find(target.Condition.Operands, side => !side.IsConstant);
        var name = forecast.Study.Model.Names.FirstOrDefault(pair => pair.Value == quantity).Key ?? target.Name;
        return ForecastFigures.Over(forecast, forecast.TargetTimes, name, Levels) with
        {
            Y = new(name, isLog),
            HorizontalLines = [new($"{target.Name}: {Numerals.Exact(bound)}", bound)],
            VerticalLines = [new("Due", target.By)],
        };
    }

    private static LineChart Chart(Forecast forecast, int index)
    {
        var (times, target) = (forecast.TargetTimes, forecast.Study.Targets[index]);
        return ForecastFigures.Probabilities(forecast, times, target.Name, future => future.Targets[index].Holds) with
        {
            VerticalLines = [new("Due", target.By)],
        };
    }
}
