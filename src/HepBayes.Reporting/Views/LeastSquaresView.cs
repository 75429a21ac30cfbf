using System.Text.Json.Nodes;
using HepBayes.Formats;
using HepBayes.Inference.LeastSquares;

namespace HepBayes.Reporting.Views;

/// <summary>What <c>lsq</c> says.</summary>
internal static class LeastSquaresView
{
    public static Findings Of(LeastSquaresFit fit, double totalBefore = 0)
    {
        var (best, study) = (fit.Best, fit.Best.Problem.Study);
        var (accuracy, criteria) = (SeriesAccuracy.Of(best, totalBefore), InformationCriteria.Of(best));
        var (notes, warnings) = (Notes(fit).ToList(), Warnings(fit).ToList());
        notes.AddRange(study.Tables.SelectMany(table => table.Remarks).Distinct());
        var findings = new Findings("lsq", $"Least squares for {study.Name}") { Json = Json(fit, accuracy, criteria) };
        (findings.Json["notes"], findings.Json["warnings"]) = (JsonText.Array(notes), JsonText.Array(warnings));
        findings.Add(Table(fit));
        notes.ForEach(findings.Say);
        warnings.ForEach(findings.Warn);
        findings.Table(
            [best.Problem.Criterion == Criterion.Totals ? "Running total of" : "Series", "MAPE", "RMSPE"],
            accuracy.Select(a =>
                new[]
                {
                    a.Name + (a.Zeros > 0 ? $" (without {Wording.Count(a.Zeros, "zero")})" : ""),
                    Banded(a.Mape),
                    Banded(a.Rmspe),
                }
            )
        );
        findings.Say($"AIC {Score(criteria.Aic)}, AICc {Score(criteria.Aicc)}, BIC {Score(criteria.Bic)}.");
        LeastSquaresFigures.AddTo(findings, fit, accuracy);
        AddTables(findings, fit);
        return findings;
    }

    /// <summary>The positions of the quantities that have an estimate.</summary>
    public static IEnumerable<int> Estimated(BestFit fit) =>
        Enumerable.Range(0, fit.Values.Length).Where(i => !double.IsNaN(fit.Values[i]));

    private static string Score(double value) => double.IsNaN(value) ? "undefined" : Numerals.Fixed(value, 2);

    private static string Banded(double percent) =>
        SeriesAccuracy.Band(percent) is { } band ? $"{Numerals.Fixed(percent, 2)}% ({band})" : Numerals.Missing;

    private static TableBlock Table(LeastSquaresFit fit)
    {
        var (best, names) = (fit.Best, fit.Best.Problem.Quantities.Names);
        var published = best.Problem.Study.Published.ToDictionary(figure => figure.Name);
        (string Header, bool IsShown, Func<int, string> Cell)[] all =
        [
            ("Quantity", true, i => names[i]),
            ("Estimate", true, i => Numerals.Of(best.Values[i], best.HasRivals ? 3 : 6)),
            ("Equally good fits", best.HasRivals, i => BestFitNotes.Range(best.Ranges[i])),
            ("Bootstrap 95%", fit.Bootstrap is not null, i => BestFitNotes.Range(fit.Bootstrap!.Interval(i))),
            ("Profile 95%", fit.Profiles is not null, i =>
                fit.Profiles!.Of(i) is { } p ? $"{End(p.Lower)} to {End(p.Upper)}" : Numerals.Missing
            ),
            ("Published", published.Count > 0, i =>
                published.TryGetValue(names[i], out var figure) ? Numerals.Exact(figure.Value) : Numerals.Missing
            ),
        ];
        var shown = all.Where(column => column.IsShown).ToList();
        var rows = Folding.Rows(
            [.. Estimated(best)],
            i => names[i],
            i => [.. shown.Select(column => column.Cell(i))],
            cells =>
                [
                    Folding.Heading(names[cells[0]], cells.Count),
                    Folding.Range(cells.Select(i => best.Values[i])),
                    .. shown.Skip(2).Select(_ => ""),
                ]
        );
        return TableBlock.OfNumbers(
            shown.Select(column => column.Header),
            rows,
            rows.Count < Estimated(best).Count()
                ? "An array shows the range of its cells; --json and --out have each."
                : ""
        );
    }

    private static string End(ProfileEnd end) =>
        end.Kind == EndKind.Open ? "open" : Numerals.Of(end.Value) + (end.Kind == EndKind.Bounds ? "*" : "");

    private static IEnumerable<string> Notes(LeastSquaresFit fit)
    {
        var (best, problem) = (fit.Best, fit.Best.Problem);
        var ends = fit.Profiles?.All.SelectMany(profile => new[] { profile.Lower.Kind, profile.Upper.Kind }).ToList()
            ?? [];
        var unfitted = problem.Study.Unknowns.Except(problem.Fitted).Select(p => p.OutputName).ToList();
        string?[] notes =
        [
            ends.Contains(EndKind.Bounds) ? "* Set by the priors' bounds or the requirements, not by the data." : null,
            ends.Contains(EndKind.Open)
                ? "An open end means that the fit stayed good as far as the profile went."
                : null,
            $"{BestFitNotes.Objective(best)} {best.Agreeing} of {best.Starts} starts came within 1% of it."
                + (
                    unfitted.Count > 0
                        ? " Unknowns that change no fitted value are left out: "
                            + $"{string.Join(", ", Folding.Names(unfitted))}."
                        : ""
                ),
            BestFitNotes.EqualFits(best),
            BestFitNotes.Bounds(best),
            BestFitNotes.Intervals(fit),
            problem.Study.Series.Count > 1 && problem.Criterion is Criterion.Counts or Criterion.Totals
                ? "The series are not weighted, so the one with the largest values counts most. "
                    + "--on logs puts them on one scale."
                : null,
        ];
        return notes.OfType<string>();
    }

