using System.Text.Json.Nodes;
using HepBayes.Analysis.Calibration;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>What <c>calibrate</c> says.</summary>
internal static class CalibrationView
{
    public static Findings Of(CalibrationJob job, CalibrationResult result)
    {
        var (count, source) = (result.Replicates.Count, job.Truth is { } truth ? $", on data from {truth.Name}" : "");
        var findings = new Findings("calibrate", $"Calibration of {job.Study.Name}{source}")
        {
            Json = Json(job, result),
        };
        findings.Table(
            ["Quantity", "Replicates", "In 50% interval", "In 95% interval", "Mean rank", "p", "Adjusted p", "Ranks"],
            Shown(result)
                .Select(q =>
                    new[]
                    {
                        q.Name,
                        $"{q.Ranks.Count}",
                        Percent(q.Coverage.Share50),
                        Percent(q.Coverage.Share95),
                        Numerals.Fixed(q.MeanRank, 2),
                        Chance(q.P),
                        Chance(q.AdjustedP),
                        q.IsUniform ? "uniform" : "NOT UNIFORM",
                    }
                )
        );
        if (result.Quantities.Count > Folding.MaxRows)
        {
            findings.Say(
                $"These are the {Folding.MaxRows} least uniform of {result.Quantities.Count} quantities; "
                    + "calibration-replicates.csv and --json have all."
            );
        }

        string Error(double level) => Numerals.Fixed(100 * Coverage.StandardError(level, count), 1);
        findings.Say(
            $"By chance alone, the coverage of {count} right intervals has a standard error of "
                + $"{Error(0.5)} points at 50% and {Error(0.95)} points at 95%."
        );
        AddBootstrap(findings, job, result);
        Troubles(result).ToList().ForEach(findings.Warn);
        findings.Add(
            result.Verdict == CalibrationVerdict.Passed
                ? new ParagraphBlock(Verdict(result))
                : new WarningBlock(Verdict(result))
        );
        if (result.Quantities.Count > 0)
        {
            var bins =
                count >= 400 ? 20
                : count >= 100 ? 10
                : 5;
            const string Caption =
                "The rank of the truth among the posterior draws. A right posterior gives level bars.";
            findings.Figure("calibration-ranks", Caption, () =>
                new GridChart(
                    [.. Shown(result).Select(q => new CalibrationChart(q.Name, q.Histogram(bins)))],
                    result.Quantities.Count > 12 ? 4 : 3
                )
            );
        }

        findings.Csv(
            "calibration-replicates",
            ["replicate", "status", "variable", "truth", "rank", "q2.5", "q25", "q75", "q97.5"],
            result.Replicates.SelectMany(Rows)
        );
        return findings;
    }

    private static IEnumerable<CalibratedQuantity> Shown(CalibrationResult result) =>
        result.Quantities.Intersect(result.Quantities.OrderBy(q => q.P).Take(Folding.MaxRows));

    private static string Percent(double share) => Numerals.Fixed(100 * share, 1) + "%";

    private static string Chance(double p) => p < 1e-4 ? "<0.0001" : Numerals.Of(p, 2);

    private static string Verdict(CalibrationResult result)
    {
        var (count, wrong) = (result.Replicates.Count, result.Quantities.Where(q => !q.IsUniform).Select(q => q.Name));
        var counts = $"{result.Count(ReplicateStatus.Converged)} of {count} replicates converged.";
        return result.Verdict switch
        {
            CalibrationVerdict.Passed => $"Passed: the ranks are consistent with a right posterior, "
                + $"at the 1% level over all {result.Quantities.Count} quantities together. {counts}",
            CalibrationVerdict.Failed =>
                $"Failed: the ranks of {string.Join(", ", Folding.Names(wrong))} are not uniform, "
                    + "so the posterior is wrong for such data. "
                    + "Too little coverage means that it is too narrow; a mean rank above 0.5, that it is too low. "
                    + $"{counts}",
            _ when result.IsTroubled => $"Inconclusive: no fault was found in the ranks, but only {counts}",
            _ => $"Inconclusive: a verdict needs at least {CalibrationResult.MinReplicatesToPass} replicates and a "
                + "quantity that varies.",
        };
    }

