using HepBayes.Symbolic;

namespace HepBayes.Language;

internal enum FamilyKind
{
    Uniform,
    LogUniform,
    Normal,
    LogNormal,
    StudentT,
    Cauchy,
    Exponential,
    Gamma,
    Beta,
    Poisson,
    NegativeBinomial,
    Binomial,
    BetaBinomial,
}

/// <summary>
/// A family of distributions. Densities are expressions, so that they compile into lanes with the model.
/// </summary>
/// <param name="Name">How the language spells it.</param>
internal sealed record Distribution(FamilyKind Kind, string Name, string[] Arguments, string Rule)
{
    public bool IsDiscrete { get; init; }

    /// <summary>Whether it counts successes among the trials in its first argument.</summary>
    public bool HasTrials => Kind is FamilyKind.Binomial or FamilyKind.BetaBinomial;

    /// <summary>The condition that <see cref="Rule"/> puts in words.</summary>
    public required Func<Expr[], Expr> Valid { get; init; }

    /// <summary>The log density with all its constants, for valid arguments and a value in the support.</summary>
    public required Func<Expr, Expr[], Expr> Formula { get; init; }

    public Func<Expr[], (Expr Lower, Expr Upper)> Support { get; init; } =
        _ => (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Whether the ends of the support are themselves impossible, as 0 is for a lognormal.</summary>
    public bool IsOpen { get; init; }

    /// <summary>The fitted value for least squares: the mean, or the median for lognormal and cauchy.</summary>
    public required Func<Expr[], Expr> Centre { get; init; }

    public required Func<double, double[], double> Cdf { get; init; }

    public required Func<Random, double[], double> Draw { get; init; }

    public string Signature => $"{Name}({string.Join(", ", Arguments)})";

    public Expr Contains(Expr x, Expr[] arguments)
    {
        var (lower, upper) = Support(arguments);
        return Below(lower, x) & Below(x, upper);

        Expr Below(Expr a, Expr b) =>
            double.IsInfinity(a.Value) || double.IsInfinity(b.Value) ? Expr.One
            : IsOpen ? a < b
            : a <= b;
    }

    /// <summary>Minus infinity, never NaN, where the arguments or the value are impossible.</summary>
    public Expr LogDensity(Expr x, Expr[] arguments)
    {
        var formula = Formula(x, arguments);
        return Expr.If(
            Valid(arguments) & Contains(x, arguments) & (formula < double.PositiveInfinity),
            formula,
            double.NegativeInfinity
        );
    }

    /// <summary>The smallest x whose CDF reaches p, by bisection over the doubles in their order.</summary>
    public double Quantile(double p, double[] arguments)
    {
        long low = -BitConverter.DoubleToInt64Bits(1e300),
            high = -low;
        while (low + 1 < high)
        {
            var middle = (low >> 1) + (high >> 1) + (low & high & 1);
            (low, high) = Cdf(At(middle), arguments) >= p ? (low, middle) : (middle, high);
        }

        return At(high);

        static double At(long rank) => Math.Sign(rank) * BitConverter.Int64BitsToDouble(Math.Abs(rank));
    }
}
