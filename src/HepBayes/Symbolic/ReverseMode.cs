using static HepBayes.Symbolic.Expr;

namespace HepBayes.Symbolic;

/// <summary>
/// Reverse-mode differentiation: one walk from the roots to the leaves gives the slopes by all variables, at a few
/// times the cost of the roots. A node's adjoint is the slope of the weighted sum of the roots by that node.
/// </summary>
internal static class ReverseMode
{
    public static Expr[] Gradient(this Expr root, IReadOnlyList<Expr> variables) => Pullback([root], [One], variables);

    /// <summary>The slope of the weighted sum of the roots by each variable. The weights count as constants.</summary>
    /// <param name="weightsMayBeZero">
    /// Whether a root of weight zero may have no finite slope, and must be ignored.
    /// </param>
    public static Expr[] Pullback(
        this IReadOnlyList<Expr> roots,
        IReadOnlyList<Expr> weights,
        IReadOnlyList<Expr> variables,
        bool weightsMayBeZero = false
    )
    {
        var isVariable = variables.ToHashSet();
        var order = roots.Nodes(isVariable.Contains);
        var adjoints = new Dictionary<Expr, Adjoint>();
        foreach (var node in order)
        {
            if (isVariable.Contains(node) || (!node.IsCondition && Array.Exists(node.Operands, adjoints.ContainsKey)))
            {
                adjoints[node] = new();
            }
        }

        for (var i = 0; i < roots.Count; i++)
        {
            adjoints.GetValueOrDefault(roots[i])?.Add(weights[i], weightsMayBeZero);
        }

        for (var at = order.Count - 1; at >= 0; at--)
        {
            if (!isVariable.Contains(order[at]) && adjoints.TryGetValue(order[at], out var adjoint))
            {
                PassOn(order[at], adjoint, adjoints);
            }
        }

        return [.. variables.Select(variable => adjoints.GetValueOrDefault(variable)?.Total() ?? Zero)];
    }

    private static void PassOn(Expr node, Adjoint adjoint, Dictionary<Expr, Adjoint> adjoints)
    {
        var total = adjoint.Total();
        for (var i = 0; i < node.Operands.Length && total != Zero; i++)
        {
            if (!adjoints.TryGetValue(node.Operands[i], out var operand))
            {
                continue;
            }

            // Lanes compute both branches, and zero times the slope of the branch not taken may be NaN.
            var share = Share(node, i, total);
            var needsGuard = adjoint.MayBeSwitchedOff && MultipliesAdjoint(node, i);
            var isBranch = node.Op is Op.If or Op.Min or Op.Max && share != total;
            operand.Add(needsGuard ? If(Equal(total, 0), 0, share) : share, adjoint.MayBeSwitchedOff || isBranch);
        }
    }

    /// <summary>What a node's adjoint adds to that of one of its operands.</summary>
    private static Expr Share(Expr e, int operand, Expr adjoint) =>
        (e.Op, operand) switch
        {
            (Op.Add or Op.New, _) or (Op.Subtract, 0) => adjoint,
            (Op.Subtract or Op.Negate, _) => -adjoint,
            (Op.Multiply, _) => adjoint * e.Operands[1 - operand],
            (Op.Divide, 0) => adjoint / e.B,
            (Op.Divide, _) => -(adjoint / e.B * e),
            (Op.Power, 0) => adjoint * (e.B * Pow(e.A, e.B - 1)),
            (Op.Power, _) => If(Equal(e, 0), 0, adjoint * e * Log(e.A)),
            (Op.Exp, _) => adjoint * e,
            (Op.Log, _) => adjoint / e.A,
            (Op.Sqrt, _) => 0.5 * adjoint / e,
            (Op.Abs, _) => If(e.A < 0, -adjoint, adjoint),
            (Op.Min or Op.Max, 0) => If(Equal(e, e.A), adjoint, 0),
            (Op.Min or Op.Max, _) => If(Equal(e, e.A), 0, adjoint),
            (Op.Sin, _) => adjoint * Apply(Op.Cos, e.A),
            (Op.Cos, _) => -(adjoint * Apply(Op.Sin, e.A)),
            _ when e.Op is >= Op.Tanh and <= Op.BetaBelow => adjoint * Calculus.Partial(e, operand),
            (Op.If, 0) => Zero,

            // Where the other branch is infinite or NaN there is no slope to get wrong.
            (Op.If, _) when e.Operands[3 - operand] is { IsConstant: true } other && !double.IsFinite(other.Value) =>
                adjoint,
            (Op.If, 1) => If(e.A, adjoint, 0),
            (Op.If, _) => If(e.A, 0, adjoint),
            _ => throw new ArgumentOutOfRangeException(nameof(e), e.Op, "No derivative."),
        };

    private static bool MultipliesAdjoint(Expr e, int operand) =>
        e.Op is Op.Divide or Op.Power or Op.Exp or Op.Log or Op.Sqrt or (>= Op.Sin and <= Op.BetaBelow)
        || (e.Op == Op.Multiply && !e.Operands[1 - operand].IsConstant);

    private sealed class Adjoint
    {
        private readonly List<Expr> shares = [];

        /// <summary>Whether every use of the node lies in a branch, so that its value need not be finite.</summary>
        public bool MayBeSwitchedOff { get; private set; } = true;

        public void Add(Expr share, bool mayBeSwitchedOff)
        {
            if (share != Zero)
            {
                shares.Add(share);
                MayBeSwitchedOff &= mayBeSwitchedOff;
            }
        }

        public Expr Total() => Sum(shares);
    }
}
