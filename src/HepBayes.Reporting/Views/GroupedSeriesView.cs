using HepBayes.Analysis.Forecasting;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The forecasts of an <c>observe</c> line with groups: a row or a panel for each cell or band.</summary>
internal static class GroupedSeriesView
{
    private const int CellsShown = 40;

    public static void AddTo(Findings findings, Forecast forecast)
    {
        var lines = forecast
            .Baseline.Series.Index()
            .Where(one => one.Item.Rows.IsCell)
            .GroupBy(one => one.Item.Rows.Series.ArrayName, one => one.Index);
        foreach (var line in lines)
        {
            AddBaseline(findings, forecast, line.Key, [.. line]);
            AddHoldOuts(findings, [.. forecast.HoldOuts.Where(holdOut => holdOut.Series.ArrayName == line.Key)]);
            if (forecast.Futures.Count > 1)
            {
                AddScenarios(findings, forecast, line.Key, [.. line]);
            }
        }
    }

    private static string Rest(int count) => count > CellsShown ? $" These are the first {CellsShown} of {count}." : "";

    private static void AddBaseline(Findings findings, Forecast forecast, string name, List<int> cells)
    {
        var all = cells.ConvertAll(index => forecast.Baseline.Series[index]);
        findings.Table(
            ["Series", "Period", "Model (credible)", "Predicted"],
            all.Take(CellsShown)
                .Select(one =>
                    new[]
                    {
                        one.Rows.Series.Name,
                        one.Rows.Rows[^1].Label,
                        Wording.Interval(one.Count[^1]),
                        Wording.Interval(one.Predicted[^1]),
                    }
                ),
            $"{name} in the last period, with no intervention; the CSV and JSON have every period.{Rest(cells.Count)}"
        );
        foreach (var column in all.SelectMany(one => one.Rows.Carried).Distinct())
        {
            findings.Warn(
                $"{name} depends on the column '{column}'. Periods without a value for it keep the latest one. "
                    + $"To assume something else, add those rows to the table with {name} blank, and fit again."
            );
        }

        findings.Figure(
            $"forecast-series-{name}",
            $"{name} with no intervention. Open circles are rows that the fit did not see."
                + TimeCharts.PanelsNote(cells.Count),
            () => TimeCharts.Panels(cells.Select(Chart (index) => ForecastFigures.Counts(forecast, index)))
        );
    }

    private static void AddHoldOuts(Findings findings, List<HoldOut> holdOuts)
    {
        if (holdOuts.Count > 0)
        {
            findings.Table(
                ["Held out", "Inside 95%", "Log score", "CRPS", "MAPE"],
                holdOuts
                    .Take(CellsShown)
                    .Select(one =>
                        new[]
                        {
                            one.Series.Name,
                            $"{one.Covered} of {one.Rows.Count}",
                            Numerals.Fixed(one.LogScore, 2),
                            Numerals.Of(one.Crps),
                            Numerals.Percent(one.Mape),
                        }
                    ),
                $"Rows that the fit did not see.{Rest(holdOuts.Count)}"
            );
        }
    }

    private static void AddScenarios(Findings findings, Forecast forecast, string name, List<int> cells)
    {
        var (scenarios, isLevel) = (forecast.Futures.Skip(1), forecast.Baseline.Series[cells[0]].Rows.IsLevel);
        string Cell(SeriesForecast one) =>
            isLevel ? Wording.Interval(one.Count[^1])
            : one.Averted is { } averted ? Wording.Interval(averted.Cases)
            : "begins later";
        findings.Table(
            ["Series", .. scenarios.Select(future => future.Name)],
            cells
                .Take(CellsShown)
                .Select(i => (string[])[forecast.Study.Series[i].Name, .. scenarios.Select(f => Cell(f.Series[i]))]),
            isLevel
                ? $"The model's {name} in the same periods, under each scenario."
                : $"{name} averted up to the same periods, compared draw by draw. A negative number means more."
        );
        findings.Figure(
            $"forecast-scenarios-series-{name}",
            $"{name} under each scenario.{TimeCharts.PanelsNote(cells.Count)}",
            () => TimeCharts.Panels(cells.Select(Chart (index) => ForecastFigures.Scenarios(forecast, index)))
        );
    }
}
