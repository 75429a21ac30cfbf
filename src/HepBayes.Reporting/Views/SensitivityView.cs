using System.Text.Json.Nodes;
using HepBayes.Analysis.Sensitivity;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>
/// What <c>sensitivity</c> says: a ranked table for each steady output, and curves for those that change with time.
/// </summary>
internal static class SensitivityView
{
    /// <summary>One for each colour that can be told apart.</summary>
    private const int CurvesDrawn = 7;

    private const int BarsDrawn = 40,
        OutputsAcross = 8;

    private static readonly string[] Keys = ["prcc", "lower", "upper", "p"];

    public static Findings Of(SensitivityResult result)
    {
        var changing = result.Responses.Where(response => response.Output.ChangesWithTime).ToList();
        var scenario = result.Settings.Scenario;
        var id =
            (
                result.Settings.HasOutcomes ? "sensitivity-outcomes"
                : changing.Count > 0 ? "sensitivity-over-time"
                : "sensitivity"
            ) + (scenario is null ? "" : $"-{scenario.Name}");
        var findings = new Findings(
            id,
            $"Sensitivity of {result.Study.Name}{(changing.Count > 0 ? " over time" : "")}"
                + (scenario is null ? "" : $" under {scenario.Name}")
        );
        Describe(result, findings);
        DescribeOutcomes(result, findings);
        var steady = result.Responses.Except(changing).ToList();
        if (Math.Max(steady.Count, changing.Count) > TimeCharts.MaxPanels)
        {
            findings.Say($"Only the first {TimeCharts.MaxPanels} outputs are shown. The CSV and JSON have them all.");
        }

        foreach (var response in steady.Take(TimeCharts.MaxPanels))
        {
            AddSteady(response, result.Responses.Count == 1 ? id : $"{id}-{response.Output.Name}", result, findings);
        }

        if (changing.Count > 0)
        {
            AddOverTime(changing, id, result, findings);
        }

        AddNumbers(id, result, findings);
        return findings;
    }

    private static void Describe(SensitivityResult result, Findings findings)
    {
        var (sample, settings) = (result.Sample, result.Settings);
        var (drawn, given) = (
            sample.Factors.Count(factor => factor.Prior is not null),
            settings.Ranges.DistinctBy(r => r.Parameter.Name).Count()
        );
        (int Count, string How)[] ways =
        [
            (
                sample.Factors.Count - drawn - given,
                $"within {Numerals.Exact(100 * settings.Spread)}% of the value in the model"
            ),
            (drawn, "by the priors"),
            (given, "over the ranges given"),
        ];
        var varied = ways.Where(way => way.Count > 0)
            .Select(way => $"{Wording.Count(way.Count, "parameter")} varied {way.How}");
        findings.Say(
            $"Partial rank correlation coefficients (PRCC) from {settings.Samples} Latin hypercube samples, "
                + $"with {Wording.List(varied)}."
                + (
                    sample.AtZero.Count > 0
                        ? $" Left out for being 0: {Wording.List(sample.AtZero)}; --range can vary any parameter."
                        : ""
                )
        );
        if (sample.Rejected > 0)
        {
            findings.Warn($"{sample.Rejected} samples broke a require line, and are left out.");
        }

        foreach (
            var group in result
                .Responses.Where(response => response.Undefined > 0)
                .GroupBy(response => response.Undefined)
        )
        {
            findings.Warn(
                $"{group.Key} samples are left out for "
                    + $"{Wording.List(group.Select(response => response.Output.Name))}: the equations "
                    + "could not be solved, or the value is not a finite number. "
                    + "The coefficients describe only the rest."
            );
        }
    }

