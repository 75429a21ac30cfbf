using System.Text.Json.Nodes;
using HepBayes.Analysis.Decisions;
using HepBayes.Analysis.Forecasting;
using HepBayes.Language;

namespace HepBayes.Reporting.Views;

/// <summary>
/// What <c>forecast</c> says: the counts to come, how the held-out rows fared, and what each scenario would change.
/// </summary>
internal static class ForecastView
{
    private const int PeriodsShown = 12,
        ExpressionsShown = 12,
        CellsShown = 12,
        ScoresShown = 40;

    public static Findings Of(Forecast forecast, Effort? effort = null, CostEffectiveness? value = null)
    {
        var study = forecast.Study;
        var findings = new Findings(
            "forecast",
            $"Forecast of {study.Name} to {TimeCharts.When(study, forecast.Settings.End)}"
        );
        findings.Say(Basis(forecast));
        foreach (var future in forecast.Futures.Where(future => future.Failures > 0))
        {
            findings.Warn(
                $"Under {future.Name}, the equations could not be solved for {future.Failures} draws, "
                    + "which are left out."
            );
        }

        List<string> warnings =
        [
            .. study.Warnings,
            .. forecast.Settings.Extra.SelectMany(output => output.Warnings),
            .. forecast.Futures.SelectMany(future => future.Warnings),
        ];
        findings.Json["warnings"] = new JsonArray();
        Warn(findings, warnings);
        foreach (var (index, series) in forecast.Baseline.Series.Index().Where(one => !one.Item.Rows.IsCell))
        {
            AddPeriods(forecast, series, findings);
            ForecastFigures.AddSeries(forecast, index, findings);
        }

        foreach (var holdOut in forecast.HoldOuts.Where(one => one.Series.Name == one.Series.ArrayName))
        {
            AddHoldOut(holdOut, findings);
        }

        GroupedSeriesView.AddTo(findings, forecast);
        TargetView.AddTo(findings, forecast);
        if (effort is not null)
        {
            EffortView.AddTo(findings, effort);
        }

        if (value is not null)
        {
            CostEffectivenessView.AddTo(findings, value);
        }

        AddScenarios(forecast, findings);
        AddEnd(forecast, findings);
        ForecastFigures.AddPaths(forecast, findings);
        ForecastFiles.AddTo(findings, forecast);
        return findings;
    }

