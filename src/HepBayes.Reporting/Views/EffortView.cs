using System.Text.Json.Nodes;
using HepBayes.Analysis.Decisions;
using HepBayes.Analysis.Forecasting;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The value of a parameter that just meets a target, under each scenario.</summary>
internal static class EffortView
{
    public static void AddTo(Findings findings, Effort effort)
    {
        var lever = effort.Lever;
        string Value(double value) =>
            double.IsPositiveInfinity(value) ? $"over {Numerals.Exact(lever.High)}"
            : double.IsNegativeInfinity(value) ? $"under {Numerals.Exact(lever.Low)}"
            : Numerals.Of(value, effort.Draws == 1 ? 5 : 3);
        findings.Table(
            ["Scenario", $"{lever.Name} needed", "Met by", "P(no value meets it)", "P(every value does)"],
            effort.Scenarios.Select(one =>
                new[]
                {
                    one.Name,
                    Wording.Spread(one.Value, Value),
                    Direction(one),
                    Wording.Probability(one.Never),
                    Wording.Probability(one.Always),
                }
            ),
            Describe(effort.Study, lever) + (effort.Draws > 1 ? $" From {effort.Draws} draws." : "")
        );
        ForecastView.Warn(findings, effort.Scenarios.SelectMany(one => Doubts(one, lever)));
        findings.Figure("forecast-solve", $"The probability of meeting the target at each value of {lever.Name}.", () =>
            new LineChart(
                new($"{lever.Name} from {TimeCharts.When(effort.Study, lever.From)}"),
                ForecastFigures.ProbabilityAxis(lever.Target.Name),
                [.. effort.Scenarios.Select(one => new Curve(one.Name, effort.Values, one.Chances))]
            )
        );
        findings.Json["solve"] = new JsonObject
        {
            ["parameter"] = lever.Name,
            ["target"] = lever.Target.Name,
            ["from"] = lever.From,
            ["draws"] = effort.Draws,
            ["values"] = JsonText.Array(effort.Values),
            ["scenarios"] = JsonText.Map(effort.Scenarios.Select(one => (one.Name, (JsonNode?)Json(one)))),
        };
        findings.Csv(
            "forecast-solve",
            ["scenario", .. Percentiles.Names, "never_met", "always_met"],
            effort.Scenarios.Select(one => (CsvCell[])[one.Name, .. one.Value.Values, one.Never, one.Always])
        );
    }

    public static string Describe(StudyDefinition study, Lever lever) =>
        $"The value of {lever.Name} between {Numerals.Exact(lever.Low)} and {Numerals.Exact(lever.High)}, held from "
        + $"{TimeCharts.When(study, lever.From)} on, that just meets {lever.Target.Name} at "
        + $"{TimeCharts.When(study, lever.Target.By)}.";

    private static string Direction(ScenarioEffort one) =>
        one.MoreHelps switch
        {
            1 => "that or more",
            0 => "that or less",
            _ => $"more in {Numerals.Percent(one.MoreHelps)}",
        };

    private static IEnumerable<string> Doubts(ScenarioEffort one, Lever lever)
    {
        if (one.Several > 0)
        {
            yield return $"Under {one.Name}, several values of {lever.Name} just meet the target in "
                + $"{Wording.Count(one.Several, "draw")}. Only the lowest is counted, so narrow the range.";
        }

        if (one.Failures > 0)
        {
            yield return $"Under {one.Name}, the search for {lever.Name} failed in "
                + $"{Wording.Count(one.Failures, "draw")}, which are left out.";
        }
    }

    private static JsonObject Json(ScenarioEffort one) =>
        new()
        {
            ["value"] = ForecastFiles.Of(one.Value),
            ["never_met"] = one.Never,
            ["always_met"] = one.Always,
            ["more_helps"] = one.MoreHelps,
            ["failures"] = one.Failures,
            ["probability"] = JsonText.Array(one.Chances),
        };
}