    private static void DescribeOutcomes(SensitivityResult result, Findings findings)
    {
        var (study, settings) = (result.Study, result.Settings);
        if (settings.Difference)
        {
            findings.Say("What is followed over time is the scenario's value less the baseline's, sample by sample.");
        }

        if (settings.Lever is { } lever)
        {
            findings.Say($"{lever.Name} needed: {EffortView.Describe(study, lever)}");
        }
        else if (settings.Target is { } target)
        {
            findings.Say(
                $"The margin is by how much {target.Name} is met at {TimeCharts.When(study, target.By)}. "
                    + "It is negative where the target is missed."
            );
        }

        if (settings.Valuation is { } valuation)
        {
            findings.Say(
                $"{CostEffectivenessView.Describe(study, valuation)} Increments are over the baseline, "
                    + "and the ICER is ranked only if the effect is a gain in every sample."
            );
        }

        result.Warnings.ToList().ForEach(findings.Warn);
    }

    private static void AddSteady(Response response, string figure, SensitivityResult result, Findings findings)
    {
        var name = response.Output.Name;
        var ranked = Response
            .StrongestFirst([response])
            .ConvertAll(factor => (Factor: factor, Prcc: response.Of(factor.Name)!.Value));
        if (ranked.Count > 0)
        {
            findings.Table(
                ["Parameter", "Range", "PRCC", "95% interval", "p"],
                ranked.Select(row =>
                    new[]
                    {
                        row.Factor.Name,
                        row.Factor.Prior?.ToString()
                            ?? $"{Numerals.Of(row.Factor.Low)} to {Numerals.Of(row.Factor.High)}",
                        Numerals.Fixed(row.Prcc.Value, 3),
                        $"({Numerals.Fixed(row.Prcc.Lower, 3)}, {Numerals.Fixed(row.Prcc.Upper, 3)})",
                        row.Prcc.PValue < 1e-4 ? "< 0.0001" : Numerals.Fixed(row.Prcc.PValue, 4),
                    }
                ),
                $"{name}, whose median and central 95% over the samples are {Wording.Interval(response.Values)}."
            );
            findings.Figure(figure, $"The PRCC of {name} with each parameter, and its 95% interval.", () =>
                new BarChart(
                    new($"PRCC with {name}") { Min = -1, Max = 1 },
                    [
                        .. ranked
                            .Take(BarsDrawn)
                            .Select(row => new Mark(row.Factor.Name, row.Prcc.Value, row.Prcc.Lower, row.Prcc.Upper)),
                    ]
                )
                {
                    References = Significance(ranked[0].Prcc),
                }
            );
        }

        SayUnreached([response], name, result, findings);
    }

    private static void AddOverTime(
        List<Response> responses,
        string figure,
        SensitivityResult result,
        Findings findings
    )
    {
        var ranked = Response.StrongestFirst(responses);
        foreach (var some in responses.Take(TimeCharts.MaxPanels).Chunk(OutputsAcross).Where(_ => ranked.Count > 0))
        {
            var reaching = ranked.Where(factor => some.Any(response => response.Of(factor.Name) is not null));
            findings.Table(
                ["Parameter", .. some.Select(response => response.Output.Name)],
                reaching.Select(factor =>
                    (string[])
                        [
                            factor.Name,
                            .. some.Select(response =>
                                response.Of(factor.Name) is { } prcc
                                    ? Numerals.Fixed(prcc.Value, 3) + (prcc.IsSignificant ? "*" : " ")
                                    : Numerals.Missing + " "
                            ),
                        ]
                ),
                $"PRCC at {TimeCharts.When(result.Study, result.Times[^1])}. "
                    + "A star marks p < 0.05, and a dash a parameter that "
                    + "does not reach the output. The CSV and JSON have every time, with intervals and p-values."
            );
        }

        SayUnreached(responses, responses.Count == 1 ? responses[0].Output.Name : "any of these", result, findings);
        if (ranked.Count > 0)
        {
            var drawn = responses.FindAll(response => response.Factors.Count > 0);
            findings.Figure(
                figure,
                $"PRCC over time{(ranked.Count > CurvesDrawn ? $", for the {CurvesDrawn} strongest parameters" : "")}."
                    + TimeCharts.PanelsNote(drawn.Count),
                () => TimeCharts.Panels(drawn.Select(response => Curves(response, ranked.Take(CurvesDrawn), result)))
            );
        }
    }

