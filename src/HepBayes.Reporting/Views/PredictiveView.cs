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

    public static Findings Of(TrustResult trust)
    {
        var findings = new Findings("fit-to-data", "The fit to the data");
        foreach (var check in trust.Checks)
        {
            var name = check.Series.Name;
            findings.Figure(
                FigureName("fit", trust.Study, check.Series),
                $"The fit to {name}. The credible band holds the model's value; "
                    + "the predictive band adds the noise of an observation.",
                () => Chart(trust.Study, check, "Posterior median", log: false)
            );
            var shown =
                check.Rows.Count <= RowsShown
                    ? check.Rows
                    : [.. check.Misses.Take(RowsShown).OrderBy(row => row.Row.At)];
            if (shown.Count > 0)
            {
                findings.Table(
                    ["Row", name, "Model (95% credible)", "Predicted (95%)", "P(lower)", "Missed"],
                    shown.Select(row =>
                        new[]
                        {
                            row.Row.Label,
                            row.Censored?.Text(row.Row) ?? Numerals.Exact(row.Observed),
                            Wording.Interval(row.Fitted),
                            Wording.Interval(row.Predicted),
                            Numerals.Fixed(row.Below, 3),
                            row.IsMissed ? "yes" : "",
                        }
                    ),
                    (shown.Count < check.Rows.Count ? "The rows that the model misses most. " : "")
                        + "P(lower) is the chance that a simulated observation is below the real one."
                );
            }
        }

        AddRows("fit-to-data", trust.Checks, findings, findings.Json);
        return findings;
    }

    /// <summary>The stem alone if the study has one series, and with the series' name if it has several.</summary>
    public static string FigureName(string stem, StudyDefinition study, Series series) =>
        study.Series.Count == 1 ? stem : $"{stem}-{series.Name}";

    public static LineChart Chart(StudyDefinition study, PredictiveCheck check, string label, bool log)
    {
        double[] times = [.. check.Rows.Select(row => row.Row.At)];
        var predictive = TimeCharts.Band("95% predictive", [.. check.Rows.Select(row => row.Predicted)]);
        var curve = TimeCharts.Median(label, times, [.. check.Rows.Select(row => row.Fitted)], predictive);
        return new(TimeCharts.Axis(study, times[0], times[^1]), new(check.Series.Name, log), [curve])
        {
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