    /// <summary>Says each, and adds it to those in the JSON.</summary>
    public static void Warn(Findings findings, IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            findings.Warn(warning);
            findings.Json["warnings"]!.AsArray().Add((JsonNode?)JsonValue.Create(warning));
        }
    }

    private static string Basis(Forecast forecast)
    {
        var study = forecast.Study;
        if (study.Priors.Count == 0)
        {
            return "The study has no priors, so this is one solution at its fixed values, and a probability is 0 or 1.";
        }

        var source =
            study.Series.Count == 0
                ? $"With no data, this is from {Wording.Count(forecast.Draws, "draw")} of the priors"
                : $"From {Wording.Count(forecast.Draws, "posterior draw")}";
        var limit =
            forecast.ThinnedToFit ? ", as many as fit in memory"
            : forecast.Settings.Draws is null && Forecaster.IsLarge(study.Model)
                ? $" (a model this large uses at most {ForecastSettings.DefaultDraws(study.Model)} without --draws)"
            : "";
        return $"{source}{limit}. Figures are medians with 95% intervals. "
            + "They take the model's form and its fixed parameters as true.";
    }

    private static string Sparing(Forecast forecast) =>
        forecast.Baseline.Reproduction is { } numbers
        && (numbers.Draws < forecast.Draws || numbers.Followed.Length < forecast.Times.Length)
            ? $"With {forecast.Study.Model.States.Count} states, the reproduction numbers are found for "
                + $"{Wording.Count(numbers.Draws, "draw")}, and the effective one at {numbers.Followed.Length} times."
            : "";

    private static void AddPeriods(Forecast forecast, SeriesForecast series, Findings findings)
    {
        var rows = series.Rows;
        var (name, future) = (rows.Series.Name, rows.Rows.Count - rows.Fitted);
        var stride = Math.Max(1, (future + PeriodsShown - 1) / PeriodsShown);
        var shown = Enumerable
            .Range(0, rows.Rows.Count)
            .Where(i =>
                i == rows.Fitted - 1 || i == rows.Fitted || (i > rows.Fitted && (rows.Rows.Count - 1 - i) % stride == 0)
            );
        findings.Table(
            ["Period", "Observed", "Model (credible)", "Predicted", "Running total (predicted)"],
            shown.Select(i =>
                new[]
                {
                    rows.Rows[i].Label,
                    double.IsNaN(rows.Observed[i]) ? Numerals.Missing : Numerals.Exact(rows.Observed[i]),
                    Wording.Interval(series.Count[i]),
                    Wording.Interval(series.Predicted[i]),
                    Wording.Spread(series.PredictedTotal[i]),
                }
            ),
            $"{name}, with no intervention{(stride > 1 ? "; the CSV and JSON have every period" : "")}. "
                + "The running total adds predictions "
                + $"to what was observed from {rows.Rows[0].Label} to {rows.Rows[rows.Fitted - 1].Label}"
                + (forecast.Settings.Before == 0 ? "." : $", and to {Numerals.Exact(forecast.Settings.Before)} before.")
        );
        foreach (var column in rows.Carried)
        {
            var last = rows.Rows[^1].Columns[rows.Series.Table.Columns.ToList().IndexOf(column)];
            findings.Warn(
                $"{name} depends on the column '{column}'. "
                    + "Periods without a value for it keep the latest one, which in the end is "
                    + $"{Numerals.Exact(last)}. To assume something else, "
                    + $"add those rows to the table with {name} blank, and fit again."
            );
        }
    }

    private static void AddHoldOut(HoldOut holdOut, Findings findings)
    {
        var rows = holdOut.Rows;
        findings.Table(
            ["Held out", "Observed", "Predicted", "Inside", "Log score", "CRPS"],
            rows.Take(ScoresShown)
                .Select(row =>
                    new[]
                    {
                        row.Row.Label,
                        Numerals.Exact(row.Observed),
                        Wording.Interval(row.Predicted),
                        row.Predicted.Covers(row.Observed) ? "yes" : "no",
                        Numerals.Fixed(row.LogScore, 2),
                        Numerals.Of(row.Crps),
                    }
                ),
            $"{(rows.Count > ScoresShown ? $"The first {ScoresShown} rows" : "Rows")} of {holdOut.Series.Name} "
                + "that the fit did not see."
        );
        var later = holdOut.Series.HeldOut.Count - rows.Count;
        findings.Say(
            $"Of {Wording.Count(rows.Count, "held-out row")}, "
                + $"the 95% predictive intervals hold {holdOut.Covered} and the 50% intervals "
                + $"{holdOut.CoveredByHalf}. Mean log score {Numerals.Fixed(holdOut.LogScore, 2)}, "
                + $"mean CRPS {Numerals.Of(holdOut.Crps)}, "
                + "MAPE "
                + $"{Numerals.Percent(holdOut.Mape)}.{(later > 0 ? $" A later --to would score {later} more." : "")}"
        );
    }

    private static void AddScenarios(Forecast forecast, Findings findings)
    {
        var (study, r0) = (forecast.Study, forecast.Study.Model.R0Name);
        string From(Scenario? scenario) => scenario is null ? "" : study.Timeline.Label(scenario.From);
        foreach (
            var (index, series) in study
                .Series.Index()
                .Where(one => forecast.Futures.Count > 1 && !forecast.Baseline.Series[one.Index].Rows.IsCell)
        )
        {
            findings.Table(
                ["Scenario", "From", "Averted", "Share averted", "P(fewer)"],
                forecast
                    .Futures.Skip(1)
                    .Select(future =>
                        future.Series[index].Averted is { Share: var share } averted
                            ? new[]
                            {
                                future.Name,
                                From(future.Scenario),
                                Wording.Interval(averted.Cases),
                                $"{Numerals.Percent(share.Median)} ({Numerals.Percent(share.Lower)}, "
                                    + $"{Numerals.Percent(share.Upper)})",
                                Numerals.Fixed(averted.Chance, 2),
                            }
                            : [future.Name, From(future.Scenario), "begins later", Numerals.Missing, Numerals.Missing]
                    ),
                $"{series.Name} averted up to and including "
                    + $"{forecast.Baseline.Series[index].Rows.Rows[^1].Label}, compared draw by draw. "
                    + "A negative number means more."
            );
            ForecastFigures.AddScenarios(forecast, index, findings);
        }

        if (study.Model.HasR0)
        {
            findings.Table(
                [
                    "Scenario",
                    $"{r0} afterwards",
                    $"P({r0} < 1)",
                    $"Effective R at {TimeCharts.When(study, forecast.Times[^1])}",
                ],
                forecast
                    .Futures.Select(future => future.Reproduction!)
                    .Zip(forecast.Futures, (numbers, future) =>
                        new[]
                        {
                            future.Name,
                            Wording.Spread(numbers.R0),
                            Numerals.Fixed(numbers.ChanceBelowOne, 2),
                            Wording.Spread(numbers.Effective[^1]),
                        }
                    ),
                Sparing(forecast)
            );
        }

        foreach (var future in forecast.Futures.Where(future => future.Reproduction?.Undefined > 0))
        {
            findings.Warn(
                $"Under {future.Name}, {r0} is not defined for {future.Reproduction!.Undefined} draws, "
                    + "which are left out."
            );
        }
    }

    /// <summary>
    /// The states with no intervention, and the expressions that were asked for under every scenario.
    /// </summary>
    private static void AddEnd(Forecast forecast, Findings findings)
    {
        var (when, states) = (TimeCharts.When(forecast.Study, forecast.Times[^1]), forecast.States);
        if (states > 0)
        {
            findings.Table(
                ["State", $"At {when}, with no intervention"],
                forecast
                    .Outputs.Take(states)
                    .Select((state, i) => new[] { state.Name, Wording.Spread(forecast.Baseline.Outputs[i][^1]) })
            );
        }

        var arrays = Folding.ByArray(forecast.Settings.Extra.Index(), one => one.Item.Name);
        if (arrays.Count > ExpressionsShown)
        {
            findings.Say(
                $"Here are the first {ExpressionsShown} of {arrays.Count} expressions. The CSV and JSON have them all."
            );
        }

        foreach (var cells in arrays.Take(ExpressionsShown))
        {
            AddExpression(forecast, findings, cells, when);
        }
    }

    /// <summary>One table, with a row for each scenario in each of the expression's cells.</summary>
    private static void AddExpression(
        Forecast forecast,
        Findings findings,
        List<(int Index, Output Item)> cells,
        string when
    )
    {
        var (first, compares) = (cells[0].Item, forecast.Futures.Count > 1);
        var isCondition = cells.TrueForAll(cell => cell.Item.Value.IsCondition);
        var name = cells.Count > 1 ? CellName.Of(first.Name).Array : first.Name;
        string[] Place(string text) => cells.Count > 1 ? [text] : [];
        string[] columns =
            isCondition ? [$"P({name}) at {when}"]
            : compares ? [$"{name} at {when}", "Difference", "As a share", "P(lower)"]
            : [$"{name} at {when}"];
        var shown = cells.Take(Math.Max(CellsShown, Folding.MaxRows / forecast.Futures.Count)).ToList();
        var rows =
            from cell in shown
            from future in forecast.Futures
            let figures = Cells(future.Expressions[cell.Index]).Concat(columns.Select(_ => ""))
            select (string[])
                [.. Place(CellName.Of(cell.Item.Name).Label), future.Name, .. figures.Take(columns.Length)];
        string[] notes =
        [
            compares && !isCondition ? $"Differences are from {forecast.Baseline.Name}, draw by draw." : "",
            shown.Count < cells.Count
                ? $"These are the first {shown.Count} of {cells.Count} cells; the CSV and JSON have them all."
                : "",
        ];
        findings.Table([.. Place("Cell"), "Scenario", .. columns], rows, string.Join(' ', notes).Trim());
    }

    private static string[] Cells(ExpressionForecast expression) =>
        expression switch
        {
            { Probability: { } chances } => [Wording.Probability(chances[^1])],
            { Difference: { } difference } =>
            [
                Wording.Spread(expression.Values[^1]),
                Wording.Spread(difference.Values[^1]),
                Wording.Spread(difference.Share, Numerals.Percent),
                Wording.Probability(difference.ChanceLower),
            ],
            _ => [Wording.Spread(expression.Values[^1])],
        };
}
