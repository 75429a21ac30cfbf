using System.Text.Json.Nodes;
using HepBayes.Analysis.Comparison;
using HepBayes.Formats;
using HepBayes.Inference.LeastSquares;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>What <c>compare</c> says about one run.</summary>
internal static class ComparisonView
{
    public static Findings Of(string study, EstimateComparison comparison)
    {
        var (rows, fit) = (comparison.Quantities, comparison.Fit);
        var findings = new Findings("compare", $"Posterior, least squares and published values for {study}");
        var ranged = fit is { Bootstrap: null, Best.HasRivals: true };
        var second =
            "Least squares"
            + (
                ranged ? " (equally good fits)"
                : fit?.Bootstrap is null ? ""
                : " (bootstrap 95%)"
            );
        IntervalEstimate? Second(ComparedQuantity q) =>
            ranged && q.EqualFits is var (least, most) ? new(q.LeastSquares!.Value, least, most) : q.LeastSquares;

        findings.Table(
            ["Quantity", "Posterior (95% interval)", second, "Published"],
            rows.Select(q => new[] { q.Name, Text(q.Posterior), Text(Second(q)), Numerals.Published(q.Figure) })
        );
        var sentences = Sentences(rows).ToList();
        sentences.DefaultIfEmpty(Agreement(rows)).ToList().ForEach(findings.Say);
        List<string> notes = fit is null
            ? [$"There is no least-squares estimate. {comparison.Refusal}"]
            :
            [
                .. BestFitNotes.Of(fit.Best).Append(BestFitNotes.Intervals(fit)).OfType<string>(),
                .. BestFitNotes.BootstrapWarnings(fit),
            ];
        findings.Say(string.Join(' ', notes));
        var marked = rows.Select(q => new ForestRow(
            q.Name,
            [.. Marks(("Posterior (95% interval)", q.Posterior), (second, Second(q)), ("Published", q.Published))]
        ));
        findings.Figure("compare", "Each quantity by each method, on a scale of its own.", () =>
            new ForestChart(new(), [.. marked]).WithOwnScales(rows.Count > 12 ? 4 : 3)
        );

        string[] parts = ["posterior", "least_squares", "published"];
        findings.Csv(
            "compare",
            [
                "variable",
                .. parts.SelectMany(part => new[] { part, part + "_lower", part + "_upper" }),
                "equal_least",
                "equal_most",
            ],
            rows.Select(q =>
                (CsvCell[])
                    [
                        q.Name,
                        .. Cells(q.Posterior),
                        .. Cells(q.LeastSquares),
                        .. Cells(q.Published),
                        q.EqualFits?.Least,
                        q.EqualFits?.Most,
                    ]
            )
        );
        findings.Json["quantities"] = JsonText.Map(
            rows.Select(q =>
                (
                    q.Name,
                    (JsonNode?)
                        new JsonObject
                        {
                            ["posterior"] = Json(q.Posterior),
                            ["least_squares"] = Json(q.LeastSquares),
                            ["equal_fits"] = q.EqualFits is var (least, most)
                                ? JsonText.Array(new[] { least, most })
                                : null,
                            ["published"] = Json(q.Published),
                        }
                )
            )
        );
        (findings.Json["on"], findings.Json["rss"]) = (
            fit?.Best.Problem.Criterion.Word(),
            JsonText.Number(fit?.Best.Rss)
        );
        (findings.Json["disagreements"], findings.Json["notes"]) = (JsonText.Array(sentences), JsonText.Array(notes));
        return findings;
    }

    private static string Agreement(IReadOnlyList<ComparedQuantity> rows) =>
        rows.Any(q => q.LeastSquares is not null || q.Published is not null)
            ? "The estimates agree: none lies outside the posterior's or the bootstrap's 95% interval."
            : "There is nothing to set beside the posterior.";

