using HepBayes.Language;
using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>
/// What every compiled part of R0 takes first: the inputs, the time, the season's time and the growth rate.
/// </summary>
/// <param name="Scenario">Takes effect where the time is at or after its own.</param>
internal sealed record ModelArguments(Model Model, IReadOnlyList<Parameter> Inputs, Scenario? Scenario)
{
    private const int MaxStatesToCompile = 300;

    public int TimeAt => Inputs.Count;

    public int SeasonAt => Inputs.Count + 1;

    public int GrowthAt => Inputs.Count + 2;

    public int Count => Inputs.Count + 3;

    /// <summary>These arguments, and then some more.</summary>
    public Expr[] And(params IEnumerable<Expr> more) =>
        [.. Inputs.Select(input => input.Symbol), Expr.Time, Symbols.Season, Symbols.Growth, .. more];

    /// <summary>Expressions in terms of these arguments, with every other parameter at its default.</summary>
    public Expr[] Expand(IEnumerable<Expr> expressions) => Model.Expand(expressions, Inputs, Scenario);

    /// <summary>Some expressions as a function of these arguments and then some more.</summary>
    public SteadyFunction Function(IEnumerable<Expr> more, IEnumerable<Expr> outputs) =>
        new(And(more), Expand(outputs), isLarge: Model.States.Count > MaxStatesToCompile);

    /// <summary>Writes the arguments for a population that does not grow.</summary>
    public void Fill(Span<double> arguments, ReadOnlySpan<double> inputs, double time)
    {
        inputs[..Inputs.Count].CopyTo(arguments);
        arguments[TimeAt] = time;
        arguments[SeasonAt] = time;
        arguments[GrowthAt] = 0;
    }
}
