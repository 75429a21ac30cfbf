using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Analysis.Trust;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The data beside what the posterior, or the prior, predicts for them.</summary>
internal static class PredictiveView
{
    private const int RowsShown = 40;
    private const int RowsInAll = 480;
    private const int MinRowsOnCurve = 3;
    private const int PanelsOnPage = 16;
    private const int MaxPages = 12;

    public static Findings Of(TrustResult trust)
    {
        var findings = new Findings("fit-to-data", "The fit to the data");
        var lines = ByLine(trust.Checks).ToList();

        // Many lines share the rows that a page has room for.
        var most = Math.Clamp(RowsInAll / Math.Max(1, lines.Count), 1, RowsShown);
        foreach (var checks in lines)
        {
            var name = checks[0].Series.ArrayName;
            var caption =
                $"The fit to {name}. The credible band holds the model's value; "
                + "the predictive band adds the noise of an observation.";
            AddFigures(findings, "fit", caption, trust.Study, checks, "Posterior median", _ => false);
            var all = checks.SelectMany(check => check.Rows).ToList();
            var worst = all.Where(row => row.IsMissed).OrderByDescending(row => Math.Abs(row.Below - 0.5));
            var shown = all.Count <= most ? all : [.. all.Intersect(worst.Take(most))];
            if (shown.Count > 0)
            {
                findings.Table(
                    ["Row", name, "Model (95% credible)", "Predicted (95%)", "P(lower)", "Missed"],
                    shown.Select(row =>
                        new[]
                        {
                            row.Row.FullLabel,
                            row.Censored?.Text(row.Row) ?? Numerals.Exact(row.Observed),
                            Wording.Interval(row.Fitted),
                            Wording.Interval(row.Predicted),
                            Numerals.Fixed(row.Below, 3),
                            row.IsMissed ? "yes" : "",
                        }
                    ),
                    (shown.Count < all.Count ? "The rows that the model misses most. " : "")
                        + "P(lower) is the chance that a simulated observation is below the real one."
                );
            }
        }

        AddRows("fit-to-data", trust.Checks, findings, findings.Json);
        return findings;
    }

    /// <summary>The checks of each observe line, which has one for each of its cells and bands.</summary>
    public static IEnumerable<List<PredictiveCheck>> ByLine(IEnumerable<PredictiveCheck> checks) =>
        checks.GroupBy(check => check.Series.ArrayName).Select(cells => cells.ToList());

    /// <summary>
    /// A panel for each cell, or a row for each observation if the cells have too few for a curve. A figure is named by
    /// the stem alone if the study has one observe line.
    /// </summary>
    public static void AddFigures(
        Findings findings,
        string stem,
        string caption,
        StudyDefinition study,
        List<PredictiveCheck> checks,
        string label,
        Func<PredictiveCheck, bool> isLog
    )
    {
        var name = checks[0].Series.ArrayName;
        stem = study.Series.All(series => series.ArrayName == name) ? stem : $"{stem}-{name}";
        if (checks.Count > 1 && checks.Average(check => check.Rows.Count) < MinRowsOnCurve)
        {
            var rows = checks.SelectMany(check => check.Rows).OrderBy(row => row.Row.At).ToList();
            foreach (var (page, suffix) in Folding.Pages(rows, RowsShown).Take(MaxPages))
            {
                findings.Figure(stem + suffix, caption + PagesNote(rows.Count, RowsShown), () =>
                    Forest(name, page, label, checks.Exists(isLog.Invoke))
                );
            }

            return;
        }

        foreach (var (page, suffix) in Folding.Pages(checks, PanelsOnPage).Take(MaxPages))
        {
            findings.Figure(stem + suffix, caption + PagesNote(checks.Count, PanelsOnPage), () =>
                TimeCharts.Multiples(page.Select(check => Chart(study, check, label, isLog(check))))
            );
        }
    }

    private static string PagesNote(int count, int onPage) =>
        count > MaxPages * onPage ? $" There are {count} in all, and only the first {MaxPages} pages are drawn." : "";

    private static ForestChart Forest(string name, CheckedRow[] rows, string label, bool log) =>
        new(
            new(name, log),
            [
                .. rows.Select(row => new ForestRow(
                    row.Row.FullLabel,
                    [
                        new("Data", row.Observed),
                        new($"{label}, 95% credible", row.Fitted.Median, row.Fitted.Lower, row.Fitted.Upper),
                        new("95% predictive", row.Predicted.Median, row.Predicted.Lower, row.Predicted.Upper),
                    ]
                )),
            ]
        );

    private static LineChart Chart(StudyDefinition study, PredictiveCheck check, string label, bool log)
    {
        double[] times = [.. check.Rows.Select(row => row.Row.At)];
        var predictive = TimeCharts.Band("95% predictive", [.. check.Rows.Select(row => row.Predicted)]);
        var curve = TimeCharts.Median(label, times, [.. check.Rows.Select(row => row.Fitted)], predictive);
        return new(TimeCharts.Axis(study, times[0], times[^1]), new(check.Series.ArrayName, log), [curve])
        {
            Title = check.Series.Name == check.Series.ArrayName ? "" : CellName.Of(check.Series.Name).Label,
            Points = [new("Data", times, check.Series.Values)],
        };
    }

    /// <summary>Every row of every series, as a CSV table and as JSON by series.</summary>
    public static void AddRows(string table, IReadOnlyList<PredictiveCheck> checks, Findings findings, JsonObject json)
    {
        static IEnumerable<string> Named(string prefix) => Percentiles.Names.Select(name => prefix + name);
        string[] keys = ["time", "observed", .. Named("fitted_"), .. Named("predicted_"), "p_lower"];
        static double[] Figures(CheckedRow row) =>
            [row.Row.At, row.Observed, .. row.Fitted.Values, .. row.Predicted.Values, row.Below];
        findings.Csv(
            table,
            ["series", "row", .. keys],
            checks.SelectMany(check =>
                check.Rows.Select(row => (CsvCell[])[check.Series.Name, row.Row.Label, .. Figures(row)])
            )
        );
        foreach (var check in checks)
        {
            json[check.Series.Name] = JsonText.Array(
                check.Rows.Select(row =>
                {
                    var entry = JsonText.Map(keys, Figures(row));
                    entry.Insert(0, "row", row.Row.Label);
                    return entry;
                })
            );
        }
    }
}
