namespace HepBayes.Symbolic;

/// <summary>
/// Evaluates expressions node by node. It defines what each operation means, and serves one-off values.
/// </summary>
internal static class Interpreter
{
    public static double Evaluate(this Expr root, Func<Expr, double> symbol) => Evaluate([root], symbol)[0];

    /// <param name="symbol">The value of a parameter, state, time, column, lag or integral.</param>
    public static double[] Evaluate(this IReadOnlyList<Expr> roots, Func<Expr, double> symbol)
    {
        var values = new Dictionary<Expr, double>();
        foreach (var node in roots.Nodes(IsSymbol))
        {
            var operands = node.Operands;
            values[node] =
                node.IsConstant ? node.Value
                : IsSymbol(node) ? symbol(node)
                : Apply(
                    node.Op,
                    values[operands[0]],
                    values[operands[Math.Min(1, operands.Length - 1)]],
                    values[operands[^1]]
                );
        }

        return [.. roots.Select(root => values[root])];
    }

    public static double Apply(Op op, double a, double b, double c) =>
        op switch
        {
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Negate => -a,
            Op.Power => Math.Pow(a, b),
            Op.Exp => Math.Exp(a),
            Op.Log => Math.Log(a),
            Op.Sqrt => Math.Sqrt(a),
            Op.Abs => Math.Abs(a),
            Op.Min => Math.Min(a, b),
            Op.Max => Math.Max(a, b),
            Op.Sin => Math.Sin(a),
            Op.Cos => Math.Cos(a),
            Op.Tanh => Math.Tanh(a),
            Op.Floor => Math.Floor(a),
            Op.Expit => 1 / (1 + Math.Exp(-a)),
            Op.NormalCdf => Tails.Normal(a),
            Op.GammaBelow => Tails.GammaBelow(a, b),
            Op.GammaAbove => Tails.GammaAbove(a, b),
            Op.BetaBelow => Tails.BetaBelow(a, b, c),
            Op.RoughRoot => BitConverter.UInt64BitsToDouble(~BitConverter.DoubleToUInt64Bits(a) >> 3),
            Op.Less => a < b ? 1 : 0,
            Op.LessOrEqual => a <= b ? 1 : 0,
            Op.Equal => a == b ? 1 : 0,
            Op.And => a != 0 && b != 0 ? 1 : 0,
            Op.Or => a != 0 || b != 0 ? 1 : 0,
            Op.Not => a == 0 ? 1 : 0,
            Op.If => a != 0 ? b : c,
            Op.New => a,
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operation on numbers."),
        };

    private static bool IsSymbol(Expr node) =>
        node.Op is (> Op.Constant and <= Op.Slot) or Op.Lag or Op.Total or Op.Cumulative or Op.Impulse;
}
