using System.Text.Json.Nodes;
using HepBayes.Analysis;
using HepBayes.Analysis.Thresholds;
using HepBayes.Exports;
using HepBayes.Formats;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Reporting.Charts;
using HepBayes.Reproduction;

namespace HepBayes.Reporting.Views;

/// <summary>What <c>r0</c> says: R0 and its components, their formulas, the equilibria, and what moves them.</summary>
internal sealed class R0View
{
    private const int BarsDrawn = 24;

    private readonly R0OverDraws analysis;
    private readonly JsonObject intervals = [];

    public R0View(StudyDefinition study, R0OverDraws analysis, string id = "r0")
    {
        this.analysis = analysis;
        Findings = new(
            id,
            $"{analysis.Names[0]} of {study.Name}"
                + (analysis.FromDraws ? ": posterior medians and 95% intervals" : " at its default values")
        );
        AddValues();
        var warnings = study
            .Warnings.Union(analysis.Review.Remarks.Where(remark => remark.IsWarning).Select(remark => remark.Text))
            .ToList();
        var notes = analysis.Review.Remarks.Select(remark => remark.Text).Concat(Notes()).ToList();
        warnings.ForEach(Findings.Warn);
        notes.Except(warnings).ToList().ForEach(Findings.Say);
        Findings.Json["notes"] = JsonText.Array(notes);
        Findings.Json["warnings"] = JsonText.Array(warnings);
        Findings.Json["simulation_agrees"] =
            analysis.Review.Agreement == R0Agreement.Unsolved ? null : analysis.Review.Agreement == R0Agreement.Agrees;
        if (analysis.FromDraws)
        {
            Findings.Json["intervals"] = intervals;
        }
    }

    public Findings Findings { get; }

    private string R0Name => analysis.Names[0];

    public void AddReports(IReadOnlyList<Report> reports)
    {
        var values = reports
            .DistinctBy(report => report.Name)
            .Select(report => (report.Name, report.Description, Value: analysis.Evaluate(report.Value)))
            .ToList();
        Record("reports", values.Select(report => (report.Name, report.Value)));
        foreach (var cells in Folding.ByArray(values, report => report.Name))
        {
            var said = Wording.List(cells.Select(cell => $"{cell.Name} = {cell.Value.Text(7)}"), Folding.MaxCells);
            Findings.Say(said + (cells[0].Description.Length > 0 ? $". {cells[0].Description}." : ""));
        }
    }

    public void AddFormulas(bool asLatex)
    {
        var formulas = analysis.Formulas;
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
                analysis.IsPeriodic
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

    public void AddGroups() => R0ByGroupView.Add(Findings, analysis);

    public void AddEquilibria() => new EquilibriaView(analysis, Findings, Record).Add();

    public void AddElasticities(R0Effects effects, bool ofEndemicState)
    {
        var rows = effects.Parameters;
        Record("elasticities", rows.Select(row => (row.Name, row.Elasticity)).Concat(effects.Cells));
        Record("thresholds", rows.Where(row => row.Threshold is not null).Select(row => (row.Name, row.Threshold!)));
        Findings.Table(
            ["Parameter", "Value", "Elasticity", $"To cut {R0Name} by 1%", $"{R0Name} = 1 at"],
            rows.Select(row =>
                new[]
                {
                    row.Name,
                    row.Value?.Text(4) ?? "all cells",
                    row.Elasticity.Text(5),
                    Change(row),
                    Threshold(row.Threshold),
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
                    row.Elasticity.Median,
                    row.Elasticity.Lower,
                    row.Elasticity.Upper,
                    row.ChangeToCut,
                    row.Threshold?.Median,
                }
            )
        );
        Findings.Figure("elasticities", $"Elasticities of {R0Name}.", () =>
            new BarChart(
                new($"Elasticity of {R0Name}"),
                [
                    .. rows.Where(row => row.Elasticity.Median != 0)
                        .Take(BarsDrawn)
                        .Select(row => row.Elasticity.Mark(row.Name)),
                ]
            )
        );
        AddEndemicElasticities(effects, ofEndemicState);
    }

    private static string Change(ParameterEffect effect) =>
        effect.IsNegligible
            ? Numerals.Missing
            : $"{(effect.ChangeToCut > 0 ? "+" : "")}{Numerals.Of(effect.ChangeToCut)}%";

    private static string Threshold(Estimated? value) =>
        value?.Defined switch
        {
            null => "not sought",
            0 => Numerals.Missing,
            1 => value.Text(5),
            _ => $"{value.Text(5)} in {Numerals.Percent(value.Defined)}",
        };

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
        var numbers = analysis.Numbers;
        foreach (var number in numbers.OfKind(QuantityKind.R0AtStart).Prepend(numbers.R0))
        {
            var key = number.Kind == QuantityKind.R0 ? "R0" : "R0_start";
            Findings.Json[key] = JsonText.Number(number.Value.Median);
            intervals[key] = number.Value.Interval();
        }

        Record("components", numbers.Components.Select(number => (number.Name, number.Value)));
        Record("strains", numbers.OfKind(QuantityKind.StrainR0).Select(number => (number.Name, number.Value)));
        Findings.Table(
            ["", "Value", "Share"],
            numbers.All.Select(n => new[] { n.Name, n.Value.Text(7), n.IsComponent ? Numerals.Percent(n.Share) : "" })
        );
    }