    /// <summary>
    /// R0's disagreements come first, with their numbers. The other quantities share one sentence for each kind.
    /// </summary>
    private static IEnumerable<string> Sentences(IReadOnlyList<ComparedQuantity> rows)
    {
        var ofR0 = rows.Where(q => q.IsR0).SelectMany(q => q.Disagreements.Select(kind => Sentence(q, kind)));
        var ofOthers = rows.Where(q => !q.IsR0)
            .SelectMany(q => q.Disagreements.Select(kind => (kind, q.Name)))
            .GroupBy(found => found.kind, found => found.Name)
            .OrderBy(group => group.Key)
            .Select(group => $"{Claim(group.Key)} for {string.Join(", ", group)}.");
        return ofR0.Concat(ofOthers);
    }

    private static string Claim(Disagreement kind) =>
        kind switch
        {
            Disagreement.PublishedOutsidePosterior => "The published value lies outside the posterior's 95% interval",
            Disagreement.LeastSquaresOutsidePosterior =>
                "The least-squares estimate lies outside the posterior's 95% interval",
            Disagreement.PublishedOutsideBootstrap => "The published value lies outside the bootstrap interval",
            Disagreement.PosteriorOutsideBootstrap => "The posterior median lies outside the bootstrap interval",
            _ => $"The posterior's interval is over {ComparedQuantity.FarNarrower} times as wide as the published one",
        };

    private static string Sentence(ComparedQuantity q, Disagreement kind) =>
        kind switch
        {
            Disagreement.SidesOfOne => $"The estimates disagree on whether {q.Name} is above 1: "
                + $"the posterior median is {Numerals.Of(q.Posterior.Value, 4)}"
                + (q.LeastSquares is { } point ? $", least squares gives {Numerals.Of(point.Value, 4)}" : "")
                + (q.Figure is { } figure ? $", the published value is {Numerals.Exact(figure.Value)}." : "."),
            Disagreement.PublishedOutsidePosterior => Outside(q, kind, Numerals.Exact(q.Figure!.Value), q.Posterior),
            Disagreement.LeastSquaresOutsidePosterior => Outside(
                q,
                kind,
                Numerals.Of(q.LeastSquares!.Value),
                q.Posterior
            ),
            Disagreement.PublishedOutsideBootstrap => Outside(
                q,
                kind,
                Numerals.Exact(q.Figure!.Value),
                q.LeastSquares!
            ),
            Disagreement.PosteriorOutsideBootstrap => Outside(q, kind, Numerals.Of(q.Posterior.Value), q.LeastSquares!),
            _ => $"The posterior's interval for {q.Name} is "
                + $"{Numerals.Of(q.Posterior.Width / q.Published!.Width, 2)} times as wide as "
                + "the published one: these data and priors do not support the published precision.",
        };

    private static string Outside(ComparedQuantity q, Disagreement kind, string value, IntervalEstimate interval) =>
        $"{Claim(kind)} for {q.Name}: {value} against {BestFitNotes.Range((interval.Lower, interval.Upper))}.";

    private static string Text(IntervalEstimate? estimate) =>
        estimate is null ? Numerals.Missing
        : estimate.Width == 0 ? Numerals.Of(estimate.Value)
        : Numerals.Interval(estimate.Value, estimate.Lower, estimate.Upper);

    private static IEnumerable<Mark> Marks(params (string Label, IntervalEstimate? Estimate)[] methods) =>
        methods
            .Where(method => method.Estimate is not null)
            .Select(m => new Mark(m.Label, m.Estimate!.Value, m.Estimate.Lower, m.Estimate.Upper));

    private static CsvCell[] Cells(IntervalEstimate? estimate) => [estimate?.Value, estimate?.Lower, estimate?.Upper];

    private static JsonObject? Json(IntervalEstimate? estimate) =>
        estimate is null
            ? null
            : JsonText.Map(["value", "lower", "upper"], [estimate.Value, estimate.Lower, estimate.Upper]);
}
