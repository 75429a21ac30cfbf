using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>Solutions as one long table, as JSON and as curves.</summary>
internal sealed class SimulationView(Simulation simulation)
{
    private const int MaxCurves = 12;

    private readonly ParameterValues? family = simulation.Settings.Family;
    private readonly bool namesScenarios = simulation.Settings.Scenarios.Count > 1;

    public IReadOnlyList<string> Warnings => simulation.Warnings;

    /// <summary>The time and the outputs; then, in a family, the columns that tell its solutions apart.</summary>
    public IEnumerable<string> Header =>
        [
            "time",
            .. simulation.Outputs.Select(output => output.Name),
            .. family is null ? [] : new[] { family.Parameter.OutputName },
            .. namesScenarios ? new[] { "scenario" } : [],
        ];

    public IEnumerable<CsvCell[]> Rows =>
        simulation.Solutions.SelectMany(solution =>
        {
            CsvCell[] keys =
            [
                .. family is null ? [] : new CsvCell[] { solution.Value },
                .. namesScenarios ? new CsvCell[] { ScenarioOf(solution) } : [],
            ];
            return simulation.Times.Select(
                (time, i) => (CsvCell[])[time, .. solution.Columns.Select(column => column[i]), .. keys]
            );
        });

    public Findings Findings()
    {
        var findings = new Findings("simulate", $"Simulation of {simulation.Study.Name}");
        findings.Json["time"] = JsonText.Array(simulation.Times);
        findings.Json["solutions"] = JsonText.Array(
            simulation.Solutions.Select(solution => new JsonObject
            {
                ["scenario"] = ScenarioOf(solution),
                ["set"] = JsonText.Map(family is null ? [] : [family.Parameter.OutputName], [solution.Value]),
                ["values"] = JsonText.Map(
                    simulation.Outputs.Zip(solution.Columns, (output, column) =>
                        (output.Name, (JsonNode?)JsonText.Array(column))
                    )
                ),
            })
        );
        findings.Json["warnings"] = JsonText.Array(simulation.Warnings);
        simulation.Warnings.ToList().ForEach(findings.Warn);
        findings.Csv("simulate", Header, Rows);
        AddFigures(findings);
        return findings;
    }

    /// <summary>
    /// A state with groups is drawn as its total, and in one solution also cell by cell if they are few.
    /// </summary>
    private void AddFigures(Findings findings)
    {
        var (model, asked) = (simulation.Study.Model, simulation.Settings.Extra);
        var positions = simulation.Outputs.Index().ToDictionary(output => output.Item.Name, output => output.Index);
        var states = Folding.ByArray(model.States.Select(state => state.Name), name => name);
        Output[] outputs = [.. Output.StateTotals(model), .. asked];
        List<int[]> columns =
        [
            .. states.Select(cells => cells.Select(name => positions[name]).ToArray()),
            .. asked.Select(output => new[] { positions[output.Name] }),
        ];
        TimeCharts.AddOutputs(findings, "simulate", outputs, states.Count, asked, i =>
            Chart(outputs[i].Name, columns[i])
        );
        var split = Enumerable.Range(0, states.Count).Where(i => columns[i].Length is > 1 and <= MaxCurves).ToList();
        if (split.Count > 0 && simulation.Solutions is [var only])
        {
            findings.Figure("simulate-cells", $"The states in each cell.{TimeCharts.PanelsNote(split.Count)}", () =>
                TimeCharts.Panels(split.Select(i => ByCell(only, columns[i])))
            );
        }
    }

    private ChartAxis Time => TimeCharts.Axis(simulation.Study, simulation.Times[0], simulation.Times[^1]);

    /// <summary>The sum of some outputs, in each solution.</summary>
    private LineChart Chart(string name, int[] outputs)
    {
        double[] Sum(Solution solution) =>
            [.. simulation.Times.Select((_, row) => outputs.Sum(output => solution.Columns[output][row]))];
        return new(
            Time,
            new(name),
            [.. simulation.Solutions.Select(one => new Curve(Label(one), simulation.Times, Sum(one)))]
        )
        {
            Ordered = family?.Values.Length > 2 && !namesScenarios,
        };
    }

    private LineChart ByCell(Solution solution, int[] outputs)
    {
        CellName NameOf(int output) => CellName.Of(simulation.Outputs[output].Name);
        var curves = outputs.Select(output => new Curve(
            NameOf(output).Label,
            simulation.Times,
            solution.Columns[output]
        ));
        return new(Time, new(NameOf(outputs[0]).Array), [.. curves]) { Ordered = outputs.Length > Folding.MaxCells };
    }

    private string Label(Solution solution) =>
        string.Join(
            ", ",
            new[]
            {
                namesScenarios || solution.Scenario is not null ? ScenarioOf(solution) : null,
                family is null ? null : $"{family.Parameter.Name} = {TickChooser.Label(solution.Value)}",
            }.OfType<string>()
        );

    private string ScenarioOf(Solution solution) => solution.Scenario?.Name ?? Scenarios.BaselineName(simulation.Study);
}
