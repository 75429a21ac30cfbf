using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Trust;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The part of <c>check</c> that says what the priors imply. What cannot be computed becomes a warning.</summary>
internal static class PriorView
{
    /// <summary>Values that span more than this factor are drawn on a logarithmic axis.</summary>
    private const double WideRange = 30;

    /// <param name="predictive">Whether to solve the model for every draw, which takes longer than the rest.</param>
    public static void AddTo(Findings findings, StudyDefinition study, long seed, bool predictive)
    {
        var (hasR0, simulates) = (study.Model.HasR0, predictive && study.Series.Count > 0);
        if (study.Priors.Count == 0 || !(hasR0 || simulates || study.Requirements.Count > 0))
        {
            return;
        }

        Attempt(findings, "The priors could not be sampled.", () =>
        {
            var prior = new ImpliedPrior(study, seed);
            if (hasR0)
            {
                var name = study.Model.R0Name;
                Attempt(findings, $"The prior of {name} could not be computed.", () =>
                    AddR0(findings, name, prior.R0())
                );
            }

            if (simulates)
            {
                Attempt(findings, "The prior predictive could not be computed.", () =>
                    AddPredictive(findings, study, prior)
                );
            }
        });
    }

    private static void Attempt(Findings findings, string failure, Action add)
    {
        try
        {
            add();
        }
        catch (InputException error)
        {
            var warning = $"{failure} {error.Problems[0].Message} {error.Problems[0].Remedy}";
            findings.Warn(warning);
            (findings.Json["warnings"] as JsonArray)?.Add((JsonNode?)JsonValue.Create(warning));
        }
    }

    private static void AddR0(Findings findings, string name, double[] draws)
    {
        var (spread, above, undefined) = (
            Percentiles.Of(draws),
            Percentiles.Chance(draws, r0 => r0 > 1),
            draws.Length - Percentiles.Defined(draws).Length
        );
        findings.Say(
            spread.Upper - spread.Lower <= 1e-9 * spread.Upper
                ? $"{name} is {Numerals.Of(spread.Median, 4)} whatever the unknowns are."
                : $"Before any data, the priors put {name} at {Numerals.Of(spread.Median)}, with 95% between {Numerals.Of(spread.Lower)} and "
                    + $"{Numerals.Of(spread.Upper)}, and P({name} > 1) = {Numerals.Fixed(above, 2)} ({draws.Length} draws"
                    + (undefined > 0 ? $", of which {undefined} have no {name} and are left out)." : ").")
        );
        findings.Json["prior_R0"] = JsonText.Map(
            [.. Percentiles.Names, "P(R0>1)", "draws", "undefined"],
            [.. spread.Values, above, draws.Length, undefined]
        );
        findings.Csv("prior-r0", [name], draws.Select(r0 => (CsvCell[])[r0]));
        findings.Figure("prior-r0", $"The prior that the study implies for {name}.", () => new HistogramChart(
                name,
                draws
            )
            {
                Title = $"{name} before any data",
                ValuesLabel = "Prior",
                References = [new($"{name} = 1", 1)],
                Log = spread.Lower > 0 && spread.Upper > WideRange * spread.Median / 3,
            });
    }

    private static void AddPredictive(Findings findings, StudyDefinition study, ImpliedPrior prior)
    {
        var (checks, unsolved) = prior.Predictive();
        if (unsolved > 0)
        {
            findings.Warn(
                $"The equations could not be solved for {Numerals.Percent(unsolved)} of the draws from the priors, which are left out."
            );
        }

        foreach (var check in checks.Where(_ => unsolved < 1))
        {
            var (name, misses) = (check.Series.Name, check.Misses);
            findings.Say(
                misses.Count == 0
                    ? $"Every row of {name} lies inside the 95% interval that the priors predict for it."
                    : $"{misses.Count} of {check.Rows.Count} rows of {name} lie outside the 95% interval that the priors predict: "
                        + $"{Wording.List(misses.Select(miss => miss.Row.Label), 6)}. "
                        + "The priors put most of their weight far from these data."
            );
            var log =
                check.Rows.All(row => row.Observed > 0 && row.Predicted.Median > 0)
                && check.Rows.Max(row => row.Predicted.Upper) > WideRange * check.Series.Values.Min();
            findings.Figure(
                PredictiveView.FigureName("prior-predictive", study, check.Series),
                $"What the priors alone predict for {name}.",
                () => PredictiveView.Chart(study, check, "Prior median", log)
            );
        }

        PredictiveView.AddRows(
            "prior-predictive",
            checks,
            findings,
            (JsonObject)(findings.Json["prior_predictive"] = new JsonObject())
        );
    }
}