    /// <summary>
    /// A parameter that does not reach this output keeps its place, and so its colour in the other panels.
    /// </summary>
    private static LineChart Curves(Response response, IEnumerable<Factor> factors, SensitivityResult result) =>
        new(
            TimeCharts.Axis(result.Study, result.Times[0], result.Times[^1]),
            new("PRCC") { Min = -1.05, Max = 1.05 },
            [
                .. factors.Select(factor => new Curve(
                    factor.Name,
                    result.Times,
                    [.. response.Over(factor.Name)?.Select(prcc => prcc.Value) ?? result.Times.Select(_ => double.NaN)]
                )),
            ]
        )
        {
            Title = response.Output.Name,
            HorizontalLines = Significance(response.Coefficients[0][0]),
        };

    private static Mark[] Significance(Prcc any) =>
        [new("Not significant between these lines", -any.Threshold), new("", any.Threshold)];

    private static void SayUnreached(List<Response> responses, string name, SensitivityResult result, Findings findings)
    {
        if (
            result.Sample.Factors.Except(responses.SelectMany(response => response.Factors)).ToList() is
            { Count: > 0 } unreached
        )
        {
            findings.Say(
                $"Left out for having no effect on {name}: {Wording.List(unreached.Select(factor => factor.Name))}."
            );
        }
    }

    private static double[] Figures(Prcc prcc) => [prcc.Value, prcc.Lower, prcc.Upper, prcc.PValue];

    private static void AddNumbers(string table, SensitivityResult result, Findings findings)
    {
        var (json, sample) = (findings.Json, result.Sample);
        json["samples"] = result.Settings.Samples;
        json["scenario"] = result.Settings.Scenario?.Name;
        json["difference"] = result.Settings.Difference;
        json["warnings"] = JsonText.Array(result.Warnings);
        json["rejected"] = sample.Rejected;
        json["at_zero"] = JsonText.Array(sample.AtZero);
        json["ranges"] = JsonText.Map(
            sample.Factors.Select(factor =>
                (
                    factor.Name,
                    factor.Prior is { } prior ? (JsonNode?)prior.ToString() : JsonText.Array([factor.Low, factor.High])
                )
            )
        );
        json["time"] = JsonText.Array(result.Times);
        json["outputs"] = JsonText.Map(
            result.Responses.Select(response =>
                (
                    response.Output.Name,
                    (JsonNode?)
                        new JsonObject
                        {
                            ["undefined"] = response.Undefined,
                            ["no_effect"] = JsonText.Array(
                                sample.Factors.Except(response.Factors).Select(factor => factor.Name)
                            ),
                            ["parameters"] = JsonText.Map(
                                response.Factors.Select(factor => (factor.Name, (JsonNode?)AsJson(response, factor)))
                            ),
                        }
                )
            )
        );
        findings.Csv(
            table,
            ["output", "parameter", "time", .. Keys],
            result.Responses.SelectMany(response =>
                response.Factors.SelectMany(factor =>
                    response
                        .Over(factor.Name)!
                        .Select(
                            (prcc, i) =>
                                (CsvCell[])
                                    [
                                        response.Output.Name,
                                        factor.Name,
                                        response.Output.ChangesWithTime ? result.Times[i] : double.NaN,
                                        .. Figures(prcc),
                                    ]
                        )
                )
            )
        );
    }

    private static JsonObject AsJson(Response response, Factor factor)
    {
        var figures = Array.ConvertAll(response.Over(factor.Name)!, Figures);
        return !response.Output.ChangesWithTime
            ? JsonText.Map(Keys, figures[0])
            : JsonText.Map(Keys.Select((key, i) => (key, (JsonNode?)JsonText.Array(figures.Select(row => row[i])))));
    }
}
