using System.Text.Json.Nodes;
using HepBayes.Analysis.Thresholds;
using HepBayes.Exports;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Charts;
using HepBayes.Reproduction;

namespace HepBayes.Reporting.Views;

/// <summary>What <c>r0</c> says: R0 and its components, their formulas, the equilibria, and what moves them.</summary>
internal sealed class R0View
{
    private const int BarsDrawn = 24;

    private readonly R0Survey survey;
    private readonly JsonObject intervals = [];

    public R0View(StudyDefinition study, R0Survey survey, string id = "r0")
    {
        this.survey = survey;
        Findings = new(
            id,
            $"{survey.Names[0]} of {study.Name}"
                + (survey.FromDraws ? ": posterior medians and 95% intervals" : " at its default values")
        );
        AddValues();
        var warnings = survey.Review.Remarks.Where(remark => remark.IsWarning).Select(remark => remark.Text).ToList();
        var notes = survey.Review.Remarks.Select(remark => remark.Text).Concat(Notes()).ToList();
        warnings.ForEach(Findings.Warn);
        notes.Except(warnings).ToList().ForEach(Findings.Say);
        Findings.Json["notes"] = JsonText.Array(notes);
        Findings.Json["warnings"] = JsonText.Array(warnings);
        Findings.Json["simulation_agrees"] =
            survey.Review.Agreement == R0Agreement.Unsolved ? null : survey.Review.Agreement == R0Agreement.Agrees;
        if (survey.FromDraws)
        {
            Findings.Json["intervals"] = intervals;
        }
    }

    public Findings Findings { get; }

    private string R0Name => survey.Names[0];

    public void AddReports(IReadOnlyList<Report> reports)
    {
        var values = reports
            .DistinctBy(report => report.Name)
            .Select(report => (report.Name, report.Description, Value: Estimated.Of(survey.Evaluate(report.Value))))
            .ToList();
        Record("reports", values.Select(report => (report.Name, report.Value)));
        values.ForEach(report =>
            Findings.Say(
                $"{report.Name} = {report.Value.Text(7)}"
                    + (report.Description.Length > 0 ? $". {report.Description}." : "")
            )
        );
    }

    public void AddFormulas(bool asLatex)
    {
        var formulas = survey.Formulas;
        Findings.Json["formulas"] = JsonText.Map(
            formulas.Select(f =>
                (
                    f.Name,
                    (JsonNode?)new JsonObject { ["text"] = f.Value.ToString(), ["latex"] = LatexFormula.Of(f.Value) }
                )
            )
        );
        if (formulas.Count == 0)
        {
            Findings.Say(
                survey.IsPeriodic
                    ? $"A periodic {R0Name} has no formula."
                    : $"{R0Name} has no closed form short enough to read."
            );
            return;
        }

        Findings.Add(
            new PreformattedBlock(
                string.Join(
                    '\n',
                    formulas.Select(f =>
                        asLatex
                            ? $"{LatexFormula.Name(f.Name)} = {LatexFormula.Of(f.Value)}"
                            : $"{f.Name} = {Broken(f.Value.ToString(), f.Name.Length)}"
                    )
                )
            )
        );
    }

    public void AddEquilibria() => new EquilibriaView(survey, Findings, Record).Add();

    public void AddElasticities(bool ofEndemicState)
    {
        var rows = survey
            .Relevant.Select(i =>
                (
                    At: i,
                    Name: survey.Model.Parameters[i].OutputName,
                    Value: Estimated.Of(survey.Points.Select(point => point.Elasticities[i]))
                )
            )
            .OrderByDescending(row => Math.Round(Math.Abs(row.Value.Median), 10))
            .ToList();
        var critical = rows.ToDictionary(row => row.At, row => Estimated.Of(survey.CriticalValues(row.At)));
        Record("elasticities", rows.Select(row => (row.Name, row.Value)));
        Record("thresholds", rows.Select(row => (row.Name, critical[row.At])));
        Findings.Table(
            ["Parameter", "Value", "Elasticity", $"To cut {R0Name} by 1%", $"{R0Name} = 1 at"],
            rows.Select(row =>
                new[]
                {
                    row.Name,
                    Estimated.Of(survey.Points.Select(point => point.Values[row.At])).Text(4),
                    row.Value.Text(5),
                    Math.Abs(row.Value.Median) < 0.01
                        ? Numerals.Missing
                        : (row.Value.Median < 0 ? "+" : "") + Numerals.Of(-1 / row.Value.Median) + "%",
                    critical[row.At] is var at && at.Defined == 0
                        ? Numerals.Missing
                        : at.Text(5) + (at.Defined < 1 ? $" in {Numerals.Percent(at.Defined)}" : ""),
                }
            ),
            $"An elasticity is the percentage change in {R0Name} for a 1% rise in the parameter."
        );
        Findings.Csv(
            "elasticities",
            ["parameter", "elasticity", "lower", "upper", "percent_change_for_1_percent_cut", "threshold"],
            rows.Select(row =>
                new CsvCell[]
                {
                    row.Name,
                    row.Value.Median,
                    row.Value.Lower,
                    row.Value.Upper,
                    -1 / row.Value.Median,
                    critical[row.At].Median,
                }
            )
        );
        Findings.Figure("elasticities", $"Elasticities of {R0Name}.", () =>
            new BarChart(
                new($"Elasticity of {R0Name}"),
                [.. rows.Where(row => row.Value.Median != 0).Take(BarsDrawn).Select(row => row.Value.Mark(row.Name))]
            )
        );
        AddEndemicElasticities([.. rows.Select(row => (row.At, row.Name))], ofEndemicState);
    }

