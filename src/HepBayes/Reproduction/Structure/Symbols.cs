using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>
/// The symbols that the analysis of R0 adds to a model's own, and the rewritings that bring them in. In these
/// equations <c>t</c> stands still: it is the moment at which rates are read. Only <see cref="Season"/> runs.
/// </summary>
internal static class Symbols
{
    /// <summary>The exponential growth rate of the population.</summary>
    public static Expr Growth { get; } = Expr.Parameter("the growth rate");

    /// <summary>
    /// The infected must outgrow a growing population. In a shrinking one they are judged in numbers.
    /// </summary>
    public static Expr GrowthToBeat { get; } = Expr.If(Growth > 0, Growth, 0);

    /// <summary>The time, inside the sines, cosines and remainders that repeat.</summary>
    public static Expr Season { get; } = Expr.Parameter("the time of the season");

    /// <summary>
    /// A rate with its periodic parts in terms of <see cref="Season"/>, and its lags moved onto states.
    /// </summary>
    public static Expr[] Prepare(IEnumerable<Expr> rates) =>
        rates.Rewrite(node =>
            node.Op switch
            {
                _ when !node.Has(Uses.Lag | Uses.Time | Uses.Impulse) => node,
                Op.Lag => Delayed(Prepare([node.A])[0], node.B),
                Op.Sin or Op.Cos => InSeason(node),
                Op.Subtract when IsRemainder(node) => InSeason(node),
                _ => null,
            }
        );

    /// <summary>The value that a prepared expression had some time ago.</summary>
    public static Expr Delayed(Expr value, Expr delay) =>
        value.Rewrite(node =>
            node.Op switch
            {
                Op.State => Expr.Apply(Op.Lag, node, delay),
                Op.Lag => Expr.Apply(Op.Lag, node.A, node.B + delay),
                _ => node == Season ? Season - delay : null,
            }
        );

    /// <summary>Rates when every state grows exponentially, so that a lag of tau carries exp(-growth tau).</summary>
    public static Expr[] Steady(IEnumerable<Expr> rates, Func<Expr, Expr> growthOf) =>
        rates.Transform(
            node => node.Op == Op.Lag ? node.A * Expr.Exp(-growthOf(node.A) * node.B) : node,
            within: Uses.Lag
        );

    public static bool Mentions(this IEnumerable<Expr> roots, Expr symbol) =>
        roots.Nodes(node => !node.Uses.HasFlag(symbol.Uses)).Contains(symbol);

    public static bool Mentions(this Expr root, Expr symbol) => Mentions([root], symbol);

    /// <summary>Whether a difference is <c>mod(x, period)</c>, or the same written with <c>floor</c>.</summary>
    private static bool IsRemainder(Expr difference)
    {
        var (x, whole) = (difference.A, difference.B);
        var factors = whole.Op == Op.Multiply ? whole.Operands : [whole, Expr.One];
        bool IsOf(Expr floor, Expr period) => floor.Op == Op.Floor && !period.Has(Uses.Time) && floor.A == x / period;
        return IsOf(factors[0], factors[1]) || IsOf(factors[1], factors[0]);
    }

    /// <summary>Null unless the angle is linear in time.</summary>
    private static Expr? InSeason(Expr wave)
    {
        if (!wave.Has(Uses.Time) || wave.Has(Uses.State))
        {
            return null;
        }

        var angle = wave.A.Rewrite(node =>
            node.IsCondition ? node
            : node == Expr.Time ? Season
            : null
        );
        var frequency = angle.Derivative(Season);
        return frequency == Expr.Zero || frequency.Mentions(Season)
            ? null
            : wave.Rewrite(node => node == wave.A ? angle : null);
    }
}
