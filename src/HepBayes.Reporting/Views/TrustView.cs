using System.Text.Json.Nodes;
using HepBayes.Analysis.Trust;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The evidence behind a fit's sentences on trust.</summary>
internal static class TrustView
{
    private const int BarsDrawn = 40;

    public static Findings Of(TrustResult trust)
    {
        var findings = new Findings("trust", "How far to trust the answer");
        findings.Json["sentences"] = JsonText.Array(TrustSentences.Of(trust));
        AddUnknowns(trust, findings);
        AddRidges(trust, findings);
        AddInfluences(trust, findings);
        if (trust.Checks.Count > 0)
        {
            findings.Say(TrustSentences.Rows(trust));
        }

        findings.Json["missed"] = JsonText.Map(
            trust.Checks.Select(check =>
                (check.Series.Name, (JsonNode?)JsonText.Array(check.Misses.Select(miss => miss.Row.Label)))
            )
        );
        return findings;
    }

    private static string Verdict(PriorPosteriorComparison unknown) =>
        unknown.Verdict switch
        {
            Learned.Determined => "determined",
            Learned.AtLowerBound => "at its lower bound",
            Learned.AtUpperBound => "at its upper bound",
            Learned.OnRidge => "only in combination",
            Learned.InPriorTail => "in the tail of its prior",
            Learned.Weakly => "weakly informed",
            _ => "returns its prior",
        };

    private static void AddUnknowns(TrustResult trust, Findings findings)
    {
        var unknowns = trust.Unknowns;
        findings.Say(TrustSentences.Unknowns(trust));
        findings.Json["unknowns"] = JsonText.Map(
            unknowns.Select(one =>
                (
                    one.Name,
                    (JsonNode?)
                        new JsonObject
                        {
                            ["verdict"] = Verdict(one),
                            ["width"] = one.Width,
                            ["distance"] = one.Distance,
                        }
                )
            )
        );
        if (unknowns.Count == 0)
        {
            return;
        }

        findings.Table(
            ["Unknown", "Prior (95%)", "Posterior (95%)", "Width", "Distance", "Verdict"],
            Folding.Rows(unknowns, one => one.Name, Row, Row),
            "The prior is taken after the require lines. "
                + "Width is the prior probability of the posterior's 95% interval. "
                + "Distance is the largest gap between the two distribution functions."
        );
        findings.Csv(
            "trust-unknowns",
            ["unknown", "width", "distance", "verdict"],
            unknowns.Select(one => (CsvCell[])[one.Name, one.Width, one.Distance, Verdict(one)])
        );
        findings.Figure(
            "trust-unknowns",
            "Where each posterior lies within its prior. An unknown that returns "
                + "its prior has a box from 0.25 to 0.75 and whiskers to the ends."
                + (unknowns.Count > BarsDrawn ? $" {BarsDrawn} of the {unknowns.Count} unknowns are drawn." : ""),
            () =>
                new BoxChart(
                    new("Share of the prior below the posterior draw") { Min = 0, Max = 1 },
                    [.. Drawn(unknowns).Select(one => new NamedValues(one.Name, one.Positions))]
                )
        );
    }

    private static string[] Row(PriorPosteriorComparison one) =>
        [
            one.Name,
            Wording.Interval(one.Before),
            Wording.Interval(one.After),
            Numerals.Percent(one.Width),
            Numerals.Fixed(one.Distance, 2),
            Verdict(one),
        ];

    private static string[] Row(List<PriorPosteriorComparison> cells) =>
        [
            Folding.Heading(cells[0].Name, cells.Count),
            "",
            "",
            Folding.Range(cells.Select(one => one.Width), width => Numerals.Percent(width)),
            Folding.Range(cells.Select(one => one.Distance), distance => Numerals.Fixed(distance, 2)),
            string.Join("; ", cells.CountBy(Verdict).Select(verdict => $"{verdict.Key} ({verdict.Value})")),
        ];