    /// <summary>A long sum of fractions gets a line for each.</summary>
    private static string Broken(string formula, int indent)
    {
        var (depth, text) = (0, new System.Text.StringBuilder());
        foreach (var c in formula)
        {
            depth +=
                c == '(' ? 1
                : c == ')' ? -1
                : 0;
            text.Append(c == '+' && depth == 0 && formula.Length > 90 ? $"+\n{new string(' ', indent + 2)}" : c);
        }

        return text.ToString();
    }

    private void AddValues()
    {
        var values = survey
            .Names.Select((name, i) => (Name: name, Value: Estimated.Of(survey.R0.Select(draw => draw[i]))))
            .ToList();
        var atStart = R0Names.AtStart(survey.Model);
        bool IsComponent(string name) => R0Names.IsComponent(survey.Model, name);
        foreach (
            var (key, (_, value)) in values
                .Where(row => row.Name == atStart)
                .Select(row => ("R0_start", row))
                .Prepend(("R0", values[0]))
        )
        {
            Findings.Json[key] = JsonText.Number(value.Median);
            intervals[key] = value.Interval();
        }

        Record("components", values.Where(row => IsComponent(row.Name)));
        Record("strains", values.Skip(1).Where(row => !IsComponent(row.Name) && row.Name != atStart));
        string Share(int i) => Numerals.Percent(survey.R0.Average(draw => draw[0] == 0 ? 0 : draw[i] / draw[0]));
        Findings.Table(
            ["", "Value", "Share"],
            values.Select((row, i) => new[] { row.Name, row.Value.Text(7), IsComponent(row.Name) ? Share(i) : "" })
        );
    }

    private void AddEndemicElasticities(List<(int At, string Name)> parameters, bool asTable)
    {
        var states = survey
            .Points.SelectMany(point => point.EndemicElasticities)
            .GroupBy(state => state.Key, state => state.Value)
            .Select(state =>
                (state.Key, Values: parameters.ConvertAll(p => Estimated.Of(state.Select(row => row[p.At]))))
            )
            .ToList();
        var names = parameters.ConvertAll(p => p.Name);
        Findings.Json["endemic_elasticities"] =
            states.Count == 0
                ? null
                : JsonText.Map(
                    states.Select(s => (s.Key, (JsonNode?)JsonText.Map(names, s.Values.Select(v => v.Median))))
                );
        intervals["endemic_elasticities"] = JsonText.Map(
            states.Select(s =>
                (s.Key, (JsonNode?)JsonText.Map(names.Zip(s.Values, (name, v) => (name, (JsonNode?)v.Interval()))))
            )
        );
        if (states.Count == 0)
        {
            return;
        }

        Findings.Csv(
            "endemic-elasticities",
            ["state", "parameter", "elasticity", "lower", "upper"],
            states.SelectMany(s =>
                names.Zip(s.Values, (name, v) => new CsvCell[] { s.Key, name, v.Median, v.Lower, v.Upper })
            )
        );
        if (asTable)
        {
            Findings.Table(
                ["Parameter", .. states.Select(s => s.Key)],
                names.Select((name, i) => (string[])[name, .. states.Select(s => s.Values[i].Text(4))]),
                "Elasticities of the endemic state."
            );
        }

        Findings.Figure("endemic-elasticities", "Elasticities of the endemic state.", () =>
            new GridChart([
                .. states
                    .Take(12)
                    .Select(s => new BarChart(
                        new($"Elasticity of {s.Key}"),
                        [
                            .. names
                                .Zip(s.Values, (name, v) => v.Mark(name))
                                .OrderByDescending(mark => Math.Abs(mark.Value))
                                .Take(10),
                        ]
                    )),
            ])
        );
    }

    private IEnumerable<string> Notes()
    {
        var growth = survey.Typical.DiseaseFree.Growth;
        return new[]
        {
            survey.Review.Agreement == R0Agreement.Agrees
                ? $"A simulation agrees: with new infections divided by {R0Name}, a small seed neither grows nor shrinks."
                : null,
            growth > 0
                ? $"The population grows at the rate {Numerals.Of(growth)}, so {R0Name} and the equilibria are for its proportions."
                : null,
            growth < 0
                ? $"The population shrinks at the rate {Numerals.Of(-growth)}. {R0Name} is for head counts, and the equilibria are proportions."
                : null,
            growth == 0 && survey.Typical.Endemic?.Growth is not (null or 0)
                ? "The infection makes the population shrink or grow, so the endemic equilibrium is in proportions."
                : null,
            survey.FromDraws
                ? $"{R0Name} and its components use all draws. The rest uses {survey.Points.Count}, evenly spaced."
                : null,
            survey.Undefined > 0 ? $"{survey.Undefined} of those draws have no {R0Name}, and are left out." : null,
        }.OfType<string>();
    }

    private void Record(string key, IEnumerable<(string Name, Estimated Value)>? values)
    {
        Findings.Json[key] = values is null
            ? null
            : JsonText.Map(values.Select(v => (v.Name, JsonText.Number(v.Value.Median))));
        intervals[key] = values is null
            ? null
            : JsonText.Map(values.Select(v => (v.Name, (JsonNode?)v.Value.Interval())));
    }
}
