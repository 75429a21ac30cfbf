using HepBayes.Language;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Steady;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Events;

/// <summary>The rates at the start of a model that starts at equilibrium, compiled. Threads may share it.</summary>
internal sealed class EquilibriumEquations
{
    private readonly Lazy<double[]?> landmark;

    /// <param name="needed">The states that the solve follows.</param>
    public EquilibriumEquations(
        Model model,
        IReadOnlyList<Parameter> inputs,
        IEnumerable<StateVariable> needed,
        SolverOptions options
    )
    {
        var settling = SteadyStart.States(model);
        var states = needed.Where(s => settling.Contains(s.Symbol)).ToList();
        States = [.. states.Select(s => s.Symbol)];
        InputCount = inputs.Count;
        Tolerance = Math.Max(1e-11, 0.01 * options.Tolerance);

        // An intervention that begins at the start acts on the equilibrium that held without it.
        var scenario = options.Scenario?.From < model.Start ? options.Scenario : null;
        var rates = LikeTerms.Collect(
            model
                .Expand(states.Select(s => s.Rate).Unmarked(), inputs, scenario)
                .Undelayed()
                .Rewrite(e => e == Expr.Time ? model.Start : (Expr?)null)
        );
        Expr[] symbols = [.. inputs.Select(p => p.Symbol)];
        Jacobian = SparseJacobian.Of(rates, States);
        Guess = CompiledFunction.Narrow(symbols, model.Expand(states.Select(s => s.Initial), inputs));
        Rates = CompiledFunction.Narrow([.. symbols, .. States], rates);
        Slopes = CompiledFunction.Narrow([.. symbols, .. States], Jacobian.Expressions);
        Kinds = StateKinds.Of(model, States);
        landmark = new(() =>
            inputs.Count == 0 ? null : new EquilibriumSearch(this).Landmark(model.DefaultValues(inputs))
        );
    }

    public Expr[] States { get; }

    public int InputCount { get; }

    /// <summary>The relative error allowed in each state.</summary>
    public double Tolerance { get; }

    public StateKinds Kinds { get; }

    public SparseJacobian Jacobian { get; }

    /// <summary>The initial values as written, from the inputs.</summary>
    public CompiledFunction Guess { get; }

    /// <summary>From the inputs and the states.</summary>
    public CompiledFunction Rates { get; }

    /// <summary>The entries of the Jacobian, from the same.</summary>
    public CompiledFunction Slopes { get; }

    /// <summary>
    /// The way from the initial values to the endemic state at the defaults, or null without one. Every search tries
    /// it first, which is quick and depends on no earlier search.
    /// </summary>
    public double[]? Landmark => landmark.Value;

    /// <summary>The symbol that stands for a state's steady value among a solve's inputs.</summary>
    public static Expr SteadyValue(Expr state) => Expr.Parameter("the steady value of " + state.Name);
}
