using System.Buffers;

namespace HepBayes.Symbolic;

/// <summary>
/// Evaluates expressions node by node. It defines what each operation means, and serves one-off values.
/// </summary>
internal static class Interpreter
{
    public static double Evaluate(this Expr root, Func<Expr, double> symbol) =>
        root.IsConstant ? root.Value
        : IsSymbol(root) ? symbol(root)
        : Evaluate(new[] { root }, symbol)[0];

    /// <param name="symbol">The value of a parameter, state, time, column, lag or integral.</param>
    public static double[] Evaluate(this IReadOnlyList<Expr> roots, Func<Expr, double> symbol)
    {
        using var walk = Walk.Of(roots, node => IsSymbol(node) ? node : null);
        var nodes = walk.Nodes;
        var values = ArrayPool<double>.Shared.Rent(nodes.Length);
        for (var at = 0; at < nodes.Length; at++)
        {
            var node = nodes[at];
            var operands = node.Operands;
            values[at] =
                node.IsConstant ? node.Value
                : IsSymbol(node) ? symbol(node)
                : Apply(
                    node.Op,
                    values[walk[operands[0]]],
                    values[walk[operands[Math.Min(1, operands.Length - 1)]]],
                    values[walk[operands[^1]]]
                );
        }

        var results = new double[roots.Count];
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = values[walk[roots[i]]];
        }

        ArrayPool<double>.Shared.Return(values);
        return results;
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
