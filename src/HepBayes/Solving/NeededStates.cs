using HepBayes.Language;
using HepBayes.Solving.Events;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving;

/// <summary>The states of a model that some readouts depend on, with their rates and jumps.</summary>
internal sealed class NeededStates
{
    private readonly Model model;
    private readonly IReadOnlyList<Parameter> inputs;
    private readonly double tolerance;
    private readonly Jumps jumps;
    private readonly Expr[] states,
        rates;

    /// <param name="wanted">The readouts' expressions, expanded.</param>
    public NeededStates(Model model, IReadOnlyList<Parameter> inputs, Expr[] wanted, SolverOptions options)
    {
        (this.model, this.inputs, tolerance) = (model, inputs, options.Tolerance);
        var rateOf = model
            .States.Select(s => s.Symbol)
            .Zip(model.Expand(model.States.Select(s => s.Rate).Unmarked(), inputs, options.Scenario))
            .ToDictionary();
        jumps = new(model, amounts => model.Expand(amounts, inputs, options.Scenario));

        using var needed = Walk.Of(wanted.Concat(jumps.Gains(OdeSystem.IntegrandsOf(wanted))));
        for (var at = 0; at < needed.Count; at++)
        {
            if (needed.Nodes[at] is { Op: Op.State } state)
            {
                needed.Add([rateOf[state], jumps.After(state)]);
            }
        }

        Variables = StateOrder.Of([.. model.States.Where(s => needed[s.Symbol] >= 0)]);
        states = [.. Variables.Select(s => s.Symbol)];
        rates = Array.ConvertAll(states, state => rateOf[state]);
    }

    public List<StateVariable> Variables { get; }

    /// <summary>Each state with the expressions that change it.</summary>
    public IEnumerable<Expr[]> Ties => states.Select((state, i) => new[] { state, rates[i], jumps.After(state) });

    /// <param name="wanted">Readouts that need no other states.</param>
    /// <param name="settled">The states that start at equilibrium. Their values become further inputs.</param>
    public OdeSystem SystemFor(Expr[] wanted, double end, Expr[] settled)
    {
        var integrands = OdeSystem.IntegrandsOf(wanted);
        Expr[] allRates = [.. rates, .. Impulses.Between(integrands)];
        Expr[] jumped = [.. states.Select(jumps.After), .. jumps.Gains(integrands)];
        var steady = settled.ToDictionary(state => state, EquilibriumEquations.SteadyValue);
        var written = model.Expand(Variables.Select(s => s.Initial), inputs);
        Expr[] initial = [.. states.Zip(written, (state, value) => steady.GetValueOrDefault(state, value))];

        // Populations in proportions may start with one case in a billion, which a fixed absolute tolerance would
        // drown.
        var smallest = initial.Aggregate(One, (least, value) =>
            Min(least, If(Abs(value) > Equations.NoOne, 1000 * Abs(value), 1))
        );
        return new()
        {
            Start = model.Start,
            End = end,
            Tolerance = tolerance,
            AbsoluteTolerance = 1e-4 * tolerance * smallest,
            Inputs = [.. inputs.Select(p => p.Symbol), .. steady.Values],
            States = states,
            Initial = initial,
            RisenFloors = ErrorFloor.AfterRising(model, Variables, tolerance <= OdeSystem.ExactingTolerance),
            Integrands = integrands,
            Rates = allRates,
            Jumps = jumped,
            Clocks = jumps.ReadBy(jumped),
            Lags = allRates.Concat(wanted).Concat(jumped).Find(Op.Lag),
        };
    }
}
