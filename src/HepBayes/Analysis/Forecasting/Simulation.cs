using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving;
using static System.FormattableString;

namespace HepBayes.Analysis.Forecasting;

internal sealed record SimulationSettings(double End)
{
    public double? Every { get; init; }

    /// <summary>Columns after the states.</summary>
    public IReadOnlyList<Output> Extra { get; init; } = [];

    /// <summary>Null is the baseline.</summary>
    public IReadOnlyList<Scenario?> Scenarios { get; init; } = [null];

    public ParameterValues? Family { get; init; }
}

/// <param name="Value">The varied parameter's value; NaN if none is varied.</param>
/// <param name="Columns">For each output, its value at every time.</param>
internal sealed record Solution(Scenario? Scenario, double Value, double[][] Columns);

/// <summary>
/// The model solved at its default values: once, or for each scenario and each value of one parameter.
/// </summary>
/// <param name="Outputs">The states, then the extra expressions.</param>
internal sealed record Simulation(
    StudyDefinition Study,
    SimulationSettings Settings,
    double[] Times,
    IReadOnlyList<Output> Outputs,
    IReadOnlyList<Solution> Solutions,
    IReadOnlyList<string> Warnings
)
{
    private const int DefaultSteps = 200;

    public static Simulation Run(StudyDefinition study, SimulationSettings settings)
    {
        var model = study.Model;
        Output[] outputs = [.. Output.States(model).Concat(settings.Extra).DistinctBy(output => output.Name)];
        if (outputs.Length == 0)
        {
            throw new InputException(
                ErrorCode.NothingToAnalyse,
                model.Place,
                "The model has no states to simulate.",
                "Declare one with a line such as: state S = 990. "
                    + $"Or give an expression of t with {Setting.Expressions}."
            );
        }

        var rows = TimeGrid.Of(study, settings.End, settings.Every, DefaultSteps);
        var values = settings.Family?.Values ?? [double.NaN];
        var size = (long)rows.Length * outputs.Length;
        if (size > ModelLimits.StoredStates || size * values.Length * settings.Scenarios.Count > Ensemble.MaxValues)
        {
            throw new InputException(
                ErrorCode.TooMuchOutput,
                Setting.Every.Place,
                $"{rows.Length} rows of {outputs.Length} columns are too many: "
                    + $"the limits are {ModelLimits.StoredStates} numbers in one "
                    + $"solution and {Ensemble.MaxValues} in all.",
                $"Give a longer step with {Setting.Every}, an earlier {Setting.End}, or fewer curves."
            );
        }

        var faults = Faults(study, settings, values);
        var solutions = settings.Scenarios.SelectMany(scenario =>
        {
            var simulator = new Simulator(
                model,
                settings.Family is { } family ? [family.Parameter] : [],
                [new([.. outputs.Select(output => output.Value)], rows)],
                SolverOptions.Tight with
                {
                    Scenario = scenario,
                }
            );
            return values.Select(value =>
            {
                var solved = Solve(simulator, settings.Family?.Parameter, value, faults);
                return new Solution(
                    scenario,
                    value,
                    [.. outputs.Select((_, i) => Ensemble.Column(solved, outputs.Length, i))]
                );
            });
        });
        string[] warnings = [.. study.Warnings, .. settings.Extra.SelectMany(output => output.Warnings), .. faults];
        return new(study, settings, [.. rows.Select(row => row.At)], outputs, [.. solutions], warnings);
    }

    private static List<string> Faults(StudyDefinition study, SimulationSettings settings, double[] values)
    {
        var (varied, faults) = (settings.Family?.Parameter, new List<string>());
        foreach (var scenario in settings.Scenarios)
        {
            var watch = new StateWatch(study.Model, varied is null ? [] : [varied], settings.End, scenario);
            foreach (var fault in watch.Find(values, values.Length))
            {
                var among = varied is null ? "" : $"for {fault.Solutions} of {values.Length} values of {varied.Name}";
                faults.Add(
                    fault.Describe(study, scenario is null ? among : $"under {scenario.Name} {among}".TrimEnd())
                );
            }
        }

        return faults;
    }

    /// <param name="faults">What the states do wrong, which is the likeliest cause if the solve fails.</param>
    private static double[] Solve(Simulator simulator, Parameter? varied, double value, List<string> faults)
    {
        try
        {
            return varied is null ? simulator.SolveOne() : simulator.SolveOne(value);
        }
        catch (InputException failure)
        {
            var with = varied is null ? "" : Invariant($"With {varied.Name} = {value}: ");
            throw new InputException([
                .. failure.Problems.Select(p =>
                    p with
                    {
                        Message = string.Join(' ', [with + p.Message, .. faults.Take(1)]),
                    }
                ),
            ]);
        }
    }
}
