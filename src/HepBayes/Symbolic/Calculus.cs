using static HepBayes.Symbolic.Expr;

namespace HepBayes.Symbolic;

/// <summary>
/// Symbolic derivatives. A lagged state is a variable of its own, and a condition is piecewise constant.
/// </summary>
internal static class Calculus
{
    public static Expr Derivative(this Expr root, Expr variable) => Jacobian([root], [variable])[0];

    /// <summary>Row by row: the derivative of root i by variable j is at i * variables + j.</summary>
    public static Expr[] Jacobian(this IReadOnlyList<Expr> roots, IReadOnlyList<Expr> variables)
    {
        var result = new Expr[roots.Count * variables.Count];
        Array.Fill(result, Zero);
        foreach (var (row, column, value) in SparseJacobian.Of(roots, variables, usesHubs: false).Slopes)
        {
            result[(row * variables.Count) + column] = value;
        }

        return result;
    }

    /// <summary>The slope of a special function by one of its operands.</summary>
    public static Expr Partial(Expr e, int operand) =>
        e.Op switch
        {
            Op.Tanh => 1 - (e * e),
            Op.Floor => Zero,
            Op.Expit => e * Apply(Op.Expit, -e.A),
            _ => Tails.Slope(e, operand),
        };

    /// <summary>The slope of a node, from the slopes <paramref name="d"/> of its operands.</summary>
    public static Expr Rule(Expr e, Func<Expr, Expr> d) =>
        e.Op switch
        {
            Op.Add => d(e.A) + d(e.B),
            Op.Subtract => d(e.A) - d(e.B),
            Op.Multiply => (d(e.A) * e.B) + (e.A * d(e.B)),
            Op.Divide => (d(e.A) - (e * d(e.B))) / e.B,
            Op.Negate => -d(e.A),
            Op.Power => (e.B * Pow(e.A, e.B - 1) * d(e.A)) + (e * Log(e.A) * d(e.B)),
            Op.Exp => e * d(e.A),
            Op.Log => d(e.A) / e.A,
            Op.Sqrt => d(e.A) / (2 * e),
            Op.Abs => If(e.A < 0, -d(e.A), d(e.A)),

            // At a tie this is the slope to the right, so max(I, 0) has slope 1 at the disease-free state.
            Op.Min or Op.Max => If(Equal(e.A, e.B), Apply(e.Op, d(e.A), d(e.B)), If(Equal(e, e.A), d(e.A), d(e.B))),
            Op.Sin => Apply(Op.Cos, e.A) * d(e.A),
            Op.Cos => -(Apply(Op.Sin, e.A) * d(e.A)),
            >= Op.Tanh and <= Op.BetaBelow => Sum(
                e.Operands.Select((operand, i) => d(operand) == Zero ? Zero : Partial(e, i) * d(operand))
            ),
            Op.If => If(e.A, d(e.B), d(e.C)),
            Op.New or Op.Total or Op.Cumulative => e.With([d(e.A)]),
            _ => throw new ArgumentOutOfRangeException(nameof(e), e.Op, "No derivative."),
        };
}
