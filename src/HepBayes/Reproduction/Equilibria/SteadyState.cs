using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>A steady state that was found, with the values that it is for.</summary>
/// <param name="Values">The system's states, at the size of the starting population if it grows or shrinks.</param>
/// <param name="Given">The value of every parameter and of the time.</param>
internal sealed record SteadyState(
    SteadySystem System,
    double[] Values,
    double Growth,
    bool InProportions,
    IReadOnlyDictionary<Expr, double> Given
)
{
    /// <summary>A population that grows or shrinks has no size to report, so it is given in proportions.</summary>
    public double Unit { get; } = Growth == 0 ? 1 : System.SizeOf(Values);

    public static SteadyState Of(SteadySolver solver, IReadOnlyDictionary<Expr, double> given) =>
        new(solver.System, solver.State.ToArray(), solver.Growth, solver.InProportions, given);

    /// <summary>
    /// The value of a parameter, the time, or a state now or in the past. A state outside the system is zero.
    /// </summary>
    public double Symbol(Expr symbol) =>
        symbol.Op switch
        {
            Op.State => System.Positions.TryGetValue(symbol, out var i) ? Values[i] : 0,
            Op.Lag => Symbol(symbol.A) * Math.Exp(-Growth * symbol.B.Evaluate(Symbol)),
            _ when symbol == Symbols.Growth => Growth,
            _ when symbol == SteadySystem.Exposure => 1,
            _ => Given[symbol == Symbols.Season ? Expr.Time : symbol],
        };
}
