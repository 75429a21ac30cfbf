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
        DescribeGroups(model, findings);
        DescribeInputs(study, findings);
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
        findings.Json["notes"] = JsonText.Array(
            study.Tables.SelectMany(table => table.Notes).Concat(study.Inputs.SelectMany(input => input.Log.All))
        );
        findings.Json["warnings"] = JsonText.Array(check.Warnings);
        return findings;
    }

    public static TableBlock PriorTable(StudyDefinition study) =>
        new(
            [new("Unknown"), new("Prior"), new("Meaning")],
            Folding.Rows(
                study.Priors,
                prior => prior.Name,
                prior => [prior.Name, prior.ToString(), prior.Parameter.Description],
                cells =>
                    [
                        Folding.Heading(cells[0].Name, cells.Count),
                        cells[^1] + (cells.DistinctBy(prior => $"{prior}").Count() > 1 ? " in the last" : ""),
                        cells[0].Parameter.Description,
                    ]
            )
        );

    public static void DescribeInputs(StudyDefinition study, Findings findings)
    {
        foreach (var input in study.Inputs)
        {
            findings.Say(
                string.Join(' ', [$"{input.Name}, from {input.FileName}: {input.Extent}.", .. input.Log.Remarks])
            );
        }
    }

    private static void DescribeGroups(Model model, Findings findings)
    {
        static string Levels(Group group) =>
            Wording.List(Enumerable.Range(0, group.Count).Select(group.Label), group.Edges is null ? 8 : 20);
        if (model.Groups.Count > 0)
        {
            findings.Add(
                new TableBlock(
                    [new("Group"), new("Size", Numeric: true), new("Levels")],
                    [.. model.Groups.Select(group => new[] { group.Name, $"{group.Count}", Levels(group) })]
                )
            );
            findings.Json["groups"] = JsonText.Map(
                model.Groups.Select(group => (group.Name, (JsonNode?)JsonText.Array(group.Levels)))
            );
        }
    }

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
                    Folding.Rows(
                        stays,
                        stay => stay.State.Name,
                        stay => [stay.State.Name, Duration(stay.Time, study.Unit), stay.State.Description],
                        cells =>
                            [
                                Folding.Heading(cells[0].State.Name, cells.Count),
                                Folding.Range(cells.Select(stay => stay.Time), time => Duration(time, study.Unit)),
                                cells[0].State.Description,
                            ]
                    ),
                    "Mean stays are for the rates at the start and the default values. "
                        + (
                            study.Model.Flows.Any(flow => flow.Ageing is not null)
                                ? "Ageing ends a stay in a cell. "
                                : ""
                        )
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
        var half = (table.KeyColumns.Count > 0 ? Folding.MaxRows : RowsShown) / 2;
        var shown =
            table.Rows.Count <= 2 * half ? table.Rows : [.. table.Rows.Take(half), .. table.Rows.TakeLast(half)];
        string[] columns = [.. table.Request.Columns.Select(column => column.Text)];
        string Cell(Row row, int column) =>
            table.BoundIn(row, column)
            ?? (double.IsNaN(row.Columns[column]) ? "missing" : Numerals.Exact(row.Columns[column]));
        findings.Table(
            ["Row", .. table.KeyColumns, "Begins", "Ends", .. columns],
            shown.Select(row =>
                (string[])
                    [
                        row.Label,
                        .. row.Keys,
                        Numerals.Exact(row.Begin),
                        Numerals.Exact(row.End),
                        .. columns.Select((_, column) => Cell(row, column)),
                    ]
            ),
            shown.Count < table.Rows.Count ? $"The first and last {half} rows; --json has all." : ""
        );
    }

    /// <summary>
    /// A column named begin or end is written as column_begin or column_end. Labels and bounds, such as &lt;5, are
    /// text.
    /// </summary>
    private static JsonObject RowAsJson(StudyTable table, Row row)
    {
        static string Key(string name) => name is "begin" or "end" ? "column_" + name : name;
        var json = JsonText.Map(["begin", "end"], [row.Begin, row.End]);
        foreach (var (name, label) in table.KeyColumns.Zip(row.Keys))
        {
            json[Key(name)] = label;
        }

        foreach (var (column, name) in table.Request.Columns.Index())
        {
            json[Key(name.Text)] = table.BoundIn(row, column) ?? JsonText.Number(row.Columns[column]);
        }

        return json;
    }
}