    private static void AddBootstrap(Findings findings, CalibrationJob job, CalibrationResult result)
    {
        var name = job.Study.Model.R0Name;
        if (
            job.Settings.Refits == 0
            || !job.Study.Model.HasR0
            || result.Quantities.FirstOrDefault(q => q.Name == name) is not { } r0
        )
        {
            return;
        }

        if (result.Bootstrap is not { } bootstrap)
        {
            findings.Say(
                $"Least squares gave no bootstrap interval for {name} in any replicate. hepbayes lsq says why."
            );
            return;
        }

        (string Method, Coverage Of)[] methods = [("Posterior", r0.Coverage), ("Least-squares bootstrap", bootstrap)];
        findings.Table(
            [$"Intervals for {name}", "Replicates", "In 50% interval", "In 95% interval", "Median 95% width"],
            methods.Select(m =>
                new[]
                {
                    m.Method,
                    $"{m.Of.Count}",
                    Percent(m.Of.Share50),
                    Percent(m.Of.Share95),
                    Numerals.Of(m.Of.MedianWidth),
                }
            ),
            $"On the same simulated data, with least squares on {BestFitNotes.Describe(job.Settings.Criterion)} "
                + $"and {job.Settings.Refits} refits:"
        );
        if (r0.Coverage.Count - bootstrap.Count is > 0 and var without)
        {
            findings.Say($"In {Wording.Count(without, "replicate")}, least squares gave no interval.");
        }
    }

    private static IEnumerable<string> Troubles(CalibrationResult result)
    {
        if (result.Replicates.Where(r => r.Status == ReplicateStatus.NotConverged).ToList() is [_, ..] slow)
        {
            yield return $"{Listed(slow)} did not converge within --max-time. "
                + "Such ranks count, and depend on this machine's speed.";
        }

        foreach (var group in result.Replicates.Where(r => r.Status == ReplicateStatus.Failed).GroupBy(r => r.Reason))
        {
            yield return $"{Listed([.. group])} failed, and gave no ranks. {group.Key}";
        }

        static string Listed(List<Replicate> some) =>
            $"{Wording.Count(some.Count, "replicate")} "
            + $"({BestFitNotes.FirstFew([.. some.Select(r => $"{r.Number}")])})";
    }

    private static IEnumerable<CsvCell[]> Rows(Replicate replicate)
    {
        var ranked = replicate
            .Quantities.Select(q => Row(q.Name, q.Truth, q.Rank, q.Posterior))
            .DefaultIfEmpty(Row(null, null, null, null));
        return replicate.Bootstrap is null
            ? ranked
            : ranked.Append(Row("bootstrap of R0", null, null, replicate.Bootstrap));

        CsvCell[] Row(string? name, double? truth, double? rank, Intervals? ends) =>
            [
                replicate.Number,
                replicate.StatusWord,
                name,
                truth,
                rank,
                ends?.Lower95,
                ends?.Lower50,
                ends?.Upper50,
                ends?.Upper95,
            ];
    }

    private static JsonObject Json(CalibrationJob job, CalibrationResult result)
    {
        JsonArray Numbers(ReplicateStatus status) =>
            JsonText.Array(result.Replicates.Where(r => r.Status == status).Select(r => (double)r.Number));
        return new()
        {
            ["verdict"] = result.Verdict switch
            {
                CalibrationVerdict.Passed => "passed",
                CalibrationVerdict.Failed => "failed",
                _ => "inconclusive",
            },
            ["replicates"] = result.Replicates.Count,
            ["seed"] = job.Settings.Sampler.Seed,
            ["not_converged"] = Numbers(ReplicateStatus.NotConverged),
            ["failed"] = Numbers(ReplicateStatus.Failed),
            ["quantities"] = JsonText.Map(result.Quantities.Select(q => (q.Name, (JsonNode?)Json(q)))),
            ["bootstrap_R0"] = result.Bootstrap is null ? null : Json(result.Bootstrap),
        };
    }

    private static JsonObject Json(CalibratedQuantity quantity)
    {
        var json = Json(quantity.Coverage);
        (json["p"], json["adjusted_p"], json["uniform"], json["mean_rank"]) = (
            quantity.P,
            quantity.AdjustedP,
            quantity.IsUniform,
            quantity.MeanRank
        );
        return json;
    }

    private static JsonObject Json(Coverage coverage) =>
        JsonText.Map(
            ["replicates", "coverage_50", "coverage_95", "median_width_95"],
            [coverage.Count, coverage.Share50, coverage.Share95, coverage.MedianWidth]
        );
}