    private void AddEndemicElasticities(R0Effects effects, bool asTable)
    {
        var states = effects.Endemic;
        var names = effects.Parameters.Select(p => p.Name).ToList();
        Findings.Json["endemic_elasticities"] =
            states.Count == 0
                ? null
                : JsonText.Map(
                    states.Select(s => (s.State, (JsonNode?)JsonText.Map(names, s.Elasticities.Select(v => v.Median))))
                );
        intervals["endemic_elasticities"] = JsonText.Map(
            states.Select(s =>
                (
                    s.State,
                    (JsonNode?)JsonText.Map(names.Zip(s.Elasticities, (name, v) => (name, (JsonNode?)v.Interval())))
                )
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
                names.Zip(s.Elasticities, (name, v) => new CsvCell[] { s.State, name, v.Median, v.Lower, v.Upper })
            )
        );
        if (asTable)
        {
            Findings.Table(
                ["Parameter", .. states.Select(s => s.State)],
                names.Select((name, i) => (string[])[name, .. states.Select(s => s.Elasticities[i].Text(4))]),
                "Elasticities of the endemic state."
            );
        }

        Findings.Figure("endemic-elasticities", "Elasticities of the endemic state.", () =>
            new GridChart([
                .. states
                    .Take(12)
                    .Select(s => new BarChart(
                        new($"Elasticity of {s.State}"),
                        [
                            .. names
                                .Zip(s.Elasticities, (name, v) => v.Mark(name))
                                .OrderByDescending(mark => Math.Abs(mark.Value))
                                .Take(10),
                        ]
                    )),
            ])
        );
    }

    private IEnumerable<string> Notes()
    {
        var growth = analysis.Typical.DiseaseFree.Growth;
        return new[]
        {
            analysis.Review.Agreement == R0Agreement.Agrees
                ? $"A simulation agrees: with new infections divided by {R0Name}, "
                    + "a small seed neither grows nor shrinks."
                : null,
            growth > 0
                ? $"The population grows at the rate {Numerals.Of(growth)}, "
                    + $"so {R0Name} and the equilibria are for its proportions."
                : null,
            growth < 0
                ? $"The population shrinks at the rate {Numerals.Of(-growth)}. "
                    + $"{R0Name} is for head counts, and the equilibria are proportions."
                : null,
            growth == 0 && analysis.Typical.Endemic?.Growth is not (null or 0)
                ? "The infection makes the population shrink or grow, so the endemic equilibrium is in proportions."
                : null,
            analysis.FromDraws
                ? $"{R0Name}, its components and the parameters use all draws. "
                    + $"The rest uses {analysis.Points.Count}, evenly spaced."
                : null,
            analysis.Undefined > 0 ? $"{analysis.Undefined} of those draws have no {R0Name}, and are left out." : null,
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
