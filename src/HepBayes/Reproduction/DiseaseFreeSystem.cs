using HepBayes.Language;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>The equations that uninfected states obey when no one is infected, cut down to those that some expressions need.</summary>
internal sealed class DiseaseFreeSystem
{
    /// <param name="needs">Expressions, with no infection in them, whose states must have a value.</param>
    public DiseaseFreeSystem(Model model, Linearisation linear, IReadOnlyList<Parameter> inputs, IEnumerable<Expr> needs)
    {
        var rateOf = linear.Rates.Keys.Zip(linear.WithoutInfection(linear.Rates.Values).Substitute(model.DiseaseFree)).ToDictionary();
        var needed = Dependencies.Closure(needs.Substitute(model.DiseaseFree).Find(Op.State), state => rateOf[state].Find(Op.State));
        States = [.. model.States.Select(s => s.Symbol).Where(needed.Contains)];
        Rates = [.. States.Select(state => rateOf[state])];
        var slopes = Rates.Jacobian(States);
        IsLinear = !Array.Exists(slopes, slope => slope.Has(Uses.State));

        var healthy = HealthyStart.Of(model, linear);
        Expr[] arguments = [.. inputs.Select(p => p.Symbol), Expr.Time];
        ArgumentCount = arguments.Length;
        Start = CompiledFunction.Narrow(arguments, model.Expand(States.Select(state => healthy[state]), inputs));
        RatesAndSlopes = new([.. arguments, .. States], model.Expand([.. Rates, .. slopes], inputs));
    }

    public Expr[] States { get; }

    /// <summary>With the model's parameters as symbols.</summary>
    public Expr[] Rates { get; }

    public bool IsLinear { get; }

    /// <summary>The inputs and the time.</summary>
    public int ArgumentCount { get; }

    public CompiledFunction Start { get; }

    public SparseFunction RatesAndSlopes { get; }
}
