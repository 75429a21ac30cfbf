using HepBayes.Symbolic;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Reproduction;

/// <summary>A steady state that was found, with the parameter values and time that it is for.</summary>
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
    public double Unit => Growth == 0 ? 1 : Values.Sum();

    public static SteadyState Of(SteadySystem system, SteadySolver solver, IReadOnlyDictionary<Expr, double> given) =>
        new(system, solver.State.ToArray(), solver.Growth, solver.InProportions, given);

    /// <summary>The value of a parameter, the time or a state. A state outside the system counts as zero.</summary>
    public double Symbol(Expr symbol) =>
        symbol.Op != Op.State ? Given[symbol]
        : Array.IndexOf(System.States, symbol) is >= 0 and var i ? Values[i]
        : 0;

    public Matrix<double> Matrix(IReadOnlyList<Expr> entries, int rows) =>
        Matrix<double>.Build.DenseOfRowMajor(rows, entries.Count / rows, entries.Evaluate(Symbol));
}
