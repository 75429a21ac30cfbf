using static HepBayes.Symbolic.Expr;

namespace HepBayes.Symbolic;

/// <summary>Special functions written in elementary operations, so that they compile into lanes.</summary>
internal static class SpecialFunctions
{
    public const double HalfLogTwoPi = 0.91893853320467274178;

    private const int Shift = 8;

    /// <summary>log(1 + x), with the rounding of 1 + x divided out (Goldberg 1991, theorem 4).</summary>
    public static Expr Log1p(Expr x) => If(Equal(1 + x, 1), x, Log(1 + x) * (x / (1 + x - 1)));

    public static Expr LogGamma(Expr x) => ((x - 0.5) * Log(x)) - x + HalfLogTwoPi + StirlingError(x);

    /// <summary>log Γ(r + y) - log Γ(r) - y log r, free of cancellation when r is huge.</summary>
    public static Expr LogRisingRatio(Expr r, Expr y) =>
        ((r + y - 0.5) * Log1p(y / r)) - y + StirlingError(r + y) - StirlingError(r);

    /// <summary>x log y, which is 0 when x is 0 whatever y is.</summary>
    public static Expr XLogY(Expr x, Expr y) => If(Equal(x, 0), 0, x * Log(y));

    /// <summary>
    /// log Γ(x) less Stirling's formula, to about 1e-13. Small arguments go up by the recurrence first.
    /// </summary>
    private static Expr StirlingError(Expr x)
    {
        var small = x < Shift;
        var u = 1 / If(small, x + Shift, x);
        var v = u * u;
        var series =
            u * ((1.0 / 12) - (v * ((1.0 / 360) - (v * ((1.0 / 1260) - (v * ((1.0 / 1680) - (v * (1.0 / 1188)))))))));
        var rising = Enumerable.Range(0, Shift).Aggregate(One, (product, k) => product * (x + k));
        return series
            + If(small, ((x + (Shift - 0.5)) * Log(x + Shift)) - Shift - Log(rising) - ((x - 0.5) * Log(x)), 0);
    }
}
