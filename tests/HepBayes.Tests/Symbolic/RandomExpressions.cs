using HepBayes.Symbolic;

namespace HepBayes.Tests.Symbolic;

internal static class RandomExpressions
{
    public static readonly Expr[] Symbols =
    [
        Expr.Parameter("a"),
        Expr.Parameter("b"),
        Expr.State("x"),
        Expr.State("y"),
    ];

    public static readonly Op[] Rational =
    [
        Op.Add,
        Op.Add,
        Op.Subtract,
        Op.Multiply,
        Op.Multiply,
        Op.Divide,
        Op.Negate,
    ];

    public static readonly Op[] Everything =
    [
        .. Enum.GetValues<Op>()
            .Where(op => op is >= Op.Add and <= Op.If and not (>= Op.GammaBelow and <= Op.RoughRoot)),
    ];

    public static Expr Draw(Random random, Op[] operations, int depth)
    {
        if (depth == 0 || random.Next(6) == 0)
        {
            return random.Next(5) is < 4 and var i ? Symbols[i] : Expr.Constant(random.Next(1, 7) / 2.0);
        }

        var op = operations[random.Next(operations.Length)];
        var count =
            op == Op.If ? 3
            : op is Op.Negate or Op.Exp or Op.Log or Op.Sqrt or Op.Abs or (>= Op.Sin and <= Op.NormalCdf) or Op.Not ? 1
            : 2;
        return Expr.Apply(op, [.. Enumerable.Range(0, count).Select(_ => Draw(random, operations, depth - 1))]);
    }

    public static double[] Point(Random random) => [.. Symbols.Select(_ => 0.5 + random.NextDouble())];

    public static double At(this Expr e, double[] point) => e.Evaluate(symbol => point[Array.IndexOf(Symbols, symbol)]);

    /// <summary>Whether no step is near a pole or a cancellation, where two right answers may differ.</summary>
    public static bool IsTame(this Expr e, double[] point) =>
        new[] { e }
            .Nodes()
            .All(node => node.IsCondition || node.IsConstant || Math.Abs(node.At(point)) is > 1e-2 and < 1e3)
        && double.IsFinite(e.At(point));
}
