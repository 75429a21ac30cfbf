using System.Text.Json.Nodes;
using HepBayes.Analysis.Thresholds;
using HepBayes.Language;
using HepBayes.Reporting.Charts;
using HepBayes.Runs;
using HepBayes.Runs.Exports;

namespace HepBayes.Reporting.Views;

/// <summary>What <c>r0</c> says: R0 and its components, their formulas, the equilibria, and what moves them.</summary>
internal sealed class R0View
{
    private const int BarsDrawn = 24,
        RootsShown = 8;

    private readonly R0Survey survey;
    private readonly JsonObject intervals = [];

    public R0View(StudyDefinition study, R0Survey survey, string id = "r0")
    {
        this.survey = survey;
        Findings = new(
            id,
            $"{survey.Names[0]} of {study.Name}" + (survey.FromDraws ? ": posterior medians and 95% intervals" : " at its default values")
        );
        var r0 = survey.Names.Select((name, i) => (name, Estimated.Of(survey.R0.Select(draw => draw[i])))).ToList();
        Findings.Json["R0"] = JsonText.Number(r0[0].Item2.Median);
        intervals["R0"] = r0[0].Item2.Interval();
        Record("components", r0.Skip(1));
        Findings.Table(
            ["", "Value", "Share"],
            r0.Select(
                (row, i) =>
                    new[]
                    {
                        row.name,
                        row.Item2.Text(7),
                        i == 0 ? "" : Numerals.Percent(survey.R0.Average(draw => draw[0] == 0 ? 0 : draw[i] / draw[0])),
                    }
            )
        );
        var notes = Notes(study).ToList();
        notes.ForEach(Findings.Say);
        Findings.Json["notes"] = JsonText.Array(notes);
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
            Findings.Say($"{report.Name} = {report.Value.Text(7)}" + (report.Description.Length > 0 ? $". {report.Description}." : ""))
        );
    }

    public void AddFormulas(bool asLatex)
    {
        var formulas = survey.Formulas;
        Findings.Json["formulas"] = JsonText.Map(
            formulas.Select(f =>
                (f.Name, (JsonNode?)new JsonObject { ["text"] = f.Value.ToString(), ["latex"] = LatexFormula.Of(f.Value) })
            )
        );
        if (formulas.Count == 0)
        {
            Findings.Say($"{R0Name} has no closed form short enough to read.");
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

    public void AddEquilibria()
    {
        var endemic = survey.Points.Where(point => point.Endemic is not null).Select(point => point.Endemic!).ToList();
        var free = States(survey.Points.Select(point => point.DiseaseFree).ToList());
        var lasting = States(endemic);
        Record("disease_free", free);
        Record("endemic", endemic.Count == 0 ? null : lasting);
        string Cell(List<(string Name, Estimated Value)> states, string name) =>
            states.Find(state => state.Name == name).Value?.Text() ?? Numerals.Missing;
        Findings.Table(
            ["State", "Disease-free", "Endemic"],
            survey.Model.States.Select(s => new[] { s.Name, Cell(free, s.Name), Cell(lasting, s.Name) })
        );

        var stability = Findings.Json["stability"] = new JsonObject();
        stability["disease_free"] = Describe(
            "disease-free",
            survey.Points.Select(point => point.DiseaseFree).ToList(),
            survey.Typical.DiseaseFree
        );
        stability["endemic"] = endemic.Count == 0 ? null : Describe("endemic", endemic, survey.Typical.Endemic ?? endemic[0]);
        if (endemic.Count < survey.Points.Count)
        {
            Findings.Say(
                endemic.Count == 0
                    ? "No endemic equilibrium was found."
                    : $"An endemic equilibrium exists for {Numerals.Percent((double)endemic.Count / survey.Points.Count)} of draws, and its figures are for those."
            );
        }

        (string Label, Equilibrium? At)[] sets = [("Disease-free", survey.Typical.DiseaseFree), ("Endemic", survey.Typical.Endemic)];
        Findings.Figure(
            "eigenvalues",
            "Growth rates of small disturbances" + (survey.FromDraws ? $", for the draw with the median {R0Name}." : "."),
            () =>
                Eigenvalues([
                    .. sets.Where(set => set.At?.Spectrum is not null).Select(set => new EigenvalueSet(set.Label, set.At!.Spectrum!.Roots)),
                ])
        );
    }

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
        Findings.Figure(
            "elasticities",
            $"Elasticities of {R0Name}.",
            () =>
                new BarChart(
                    new($"Elasticity of {R0Name}"),
                    [.. rows.Where(row => row.Value.Median != 0).Take(BarsDrawn).Select(row => row.Value.Mark(row.Name))]
                )
        );
        AddEndemicElasticities([.. rows.Select(row => (row.At, row.Name))], ofEndemicState);
    }

    /// <summary>The roots that decide stability may be a thousand times smaller than the rest, and then get a panel of their own.</summary>
    private static Chart Eigenvalues(EigenvalueSet[] sets)
    {
        var near = 10 * sets.SelectMany(set => set.Values.Take(1)).Select(root => root.Magnitude).DefaultIfEmpty().Max();
        EigenvalueSet[] slow = [.. sets.Select(set => set with { Values = [.. set.Values.Where(root => root.Magnitude <= near)] })];
        return slow.Sum(set => set.Values.Count) == sets.Sum(set => set.Values.Count)
            ? new EigenvalueChart(sets)
            : new GridChart([new EigenvalueChart(sets) { Title = "All" }, new EigenvalueChart(slow) { Title = "Near zero" }], 2);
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

    private static List<(string Name, Estimated Value)> States(List<Equilibrium> equilibria) =>
        [
            .. equilibria
                .SelectMany(e => e.States)
                .GroupBy(state => state.Key, state => state.Value)
                .Select(state => (state.Key, Estimated.Of(state))),
        ];

    private void AddEndemicElasticities(List<(int At, string Name)> parameters, bool asTable)
    {
        var states = survey
            .Points.SelectMany(point => point.EndemicElasticities)
            .GroupBy(state => state.Key, state => state.Value)
            .Select(state => (state.Key, Values: parameters.ConvertAll(p => Estimated.Of(state.Select(row => row[p.At])))))
            .ToList();
        var names = parameters.ConvertAll(p => p.Name);
        Findings.Json["endemic_elasticities"] =
            states.Count == 0
                ? null
                : JsonText.Map(states.Select(s => (s.Key, (JsonNode?)JsonText.Map(names, s.Values.Select(v => v.Median)))));
        intervals["endemic_elasticities"] = JsonText.Map(
            states.Select(s => (s.Key, (JsonNode?)JsonText.Map(names.Zip(s.Values, (name, v) => (name, (JsonNode?)v.Interval())))))
        );
        if (states.Count == 0)
        {
            return;
        }

        Findings.Csv(
            "endemic-elasticities",
            ["state", "parameter", "elasticity", "lower", "upper"],
            states.SelectMany(s => names.Zip(s.Values, (name, v) => new CsvCell[] { s.Key, name, v.Median, v.Lower, v.Upper }))
        );
        if (asTable)
        {
            Findings.Table(
                ["Parameter", .. states.Select(s => s.Key)],
                names.Select((name, i) => (string[])[name, .. states.Select(s => s.Values[i].Text(4))]),
                "Elasticities of the endemic state."
            );
        }

        Findings.Figure(
            "endemic-elasticities",
            "Elasticities of the endemic state.",
            () =>
                new GridChart([
                    .. states
                        .Take(12)
                        .Select(s => new BarChart(
                            new($"Elasticity of {s.Key}"),
                            [.. names.Zip(s.Values, (name, v) => v.Mark(name)).OrderByDescending(mark => Math.Abs(mark.Value)).Take(10)]
                        )),
                ])
        );
    }

    private JsonObject? Describe(string which, List<Equilibrium> all, Equilibrium typical)
    {
        if (typical.Spectrum is not { } spectrum)
        {
            return null;
        }

        var stable = all.Average(e => e.Spectrum?.IsStable == true ? 1.0 : 0);
        var verdict =
            stable == 1 ? "is locally stable"
            : stable == 0 ? "is unstable"
            : $"is locally stable for {Numerals.Percent(stable)} of draws";
        var roots = spectrum
            .Roots.Where(root => root.Imaginary >= 0)
            .Take(RootsShown)
            .Select(root =>
                Numerals.Of(root.Real, 4) + (root.Imaginary > 1e-9 * root.Magnitude ? $" ± {Numerals.Of(root.Imaginary, 4)}i" : "")
            );
        var rightmost = Estimated.Of(all.Select(e => e.Spectrum?.Rightmost ?? double.NaN));
        Findings.Say(
            $"The {which} equilibrium {verdict}{(spectrum.Neutral > 0 ? $", apart from {spectrum.Neutral} neutral direction(s) such as a conserved total" : "")}. "
                + (
                    survey.FromDraws
                        ? $"Its largest growth rate is {rightmost.Text()}."
                        : $"{(survey.HasDelays ? "The rightmost roots of its characteristic equation" : "Its eigenvalues, rightmost first")}: {string.Join(", ", roots)}."
                )
        );
        return new()
        {
            ["stable"] = stable >= 0.5,
            ["share_stable"] = stable,
            ["rightmost"] = JsonText.Number(rightmost.Median),
            ["neutral"] = spectrum.Neutral,
            ["eigenvalues"] = JsonText.Array(spectrum.Roots.Select(root => (JsonNode?)JsonText.Array([root.Real, root.Imaginary]))),
        };
    }

    private IEnumerable<string> Notes(StudyDefinition study)
    {
        var growth = survey.Typical.DiseaseFree.Growth;
        return new[]
        {
            survey.DependsOnTime
                ? $"Some rates depend on t. {R0Name} is for the rates at the start, {study.Timeline.Label(study.Model.Start)}."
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
            growth != 0 && survey.HasDelays ? "The change in the population's size during a delay is not allowed for." : null,
            survey.FromDraws ? $"{R0Name} and its components use all draws. The rest uses {survey.Points.Count}, evenly spaced." : null,
            survey.Undefined > 0 ? $"{survey.Undefined} of those draws have no {R0Name}, and are left out." : null,
        }.OfType<string>();
    }

    private void Record(string key, IEnumerable<(string Name, Estimated Value)>? values)
    {
        Findings.Json[key] = values is null ? null : JsonText.Map(values.Select(v => (v.Name, JsonText.Number(v.Value.Median))));
        intervals[key] = values is null ? null : JsonText.Map(values.Select(v => (v.Name, (JsonNode?)v.Value.Interval())));
    }
}
