using System.Text.Json.Nodes;
using HepBayes.Analysis.Forecasting;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>Solutions as one long table, as JSON and as curves.</summary>
internal sealed class SimulationView(Simulation simulation)
{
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
        TimeCharts.AddOutputs(
            findings,
            "simulate",
            simulation.Outputs,
            simulation.Study.Model.States.Count,
            simulation.Settings.Extra,
            Chart
        );
        return findings;
    }

    private LineChart Chart(int output) =>
        new(
            TimeCharts.Axis(simulation.Study, simulation.Times[0], simulation.Times[^1]),
            new(simulation.Outputs[output].Name),
            [
                .. simulation.Solutions.Select(solution => new Curve(
                    Label(solution),
                    simulation.Times,
                    solution.Columns[output]
                )),
            ]
        )
        {
            Ordered = family?.Values.Length > 2 && !namesScenarios,
        };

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
