using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>Conditions as numbers that tell a comparison which is false from one which cannot be made.</summary>
internal static class Conditions
{
    private const double Tiny = 1e-300;

    /// <summary>1 where a condition holds, 0 where it does not, and NaN where it compares a NaN.</summary>
    public static Expr Indicator(Expr condition) => Expr.If(IsDefined(condition), condition, double.NaN);

    /// <summary>
    /// By how much a condition holds: above 0 where it does, below where it does not, and NaN where it compares a NaN.
    /// It passes through 0 as the sides of a comparison cross, so that the crossing can be interpolated.
    /// </summary>
    public static Expr Margin(Expr condition)
    {
        var gap = Gap(condition);
        return Expr.If(IsDefined(condition), Expr.If(condition, Expr.Max(gap, Tiny), Expr.Min(gap, -Tiny)), double.NaN);
    }

    private static Expr Gap(Expr e) =>
        e.Op switch
        {
            Op.Less or Op.LessOrEqual => e.B - e.A,
            Op.Equal => -Expr.Abs(e.B - e.A),
            Op.And => Expr.Min(Gap(e.A), Gap(e.B)),
            Op.Or => Expr.Max(Gap(e.A), Gap(e.B)),
            Op.Not => -Gap(e.A),
            _ => Expr.If(e, 1, -1),
        };

    private static Expr IsDefined(Expr e) =>
        e.IsCondition ? e.Operands.Aggregate(Expr.One, (all, operand) => all & IsDefined(operand)) : Expr.Abs(e) >= 0;
}
