using static HepBayes.Symbolic.Expr;
using static HepBayes.Symbolic.SpecialFunctions;
using Special = MathNet.Numerics.SpecialFunctions;

namespace HepBayes.Symbolic;

/// <summary>
/// The normal, gamma and beta distribution functions, from which every family's tails are made. Each gives NaN, and
/// never throws, for impossible arguments.
/// </summary>
internal static class Tails
{
    /// <summary>The relative step of a central difference, near the cube root of the functions' precision.</summary>
    private const double Step = 1e-5;

    public static double Normal(double z) => double.IsNaN(z) ? z : 0.5 * Special.Erfc(-z / Math.Sqrt(2));

    public static double GammaBelow(double shape, double x) =>
        !IsShape(shape) || double.IsNaN(x) ? double.NaN
        : x <= 0 ? 0
        : x > 1e200 ? 1
        : Special.GammaLowerRegularized(shape, x);

    public static double GammaAbove(double shape, double x) =>
        !IsShape(shape) || double.IsNaN(x) ? double.NaN
        : x <= 0 ? 1
        : x > 1e200 ? 0
        : Special.GammaUpperRegularized(shape, x);

    public static double BetaBelow(double a, double b, double x) =>
        IsShape(a) && IsShape(b) && !double.IsNaN(x) ? Special.BetaRegularized(a, b, Math.Clamp(x, 0, 1)) : double.NaN;

    /// <summary>
    /// The slope by the last operand is the density. That by a shape has no closed form, and is a central difference.
    /// </summary>
    public static Expr Slope(Expr e, int operand)
    {
        var x = e.Operands[^1];
        if (operand < e.Operands.Length - 1)
        {
            var shape = e.Operands[operand];
            var step = Step * Min(shape, Sqrt(shape));
            Expr At(Expr value) => e.With([.. e.Operands[..operand], value, .. e.Operands[(operand + 1)..]]);
            return (At(shape + step) - At(shape - step)) / (2 * step);
        }

        if (e.Op == Op.NormalCdf)
        {
            return Exp((-0.5 * x * x) - HalfLogTwoPi);
        }

        var common = ((e.A - 1) * Log(x)) - LogGamma(e.A);
        return e.Op == Op.BetaBelow
            ? If((x > 0) & (x < 1), Exp(common + ((e.B - 1) * Log1p(-x)) + LogGamma(e.A + e.B) - LogGamma(e.B)), 0)
            : If(x > 0, (e.Op == Op.GammaBelow ? 1 : -1) * Exp(common - x), 0);
    }

    /// <summary>The series take time in proportion to the root of a shape, so absurd ones are refused.</summary>
    private static bool IsShape(double value) => value is > 0 and < 1e12;
}