    /// <summary>As many as can be drawn: those without groups first, then the arrays' cells in turn.</summary>
    private static IEnumerable<PriorPosteriorComparison> Drawn(IReadOnlyList<PriorPosteriorComparison> unknowns) =>
        unknowns.Intersect(
            Folding
                .ByArray(unknowns, one => one.Name)
                .SelectMany(cells => cells.Index())
                .OrderBy(cell => cell.Index)
                .Take(BarsDrawn)
                .Select(cell => cell.Item)
        );

    private static void AddRidges(TrustResult trust, Findings findings)
    {
        findings.Json["ridges"] = JsonText.Array(
            trust.Ridges.Select(ridge => new JsonObject
            {
                ["unknowns"] = JsonText.Array(ridge.Members.Select(member => trust.Study.Priors[member].Name)),
                ["correlation"] = JsonText.Number(ridge.Correlation),
            })
        );
        if (trust.Ridges.Count > 0)
        {
            findings.Table(
                ["Ridge", "Rank correlation"],
                trust
                    .Ridges.Take(BarsDrawn)
                    .Select(ridge =>
                        new[] { TrustSentences.Members(trust, ridge), Numerals.Fixed(ridge.Correlation, 3) }
                    ),
                "Unknowns that trade off: one of each group nearly follows from the rest."
            );
        }
    }

    private static void AddInfluences(TrustResult trust, Findings findings)
    {
        string[] keys = ["power_scaling", "tilt", "median_tilted_down", "median_tilted_up"];
        static double[] Figures(PriorInfluence one) => [one.PowerScaling, one.Tilt, one.LeaningLow, one.LeaningHigh];
        var (r0, influences) = (
            trust.Study.Model.R0Name,
            trust.Influences.OrderByDescending(one => Math.Abs(one.Tilt)).ToList()
        );
        findings.Json["prior_influence"] = JsonText.Map(
            influences.Select(one => (one.Prior.Name, (JsonNode?)JsonText.Map(keys, Figures(one))))
        );
        findings.Json["rests_on"] = JsonText.Array(influences.Where(one => one.Matters).Select(one => one.Prior.Name));
        if (influences.Count == 0)
        {
            return;
        }

        findings.Say(TrustSentences.Priors(trust));
        findings.Table(
            ["Prior of", "Power-scaling", "Tilt", $"{r0}, tilted down", $"{r0}, tilted up", "Matters"],
            influences
                .Take(BarsDrawn)
                .Select(one =>
                    new[]
                    {
                        one.Prior.Name,
                        PriorInfluence.IsFlat(one.Prior) ? "flat" : Numerals.Fixed(one.PowerScaling, 3),
                        Numerals.Fixed(one.Tilt, 2),
                        Numerals.Of(one.LeaningLow),
                        Numerals.Of(one.LeaningHigh),
                        one.Matters ? "yes" : "no",
                    }
                ),
            (influences.Count > BarsDrawn ? $"The {BarsDrawn} priors with the largest tilt. " : "")
                + $"Power-scaling matters from {Numerals.Exact(PriorInfluence.PowerLimit)}. "
                + "It cannot change a flat prior, "
                + "so every prior is also tilted towards each end. "
                + $"Tilt is how far {r0} moves, in its standard deviations, "
                + $"when the prior moves by one of its own; it matters from {Numerals.Exact(PriorInfluence.TiltLimit)}."
        );
        findings.Csv(
            "trust-priors",
            ["prior", .. keys],
            influences.Select(one => (CsvCell[])[one.Prior.Name, .. Figures(one)])
        );
        findings.Figure("trust-priors", $"How far {r0} follows each prior when that prior is tilted upwards.", () =>
            new BarChart(
                new($"Shift in {r0}, in posterior standard deviations"),
                [.. influences.Take(BarsDrawn).Select(one => new Mark(one.Prior.Name, one.Tilt))]
            )
            {
                References =
                [
                    new("The prior matters beyond these lines", -PriorInfluence.TiltLimit),
                    new("", PriorInfluence.TiltLimit),
                ],
            }
        );
    }
}
