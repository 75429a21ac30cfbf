using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Decisions;

/// <summary>A parameter that is set, from some time on, to whatever value in a range just meets a target.</summary>
/// <param name="Cells">The parameter, or all its cells if it has groups.</param>
internal sealed record Lever(
    string Name,
    IReadOnlyList<Parameter> Cells,
    double Low,
    double High,
    double From,
    Target Target
)
{
    /// <summary>The value being tried, as an input of the solver. No model can declare its name.</summary>
    public static Parameter Value { get; } = new("the value solved for", 0, "", Setting.Solve.Place);

    /// <param name="range"><c>name=low:high</c>.</param>
    /// <param name="from">Null for the end of the data, or the start if there are none.</param>
    public static Lever Parse(StudyDefinition study, string range, Target target, double? from)
    {
        var model = study.Model;
        var name = range.Split('=')[0].Trim();
        var cells = ParameterValues.Named(model, name, Setting.Solve);
        var ends = ParameterValues.ParseRange(model, cells[0].Name + range.TrimStart()[name.Length..], Setting.Solve);
        if (cells[0].IsInitial)
        {
            throw new InputException(
                ErrorCode.Misplaced,
                Setting.Solve.Place,
                $"{name} is an initial condition, which cannot change from some time on.",
                "Solve for a rate instead."
            );
        }

        var begin = from ?? study.LastTime ?? model.Start;
        return begin < target.By
            ? new(name, cells, ends.Values[0], ends.Values[1], begin, target)
            : throw new InputException(
                ErrorCode.EndTooEarly,
                Setting.From.Place,
                $"A change from {study.Timeline.Label(begin)} comes too late for {target.Name}, "
                    + $"which is due at {study.Timeline.Label(target.By)}.",
                $"Give an earlier time with {Setting.From}. By default it is the end of the data."
            );
    }

    /// <summary>Whether nothing is left of a scenario once this is set.</summary>
    public bool Overrules(Scenario scenario) =>
        scenario.From >= From && !scenario.Changes.Keys.Except(Cells.Select(cell => cell.Symbol)).Any();

    /// <summary>
    /// This change together with a scenario's, or alone. From its time on it overrules what the scenario does to the
    /// same parameter, and all that is derived from that follows.
    /// </summary>
    /// <param name="inputs">The solver's, which include <see cref="Value"/>.</param>
    public Scenario With(Scenario? scenario, Model model, IReadOnlyList<Parameter> inputs)
    {
        var alone = new Scenario(Name, From, Cells.ToDictionary(cell => cell.Symbol, _ => Value.Symbol), Value.Place);
        var both = scenario is null ? alone : Combine(alone, scenario, model, inputs);
        var timings = model
            .Expand(
                model.States.Select(state => state.Rate).Concat(model.Pulses.Select(pulse => pulse.Rate)),
                inputs,
                both
            )
            .Nodes()
            .SelectMany(e =>
                e.Op == Op.Impulse ? e.Operands
                : e.Op == Op.Lag ? [e.B]
                : []
            );
        return timings.Any(time => time.Has(Uses.Time))
            ? throw new InputException(
                ErrorCode.Misplaced,
                Setting.Solve.Place,
                $"Solving for {Name} would change a delay, or the times of a pulse in two stages.",
                $"Solve for a rate, or give {Setting.From} the time at which the scenario begins."
            )
            : both;
    }

    private static Scenario Combine(Scenario lever, Scenario scenario, Model model, IReadOnlyList<Parameter> inputs)
    {
        var ordered = model.InDependencyOrder();
        var symbols = ordered.Select(p => p.Symbol).ToList();
        var before = symbols.Zip(model.Expand(symbols, inputs, lever)).ToDictionary();
        var given = inputs.Select(p => p.Symbol).ToHashSet();
        var after = new Dictionary<Expr, Expr>();
        foreach (var p in ordered)
        {
            var value =
                scenario.Changes.TryGetValue(p.Symbol, out var change) ? change.Rewrite(before.GetValueOrDefault)
                : p.IsInitial || given.Contains(p.Symbol) ? before[p.Symbol]
                : p.Default.Rewrite(after.GetValueOrDefault);
            after[p.Symbol] = lever.Changes.ContainsKey(p.Symbol)
                ? Expr.If(Expr.Time >= lever.From, Value.Symbol, value)
                : value;
        }

        return scenario with
        {
            From = Math.Min(lever.From, scenario.From),
            Changes = symbols.ToDictionary(p => p, p => Expr.If(Expr.Time >= scenario.From, after[p], before[p])),
        };
    }
}