    private static IEnumerable<string> Warnings(LeastSquaresFit fit)
    {
        var (best, problem) = (fit.Best, fit.Best.Problem);
        string?[] warnings =
        [
            .. problem.Study.Warnings,
            fit.MissedRss is { } lowest
                ? $"A profile found a sum of squares of {Numerals.Of(lowest, 6)}, which the search missed. "
                    + "Run it again with more --starts."
            : !best.IsConfirmed
                ? "No two starts agreed on the best fit, so there may be a better one. Try more --starts."
            : null,
            problem.Quantities.R0Index is >= 0 and var r0 && double.IsNaN(best.Values[r0])
                ? $"{problem.Study.Model.R0Name} is not defined at the estimate."
                : null,
            problem.Criterion == Criterion.Totals && fit.Profiles is not null
                ? "Each running total repeats the errors before it, so these profile intervals are too narrow. "
                    + "The bootstrap allows for that."
                : null,
            .. BestFitNotes.BootstrapWarnings(fit),
        ];
        return warnings.OfType<string>();
    }

    private static JsonObject Json(
        LeastSquaresFit fit,
        IReadOnlyList<SeriesAccuracy> accuracy,
        InformationCriteria criteria
    )
    {
        var (best, problem) = (fit.Best, fit.Best.Problem);
        var (names, r0, unknowns) = (problem.Quantities.Names, problem.Quantities.R0Index, problem.Study.Priors.Count);
        JsonObject Values(Func<int, bool> chosen) =>
            JsonText.Map(Estimated(best).Where(chosen).Select(i => (names[i], JsonText.Number(best.Values[i]))));
        JsonObject Pairs(Func<int, (double, double)> pair) =>
            JsonText.Map(Estimated(best).Select(i => (names[i], (JsonNode?)Pair(pair(i)))));
        return new()
        {
            ["estimates"] = Values(i => i < unknowns),
            ["rss"] = JsonText.Number(best.Rss),
            ["R0"] = r0 < 0 ? null : JsonText.Number(best.Values[r0]),
            ["components"] = Values(i => problem.Quantities.All[i].Kind == Inference.QuantityKind.Component),
            ["reports"] = Values(i => problem.Quantities.All[i].Kind == Inference.QuantityKind.Report),
            ["on"] = problem.Criterion.Word(),
            ["rows"] = problem.Rows,
            ["unknowns"] = problem.Fitted.Count,
            ["on_bounds"] = JsonText.Array(best.OnBounds.Select(on => on.Unknown.OutputName)),
            ["equal_fits"] = best.HasRivals ? Pairs(i => best.Ranges[i]) : null,
            ["bootstrap"] = fit.Bootstrap is not { } refits
                ? null
                : new JsonObject
                {
                    ["refits"] = refits.Refits.Count,
                    ["failed"] = refits.Failed,
                    ["unsettled"] = refits.Unsettled,
                    ["intervals"] = Pairs(i => refits.Interval(i)),
                },
            ["profiles"] = fit.Profiles is null
                ? null
                : JsonText.Map(fit.Profiles.All.Select(p => (names[p.Quantity], Json(p)))),
            ["mape"] = JsonText.Map(accuracy.Select(a => a.Name), accuracy.Select(a => a.Mape)),
            ["rmspe"] = JsonText.Map(accuracy.Select(a => a.Name), accuracy.Select(a => a.Rmspe)),
            ["aic"] = JsonText.Number(criteria.Aic),
            ["aicc"] = JsonText.Number(criteria.Aicc),
            ["bic"] = JsonText.Number(criteria.Bic),
        };
    }

    private static JsonNode? Json(Profile profile) =>
        new JsonObject
        {
            ["interval"] = Pair((Closed(profile.Lower), Closed(profile.Upper))),
            ["set_by"] = JsonText.Array([Cause(profile.Lower), Cause(profile.Upper)]),
        };

    private static JsonArray Pair((double Lower, double Upper) ends) =>
        JsonText.Array(new[] { ends.Lower, ends.Upper });

    private static double Closed(ProfileEnd? end) =>
        end is { Kind: not EndKind.Open, Value: var value } ? value : double.NaN;

    private static string Cause(ProfileEnd end) =>
        end.Kind switch
        {
            EndKind.Data => "data",
            EndKind.Bounds => "bounds",
            _ => "nothing",
        };

    private static void AddTables(Findings findings, LeastSquaresFit fit)
    {
        var (best, names, shown) = (fit.Best, fit.Best.Problem.Quantities.Names, Estimated(fit.Best).ToList());
        string[] header =
        [
            "variable",
            "estimate",
            "equal_least",
            "equal_most",
            "bootstrap_q2.5",
            "bootstrap_q97.5",
            "profile_lower",
            "profile_upper",
        ];
        findings.Csv(
            "lsq",
            header,
            shown.Select(i =>
            {
                var (least, most) = best.HasRivals ? best.Ranges[i] : (double.NaN, double.NaN);
                var (refits, profile) = (fit.Bootstrap?.Interval(i), fit.Profiles?.Of(i));
                return (CsvCell[])
                    [
                        names[i],
                        best.Values[i],
                        least,
                        most,
                        refits?.Lower,
                        refits?.Upper,
                        Closed(profile?.Lower),
                        Closed(profile?.Upper),
                    ];
            })
        );
        if (fit.Bootstrap is { } bootstrap)
        {
            var rows = bootstrap.Refits.Select(
                (_, refit) => shown.Select(i => (CsvCell)bootstrap.Columns[i][refit]).ToArray()
            );
            findings.Csv("lsq-bootstrap", shown.Select(i => names[i]), rows);
        }
    }
}
