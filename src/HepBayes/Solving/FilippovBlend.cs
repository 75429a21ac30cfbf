using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving;

/// <summary>
/// Extends an expression of switches that are 0 or 1 to weights in between: the mean that it has when each switch
/// flickers on its own, and is on for that share of the time. That is Filippov's rule for motion along a threshold.
/// </summary>
internal sealed class FilippovBlend(HashSet<Expr> weights)
{
    /// <summary>
    /// Taking cases doubles the work with each switch, so past this many the operands are blended instead.
    /// </summary>
    private const int MaxCases = 6;

    private readonly Dictionary<Expr, Expr> blended = [];
    private readonly Dictionary<Expr, Expr[]> inside = [];

    public Expr Of(Expr e)
    {
        if (e.Op == Op.Column || WeightsIn(e) is not [var first, ..] all)
        {
            return e;
        }

        if (!blended.TryGetValue(e, out var result))
        {
            blended[e] = result =
                IsLinear(e) || all.Length > MaxCases
                    ? OfOperands(e)
                    : Mix(first, Case(e, first, One), Case(e, first, Zero));
        }

        return result;
    }

    /// <summary>A branch that is not taken may be undefined, and must then not spoil the other.</summary>
    private static Expr Mix(Expr weight, Expr on, Expr off)
    {
        var mean = (weight * on) + ((1 - weight) * off);
        return If(Abs(mean) < double.PositiveInfinity, mean, If(weight > 0.5, on, off));
    }

    private Expr Case(Expr e, Expr weight, Expr value) => Of(e.Rewrite(node => node == weight ? value : null));

    private Expr OfOperands(Expr e) =>
        e.Op switch
        {
            Op.If when WeightsIn(e.A).Length > 0 => Mix(Truth(e.A), Of(e.B), Of(e.C)),
            Op.And => Truth(e.A) * Truth(e.B),
            Op.Or => 1 - ((1 - Truth(e.A)) * (1 - Truth(e.B))),
            Op.Not => 1 - Truth(e.A),
            _ => e.With(Array.ConvertAll(e.Operands, Of)),
        };

    private Expr Truth(Expr e) => Of(e.IsCondition || weights.Contains(e) ? e : !Equal(e, 0));

    private bool IsLinear(Expr e) =>
        e.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate or Op.Not => true,
            Op.Multiply or Op.And or Op.Or => AreApart(e.A, e.B),
            Op.Divide => WeightsIn(e.B).Length == 0,
            Op.If => AreApart(e.A, e.B) && AreApart(e.A, e.C),
            _ => false,
        };

    private bool AreApart(Expr a, Expr b) => !WeightsIn(a).Intersect(WeightsIn(b)).Any();

    private Expr[] WeightsIn(Expr e) =>
        !e.Has(Uses.Column) ? []
        : inside.TryGetValue(e, out var known) ? known
        : inside[e] = weights.Contains(e) ? [e] : [.. e.Operands.SelectMany(WeightsIn).Distinct()];
}
