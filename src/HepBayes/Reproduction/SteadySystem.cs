using HepBayes.Language;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>Equations whose steady state is wanted, and where to start looking. Expressions keep the model's parameters as symbols.</summary>
internal sealed class SteadySystem
{
    private SteadySystem(Model model, IReadOnlyList<Parameter> inputs, Expr[] states, Func<Expr, Expr> rate, Func<Expr, Expr> start)
    {
        (States, Rates, Starts) = (states, [.. states.Select(rate)], [.. states.Select(start)]);
        var slopes = Rates.Jacobian(States);
        IsLinear = !Array.Exists(slopes, slope => slope.Has(Uses.State));

        Expr[] arguments = [.. inputs.Select(p => p.Symbol), Expr.Time];
        ArgumentCount = arguments.Length;
        Start = CompiledFunction.Narrow(arguments, model.Expand(Starts, inputs));
        RatesAndSlopes = new([.. arguments, .. States], model.Expand([.. Rates, .. slopes], inputs));
    }

    public Expr[] States { get; }

    public Expr[] Rates { get; }

    public Expr[] Starts { get; }

    /// <summary>Positions of states that must not all be zero. Empty for a disease-free system.</summary>
    public int[] Infected { get; private init; } = [];

    public bool IsLinear { get; }

    /// <summary>The inputs and the time.</summary>
    public int ArgumentCount { get; }

    public CompiledFunction Start { get; }

    public SparseFunction RatesAndSlopes { get; }

    /// <summary>The uninfected states when no one is infected, cut down to those that some expressions need.</summary>
    public static SteadySystem DiseaseFree(Model model, Linearisation linear, IReadOnlyList<Parameter> inputs, IEnumerable<Expr> needs)
    {
        var rateOf = linear.Rates.Keys.Zip(linear.WithoutInfection(linear.Rates.Values).Substitute(model.DiseaseFree)).ToDictionary();
        var needed = Dependencies.Closure(
            linear.WithoutInfection(needs).Substitute(model.DiseaseFree).Find(Op.State),
            state => rateOf[state].Find(Op.State)
        );
        var healthy = HealthyStart.Of(model, linear);
        return new(
            model,
            inputs,
            [.. model.States.Select(s => s.Symbol).Where(needed.Contains)],
            state => rateOf[state],
            state => healthy[state]
        );
    }

    /// <summary>The whole model, less its counters, with some infection present.</summary>
    public static SteadySystem Endemic(Model model, Linearisation linear, IReadOnlyList<Parameter> inputs)
    {
        var (states, initial) = (Settling(model, linear), model.States.ToDictionary(s => s.Symbol, s => s.Initial));
        return new(model, inputs, states, state => linear.Rates[state], state => initial[state])
        {
            Infected = [.. linear.Infected.Select(state => Array.IndexOf(states, state))],
        };
    }

    /// <summary>The states that can settle. A counter, such as deaths so far, affects nothing and only grows.</summary>
    public static Expr[] Settling(Model model, Linearisation linear)
    {
        var uses = linear.Rates.ToDictionary(pair => pair.Key, pair => pair.Value.Find(Op.State));
        var settling = Dependencies.Closure(
            linear.Infected.Concat(uses.Keys.Where(state => uses[state].Contains(state))),
            state => uses[state]
        );
        return [.. model.States.Select(s => s.Symbol).Where(settling.Contains)];
    }
}
