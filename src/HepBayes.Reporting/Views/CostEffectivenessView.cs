using System.Text.Json.Nodes;
using HepBayes.Analysis.Decisions;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>Value for money: increments, the frontier, the cost-effectiveness plane and acceptability.</summary>
internal static class CostEffectivenessView
{
    public static void AddTo(Findings findings, CostEffectiveness result)
    {
        findings.Say(Describe(result.Study, result.Valuation));
        ForecastView.Warn(findings, result.Warnings);
        AddTables(findings, result);
        AddFigures(findings, result);
        findings.Json["cost_effectiveness"] = Json(result);
        AddFiles(findings, result);
    }

    public static string Describe(StudyDefinition study, Valuation valuation) =>
        $"The cost is {valuation.Cost.Name} and the effect is {valuation.Effect.Name}, of which more is better. "
        + $"Both are summed from {TimeCharts.When(study, valuation.From)} to {TimeCharts.When(study, valuation.End)}"
        + (
            valuation.Discount == 0
                ? ", without discounting."
                : $", and discounted to the first of these at {Numerals.Exact(100 * valuation.Discount)}% "
                    + (study.Unit is null ? "for each unit of time." : "a year.")
        );

    private static string Mean(Amount amount) => Wording.Spread(amount.Spread with { Median = amount.Mean });

    private static string? Against(Choice choice, CostEffectiveness result) =>
        choice.Place.Against is { } other ? result.Choices[other].Name : null;

    private static string Status(Choice choice) =>
        choice.Place.Dominance switch
        {
            Dominance.None => "frontier",
            Dominance.Strong => "dominated",
            _ => "extendedly dominated",
        };

    private static void AddTables(Findings findings, CostEffectiveness result)
    {
        string Verdict(Choice choice) =>
            (choice.Place.Dominance, Against(choice, result)) switch
            {
                (Dominance.None, null) => "cheapest",
                (Dominance.None, var other) => $"{Numerals.Of(choice.Place.Icer)} against {other}",
                (Dominance.Strong, var other) => $"dominated by {other}",
                _ => Status(choice),
            };
        var (ordered, baseline) = (result.Choices.OrderBy(choice => choice.ExtraCost.Mean), result.Choices[0]);
        findings.Table(
            ["Scenario", "Incremental cost", "Incremental effect", "ICER"],
            ordered.Select(one => new[] { one.Name, Mean(one.ExtraCost), Mean(one.ExtraEffect), Verdict(one) }),
            $"Means with 95% intervals, over {baseline.Name}, whose cost is {Mean(baseline.Cost)} and whose effect is "
                + $"{Mean(baseline.Effect)}. An ICER is the extra cost of a unit of effect along the frontier."
        );
        if (result.Valuation.Willingness is { } willingness)
        {
            findings.Table(
                ["Scenario", "Net benefit", "P(best)"],
                ordered.Select(one => new[] { one.Name, Mean(one.NetBenefit!), Wording.Probability(one.ChanceBest) }),
                $"If a unit of effect is worth {Numerals.Exact(willingness)}."
            );
        }
    }

    private static void AddFigures(Findings findings, CostEffectiveness result)
    {
        static Cloud CloudOf(Choice one) =>
            new(one.Name, one.ExtraEffect.Draws, one.ExtraCost.Draws, (one.ExtraEffect.Mean, one.ExtraCost.Mean));
        findings.Figure(
            "forecast-plane",
            "The cost-effectiveness plane: draws of each scenario's increments, their means, and the frontier.",
            () =>
                new PlaneChart(
                    new("Incremental effect"),
                    new("Incremental cost"),
                    [.. result.Choices.Select(CloudOf)],
                    new(
                        "Frontier",
                        [.. result.Efficient.Select(choice => choice.ExtraEffect.Mean)],
                        [.. result.Efficient.Select(choice => choice.ExtraCost.Mean)]
                    )
                )
        );
        findings.Figure(
            "forecast-acceptability",
            "Acceptability: the probability that each scenario has the highest net benefit.",
            () =>
                new LineChart(
                    new("Willingness to pay for a unit of effect"),
                    ForecastFigures.ProbabilityAxis("best"),
                    [.. result.Choices.Select(one => new Curve(one.Name, result.Willingness, one.Acceptability))]
                )
                {
                    VerticalLines = result.Valuation.Willingness is { } given ? [new("As given", given)] : [],
                }
        );
    }

    private static JsonObject Json(CostEffectiveness result)
    {
        static JsonObject Figures(Amount amount)
        {
            var json = ForecastFiles.Of(amount.Spread);
            json.Insert(0, "mean", JsonText.Number(amount.Mean));
            return json;
        }

        JsonNode? Of(Choice choice) =>
            new JsonObject
            {
                ["cost"] = Figures(choice.Cost),
                ["effect"] = Figures(choice.Effect),
                ["incremental_cost"] = Figures(choice.ExtraCost),
                ["incremental_effect"] = Figures(choice.ExtraEffect),
                ["status"] = Status(choice),
                ["against"] = Against(choice, result),
                ["icer"] = JsonText.Number(choice.Place.Icer),
                ["net_benefit"] = choice.NetBenefit is { } benefit ? Figures(benefit) : null,
                ["P(best)"] = JsonText.Number(choice.ChanceBest),
                ["acceptability"] = JsonText.Array(choice.Acceptability),
            };
        var valuation = result.Valuation;
        return new()
        {
            ["cost"] = valuation.Cost.Name,
            ["effect"] = valuation.Effect.Name,
            ["discount"] = valuation.Discount,
            ["from"] = valuation.From,
            ["to"] = valuation.End,
            ["draws"] = result.Draws,
            ["frontier"] = JsonText.Array(result.Efficient.Select(choice => choice.Name)),
            ["willingness"] = JsonText.Array(result.Willingness),
            ["scenarios"] = JsonText.Map(result.Choices.Select(choice => (choice.Name, Of(choice)))),
        };
    }

    private static void AddFiles(Findings findings, CostEffectiveness result)
    {
        CsvCell[] Row(Choice one) =>
            [
                one.Name,
                one.Cost.Mean,
                one.Effect.Mean,
                one.ExtraCost.Mean,
                one.ExtraEffect.Mean,
                Status(one),
                Against(one, result) ?? "",
                one.Place.Icer,
            ];
        findings.Csv(
            "forecast-icers",
            ["scenario", "cost", "effect", "incremental_cost", "incremental_effect", "status", "against", "icer"],
            result.Choices.Select(Row)
        );
        findings.Csv(
            "forecast-plane",
            ["scenario", "incremental_cost", "incremental_effect"],
            result
                .Choices.Skip(1)
                .SelectMany(one =>
                    one.ExtraCost.Draws.Zip(one.ExtraEffect.Draws, (cost, gain) => (CsvCell[])[one.Name, cost, gain])
                )
        );
        findings.Csv(
            "forecast-acceptability",
            ["scenario", "willingness", "probability"],
            result.Choices.SelectMany(one =>
                result.Willingness.Zip(one.Acceptability, (price, chance) => (CsvCell[])[one.Name, price, chance])
            )
        );
    }
}
