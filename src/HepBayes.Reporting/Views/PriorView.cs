using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Trust;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The part of <c>check</c> that says what the priors imply.</summary>
internal static class PriorView
{
    /// <summary>Values that span more than this factor are drawn on a logarithmic axis.</summary>
    private const double WideRange = 30;

    public static void AddTo(Findings findings, StudyDefinition study, PriorCheck prior)
    {
        if (prior.R0 is { } r0)
        {
            AddR0(findings, study.Model.R0Name, r0);
        }

        if (prior.Predictive is { } predictive)
        {
            AddPredictive(findings, study, predictive);
        }

        foreach (var warning in prior.Warnings)
        {
            findings.Warn(warning);
            (findings.Json["warnings"] as JsonArray)?.Add((JsonNode?)JsonValue.Create(warning));
        }
    }

    private static void AddR0(Findings findings, string name, PriorR0 prior)
    {
        var draws = prior.Draws;
        var spread = prior.Spread;
        var above = prior.ChanceAboveOne;
        var undefined = prior.Undefined;
        findings.Say(
            prior.IsFixed
                ? $"{name} is {Numerals.Of(spread.Median, 4)} whatever the unknowns are."
                : $"Before any data, the priors put {name} at {Numerals.Of(spread.Median)}, "
                    + $"with 95% between {Numerals.Of(spread.Lower)} and "
                    + $"{Numerals.Of(spread.Upper)}, "
                    + $"and P({name} > 1) = {Numerals.Fixed(above, 2)} ({draws.Length} draws"
                    + (undefined > 0 ? $", of which {undefined} have no {name} and are left out)." : ").")
        );
        findings.Json["prior_R0"] = JsonText.Map(
            [.. Percentiles.Names, "P(R0>1)", "draws", "undefined"],
            [.. spread.Values, above, draws.Length, undefined]
        );
        findings.Csv("prior-r0", [name], draws.Select(r0 => (CsvCell[])[r0]));
        findings.Figure("prior-r0", $"The prior that the study implies for {name}.", Histogram);

        Chart Histogram() =>
            new HistogramChart(name, draws)
            {
                Title = $"{name} before any data",
                ValuesLabel = "Prior",
                References = [new($"{name} = 1", 1)],
                Log = spread.Lower > 0 && spread.Upper > WideRange * spread.Median / 3,
            };
    }

    private static void AddPredictive(Findings findings, StudyDefinition study, PredictiveChecks predictive)
    {
        var (checks, unsolved) = predictive;
        if (unsolved > 0)
        {
            findings.Warn(
                $"The equations could not be solved for {Numerals.Percent(unsolved)} of the draws from the "
                    + "priors, which are left out."
            );
        }

        foreach (var cells in PredictiveView.ByLine(checks).Where(_ => unsolved < 1))
        {
            var (name, misses) = (cells[0].Series.ArrayName, cells.SelectMany(check => check.Misses).ToList());
            findings.Say(
                misses.Count == 0
                    ? $"Every row of {name} lies inside the 95% interval that the priors predict for it."
                    : $"{misses.Count} of {cells.Sum(check => check.Rows.Count)} rows of {name} lie outside the 95% "
                        + "interval that the "
                        + "priors predict: "
                        + $"{Wording.List(misses.Select(miss => miss.Row.FullLabel), 6)}. "
                        + "The priors put most of their weight far from these data."
            );
            static bool IsLog(PredictiveCheck check) =>
                check.Rows.All(row => row.Observed > 0 && row.Predicted.Median > 0)
                && check.Rows.Max(row => row.Predicted.Upper) > WideRange * check.Series.Values.Min();
            var caption = $"What the priors alone predict for {name}.";
            PredictiveView.AddFigures(findings, "prior-predictive", caption, study, cells, "Prior median", IsLog);
        }

        PredictiveView.AddRows(
            "prior-predictive",
            checks,
            findings,
            (JsonObject)(findings.Json["prior_predictive"] = new JsonObject())
        );
    }
}
