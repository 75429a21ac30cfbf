using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Data;
using HepBayes.Formats;
using HepBayes.Language;

namespace HepBayes.Reporting.Views;

/// <summary>A study as it was understood: the model's size, the priors, and every row with its period.</summary>
internal static class CheckView
{
    private const int RowsShown = 120;

    public static Findings Of(StudyDefinition study, ModelCheck check)
    {
        var model = study.Model;
        var findings = new Findings("check", $"{study.Name} is valid");
        findings.Say(
            $"{model.States.Count} states, {model.Parameters.Count - model.States.Count} parameters, "
                + $"{study.Priors.Count} unknowns. "
                + $"Time {(study.Unit is { } unit ? $"is in {unit.ToString().ToLowerInvariant()} and " : "")}starts "
                + $"at {study.Timeline.Label(model.Start)}."
        );
        if (study.Priors.Count > 0)
        {
            findings.Add(PriorTable(study));
        }

        AddStays(study, check.Stays, findings);
        foreach (var table in study.Tables)
        {
            Describe(table, findings);
        }

        check.Warnings.ToList().ForEach(findings.Warn);
        findings.Json["start"] = model.Start;
        findings.Json["unknowns"] = JsonText.Array(study.Priors.Select(prior => prior.Name));
        findings.Json["data"] = JsonText.Array(
            study.Tables.SelectMany(table => table.Rows.Select(row => RowAsJson(table, row)))
        );
        findings.Json["notes"] = JsonText.Array(study.Tables.SelectMany(table => table.Notes));
        findings.Json["warnings"] = JsonText.Array(check.Warnings);
        return findings;
    }

    public static TableBlock PriorTable(StudyDefinition study) =>
        new(
            [new("Unknown"), new("Prior"), new("Meaning")],
            [.. study.Priors.Select(prior => new[] { prior.Name, prior.ToString(), prior.Parameter.Description })]
        );

    private static void AddStays(StudyDefinition study, IReadOnlyList<MeanStay> stays, Findings findings)
    {
        findings.Json["mean_stay"] = JsonText.Map(
            stays.Select(stay => stay.State.Name),
            [.. stays.Select(stay => stay.Time)]
        );
        if (stays.Count > 0)
        {
            findings.Add(
                new TableBlock(
                    [new("State"), new("Mean stay"), new("Meaning")],
                    [
                        .. stays.Select(stay =>
                            new[] { stay.State.Name, Duration(stay.Time, study.Unit), stay.State.Description }
                        ),
                    ],
                    "Mean stays are for the rates at the start and the default values. "
                        + "One that is far off suggests a rate in the wrong unit."
                )
            );
        }
    }

    /// <summary>In the model's unit, and then in hours, days or years if one of those is easier to judge.</summary>
    private static string Duration(double time, TimeUnit? unit)
    {
        const double DaysInYear = 365.25;
        if (!double.IsFinite(time) || unit is null)
        {
            return double.IsPositiveInfinity(time) ? "no one leaves" : Numerals.Of(time);
        }

        var days =
            time
            * unit switch
            {
                TimeUnit.Days => 1,
                TimeUnit.Weeks => 7,
                TimeUnit.Months => DaysInYear / 12,
                _ => DaysInYear,
            };
        var (value, word) = days switch
        {
            < 1 => (24 * days, "hours"),
            < DaysInYear => (days, "days"),
            _ => (days / DaysInYear, "years"),
        };
        var own = unit.Value.ToString().ToLowerInvariant();
        return $"{Numerals.Of(time)} {own}" + (word == own ? "" : $" ({Numerals.Of(value)} {word})");
    }

    private static void Describe(StudyTable table, Findings findings)
    {
        findings.Say(string.Join(' ', [$"{table.File.Name}: {table.Rows.Count} rows used.", .. table.Notes]));
        var shown =
            table.Rows.Count <= RowsShown
                ? table.Rows
                : [.. table.Rows.Take(RowsShown / 2), .. table.Rows.TakeLast(RowsShown / 2)];
        findings.Table(
            ["Row", "Begins", "Ends", .. table.Columns],
            shown.Select(row =>
                (string[])
                    [
                        row.Label,
                        Numerals.Exact(row.Begin),
                        Numerals.Exact(row.End),
                        .. row.Columns.Select(v => double.IsNaN(v) ? "missing" : Numerals.Exact(v)),
                    ]
            ),
            shown.Count < table.Rows.Count ? $"The first and last {RowsShown / 2} rows; --json has all." : ""
        );
    }

    /// <summary>A column named begin or end is written as column_begin or column_end.</summary>
    private static JsonObject RowAsJson(StudyTable table, Row row) =>
        JsonText.Map(
            ["begin", "end", .. table.Columns.Select(name => name is "begin" or "end" ? "column_" + name : name)],
            [row.Begin, row.End, .. row.Columns]
        );
}
