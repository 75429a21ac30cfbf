using System.Text.Json.Nodes;
using HepBayes.Analysis.Comparison;
using HepBayes.Formats;
using HepBayes.Inference.LeastSquares;
using HepBayes.Reporting.Charts;
using HepBayes.Statistics;

namespace HepBayes.Reporting.Views;

/// <summary>What <c>compare</c> says about several runs.</summary>
internal static class RankingView
{
    public static Findings Of(ModelRanking ranking)
    {
        var models = ranking.ByAic.Union(ranking.Models).ToList();
        var criterion = ranking.Models[0].Fit.Problem.Criterion;
        var findings = new Findings("compare-models", "Models of the same data");
        findings.Table(
            ["Run", "Unknowns", "Sum of squares", "AIC", "AICc", "BIC"],
            models.Select(m =>
                new[]
                {
                    m.Name,
                    $"{m.Criteria.Unknowns}",
                    Numerals.Of(m.Fit.Rss, 6),
                    Two(m.Criteria.Aic),
                    Two(m.Criteria.Aicc),
                    Two(m.Criteria.Bic),
                }
            ),
            $"Least squares on {BestFitNotes.Describe(criterion)}. Lower is better."
        );
        findings.Table(
            ["Run", "elpd (SE)", "Difference (SE)", "Effective unknowns", "Largest k", "Posterior R0"],
            ranking.ByLoo.Select(m =>
                new[]
                {
                    m.Name,
                    $"{Two(m.Loo.Elpd)} ({Two(m.Loo.ElpdSe)})",
                    $"{Two(ranking.Behind(m).Difference)} ({Two(ranking.Behind(m).Se)})",
                    Two(m.Loo.P),
                    Two(m.LargestK),
                    m.R0 is { Defined: 1 } r0 ? r0.Text() : Numerals.Missing,
                }
            ),
            "Leave-one-out prediction from the posterior (PSIS-LOO). Higher is better."
        );
        findings.Say($"{Choice("AIC", ranking.ByAic)}, and {Choice("BIC", ranking.ByBic)}. {LooChoice(ranking)}");

        var warnings = Warnings(ranking).ToList();
        warnings.ForEach(findings.Warn);
        findings.Figure(
            "compare-models",
            "Each run's leave-one-out score minus the best, with two standard errors.",
            () =>
                new ForestChart(
                    new("Difference in elpd"),
                    [
                        .. ranking
                            .ByLoo.Select(m => (m.Name, Gap: ranking.Behind(m)))
                            .Select(m => new ForestRow(
                                m.Name,
                                [
                                    new(
                                        "Leave-one-out",
                                        m.Gap.Difference,
                                        m.Gap.Difference - (2 * m.Gap.Se),
                                        m.Gap.Difference + (2 * m.Gap.Se)
                                    ),
                                ]
                            )),
                    ]
                )
        );

        string[] keys =
        [
            "unknowns",
            "rss",
            "aic",
            "aicc",
            "bic",
            "elpd_loo",
            "se_elpd_loo",
            "p_loo",
            "elpd_diff",
            "se_diff",
            "max_pareto_k",
        ];
        double[] Scores(ScoredModel m) =>
            [
                m.Criteria.Unknowns,
                m.Fit.Rss,
                m.Criteria.Aic,
                m.Criteria.Aicc,
                m.Criteria.Bic,
                m.Loo.Elpd,
                m.Loo.ElpdSe,
                m.Loo.P,
                ranking.Behind(m).Difference,
                ranking.Behind(m).Se,
                m.LargestK,
            ];
        findings.Csv(
            "compare-models",
            ["run", .. keys],
            models.Select(m => (CsvCell[])[m.Name, .. Scores(m).Select(score => (CsvCell)score)])
        );
        findings.Json["on"] = criterion.Word();
        findings.Json["models"] = JsonText.Map(models.Select(m => (m.Name, (JsonNode?)JsonText.Map(keys, Scores(m)))));
        findings.Json["ranking"] = new JsonObject
        {
            ["aic"] = Names(ranking.ByAic),
            ["bic"] = Names(ranking.ByBic),
            ["loo"] = Names(ranking.ByLoo),
        };
        findings.Json["warnings"] = JsonText.Array(warnings);
        return findings;
    }

    private static JsonArray Names(IEnumerable<ScoredModel> models) =>
        JsonText.Array(models.Select(model => model.Name));

    private static string Two(double value) => Numerals.Fixed(value, 2);

    private static string Choice(string criterion, IReadOnlyList<ScoredModel> order) =>
        order.Count < 2 ? $"{criterion} cannot rank them" : $"{criterion} prefers {order[0].Name}";

    private static string LooChoice(ModelRanking ranking)
    {
        var order = ranking.ByLoo;
        var close = ranking.Close;
        if (close.Count > 0)
        {
            return $"Leave-one-out cannot tell {order[0].Name} from {string.Join(" or ", close.Select(m => m.Name))}: "
                + "the difference is below 4, or within two standard errors.";
        }

        return ranking.LooCanNameWinner || order.Count < 2
            ? $"{Choice("Leave-one-out", order)}."
            : $"Leave-one-out scores {order[0].Name} highest, but there are too few rows for it to name a winner.";
    }

    private static IEnumerable<string> Warnings(ModelRanking ranking)
    {
        foreach (var model in ranking.Models)
        {
            if (model.Unreliable is [_, ..] rows)
            {
                var named = BestFitNotes.FirstFew([.. rows.Select(row => $"{row.Row} (k = {Two(row.K)})")]);
                yield return $"The leave-one-out score of {model.Name} is unreliable, and probably too high. "
                    + $"Pareto k is above {Numerals.Exact(Math.Round(model.MaxReliableK, 2))} for "
                    + $"{Wording.Count(rows.Count, "row")} on which the fit leans heavily: {named}.";
            }

            if (!model.Fit.AllowsIntervals)
            {
                yield return $"{model.Name} has no more rows than unknowns, or fits exactly, "
                    + "so AIC and BIC say little about it.";
            }
        }

        if (!ranking.LooCanNameWinner)
        {
            yield return $"With {Wording.Count(ranking.RowCount, "row")}, fewer than {ModelRanking.MinRowsForWinner}, "
                + "the standard error of a leave-one-out difference is too small to rely on.";
        }

        if (ranking.MixesCountsAndDensities)
        {
            yield return "Some runs treat a series as counts and others as continuous. "
                + "Leave-one-out can compare those only if the counts are large.";
        }
    }
}
