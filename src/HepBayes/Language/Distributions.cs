using HepBayes.Symbolic;
using MathNet.Numerics.Distributions;
using static HepBayes.Symbolic.Expr;
using static HepBayes.Symbolic.SpecialFunctions;
using Special = MathNet.Numerics.SpecialFunctions;

namespace HepBayes.Language;

/// <summary>The families of the language, with Stan's arguments.</summary>
internal static class Distributions
{
    /// <summary>An expected count this far below zero is round-off, and counts as zero.</summary>
    private const double RoundOff = 1e-6;

    /// <summary>Stands for a beta-binomial's shape of 0, at which its terms cancel but cannot be computed.</summary>
    private const double LeastShape = 1e-200;

    public static IReadOnlyList<Distribution> All { get; } =
    [
        new(FamilyKind.Uniform, "uniform", ["lower", "upper"], "lower must be below upper, and both finite")
        {
            Valid = a => (a[0] < a[1]) & (a[1] - a[0] < double.PositiveInfinity),
            Formula = (_, a) => -Log(a[1] - a[0]),
            Support = a => (a[0], a[1]),
            Centre = a => (a[0] + a[1]) / 2,
            Cdf = (x, a) => Math.Clamp((x - a[0]) / (a[1] - a[0]), 0, 1),
            Draw = (r, a) => a[0] + ((a[1] - a[0]) * r.NextDouble()),
        },
        new(FamilyKind.LogUniform, "loguniform", ["lower", "upper"], "lower must be above 0 and below a finite upper")
        {
            Valid = a => (a[0] > 0) & (a[0] < a[1]) & (a[1] < double.PositiveInfinity),
            Formula = (x, a) => -Log(x) - Log(Log(a[1] / a[0])),
            Support = a => (a[0], a[1]),
            Centre = a => Sqrt(a[0] * a[1]),
            Cdf = (x, a) => Math.Log(Math.Clamp(x, a[0], a[1]) / a[0]) / Math.Log(a[1] / a[0]),
            Draw = (r, a) => a[0] * Math.Pow(a[1] / a[0], r.NextDouble()),
        },
        new(FamilyKind.Normal, "normal", ["mean", "sd"], "sd must be above 0")
        {
            Valid = a => a[1] > 0,
            Formula = Gaussian,
            Centre = a => a[0],
            Cdf = (x, a) => Normal.CDF(a[0], a[1], x),
            Draw = (r, a) => Normal.Sample(r, a[0], a[1]),
        },
        new(FamilyKind.LogNormal, "lognormal", ["meanlog", "sdlog"], "sdlog must be above 0")
        {
            Valid = a => a[1] > 0,
            Formula = (x, a) => Gaussian(Log(x), a) - Log(x),
            Support = NotNegative,
            IsOpen = true,
            Centre = a => a[0].Op == Op.Log ? a[0].A : Exp(a[0]),
            Cdf = (x, a) => x <= 0 ? 0 : Normal.CDF(a[0], a[1], Math.Log(x)),
            Draw = (r, a) => Math.Exp(Normal.Sample(r, a[0], a[1])),
        },
        new(FamilyKind.StudentT, "student_t", ["df", "location", "scale"], "df and scale must be above 0")
        {
            Valid = a => (a[0] > 0) & (a[2] > 0),
            Formula = (x, a) =>
                LogRisingRatio(a[0] / 2, 0.5)
                - HalfLogTwoPi
                - Log(a[2])
                - ((a[0] + 1) / 2 * Log1p(Square((x - a[1]) / a[2]) / a[0])),
            Centre = a => a[1],
            Cdf = (x, a) => StudentT.CDF(a[1], a[2], a[0], x),
            Draw = (r, a) => StudentT.Sample(r, a[1], a[2], a[0]),
        },
        new(FamilyKind.Cauchy, "cauchy", ["location", "scale"], "scale must be above 0")
        {
            Valid = a => a[1] > 0,
            Formula = (x, a) => -Log(Math.PI * a[1]) - Log(1 + Square((x - a[0]) / a[1])),
            Centre = a => a[0],
            Cdf = (x, a) => Cauchy.CDF(a[0], a[1], x),
            Draw = (r, a) => Cauchy.Sample(r, a[0], a[1]),
        },
        new(FamilyKind.Exponential, "exponential", ["rate"], "rate must be above 0")
        {
            Valid = a => a[0] > 0,
            Formula = (x, a) => Log(a[0]) - (a[0] * x),
            Support = NotNegative,
            Centre = a => 1 / a[0],
            Cdf = (x, a) => Exponential.CDF(a[0], x),
            Draw = (r, a) => Exponential.Sample(r, a[0]),
        },
        new(FamilyKind.Gamma, "gamma", ["shape", "rate"], "shape and rate must be above 0")
        {
            Valid = a => (a[0] > 0) & (a[1] > 0),
            Formula = (x, a) => (a[0] * Log(a[1])) - LogGamma(a[0]) + ((a[0] - 1) * Log(x)) - (a[1] * x),
            Support = NotNegative,
            IsOpen = true,
            Centre = a => a[0] / a[1],
            Cdf = (x, a) =>
                x <= 0 ? 0
                : x * a[1] > 1e200 ? 1
                : Gamma.CDF(a[0], a[1], x),
            Draw = (r, a) => Gamma.Sample(r, a[0], a[1]),
        },
        new(FamilyKind.Beta, "beta", ["a", "b"], "a and b must be above 0")
        {
            Valid = a => (a[0] > 0) & (a[1] > 0),
            Formula = (x, a) =>
                LogGamma(a[0] + a[1])
                - LogGamma(a[0])
                - LogGamma(a[1])
                + ((a[0] - 1) * Log(x))
                + ((a[1] - 1) * Log1p(-x)),
            Support = _ => (0, 1),
            IsOpen = true,
            Centre = a => a[0] / (a[0] + a[1]),
            Cdf = (x, a) => Beta.CDF(a[0], a[1], x),
            Draw = (r, a) => Beta.Sample(r, a[0], a[1]),
        },
        new(FamilyKind.Poisson, "poisson", ["mean"], "mean must not be negative")
        {
            IsDiscrete = true,
            Valid = a => a[0] > -RoundOff,
            Formula = (x, a) => XLogY(x, Max(a[0], 0)) - Max(a[0], 0) - LogFactorial(x),
            Support = NotNegative,
            Centre = a => a[0],
            Cdf = (x, a) =>
                x < 0 ? 0
                : a[0] <= 0 ? 1
                : Special.GammaUpperRegularized(Math.Floor(x) + 1, a[0]),
            Draw = (r, a) => DrawPoisson(r, a[0]),
        },
        new(
            FamilyKind.NegativeBinomial,
            "negbinomial",
            ["mean", "size"],
            "mean must not be negative, and size must be above 0"
        )
        {
            IsDiscrete = true,
            Valid = a => (a[0] > -RoundOff) & (a[1] > 0),
            Formula = (x, a) =>
                LogRisingRatio(a[1], x)
                + XLogY(x, Max(a[0], 0))
                - ((a[1] + x) * Log1p(Max(a[0], 0) / a[1]))
                - LogFactorial(x),
            Support = NotNegative,
            Centre = a => a[0],
            Cdf = (x, a) =>
                x < 0 ? 0
                : a[0] <= 0 ? 1
                : Special.BetaRegularized(a[1], Math.Floor(x) + 1, a[1] / (a[1] + a[0])),
            Draw = (r, a) => DrawPoisson(r, a[0] * Gamma.Sample(r, a[1], a[1])),
        },
        new(FamilyKind.Binomial, "binomial", ["n", "p"], "n must not be negative, and p must lie from 0 to 1")
        {
            IsDiscrete = true,
            Valid = a => (a[0] >= 0) & (a[1] > -1e-12) & (a[1] < 1 + 1e-12),
            Formula = BinomialFormula,
            Support = a => (0, a[0]),
            Centre = a => a[0] * a[1],
            Cdf = (x, a) =>
                x < 0 ? 0
                : x >= a[0] ? 1
                : Special.BetaRegularized(a[0] - Math.Floor(x), Math.Floor(x) + 1, 1 - Math.Clamp(a[1], 0, 1)),
            Draw = (r, a) => DrawBinomial(r, Math.Round(a[0]), a[1]),
        },
        new(
            FamilyKind.BetaBinomial,
            "betabinomial",
            ["n", "p", "size"],
            "n must not be negative, p must lie from 0 to 1, and size must be above 0"
        )
        {
            IsDiscrete = true,
            Valid = a => (a[0] >= 0) & (a[1] > -1e-12) & (a[1] < 1 + 1e-12) & (a[2] > 0),
            Formula = (x, a) =>
                BinomialFormula(x, a)
                + LogRisingRatio(Max(a[1] * a[2], LeastShape), x)
                + LogRisingRatio(Max((1 - a[1]) * a[2], LeastShape), a[0] - x)
                - LogRisingRatio(a[2], a[0]),
            Support = a => (0, a[0]),
            Centre = a => a[0] * a[1],
            Cdf = BetaBinomialCdf,
            Draw = (r, a) => DrawBinomial(r, Math.Round(a[0]), a[1] is > 0 and < 1 ? DrawShare(r, a[1], a[2]) : a[1]),
        },
    ];

    public static Distribution? Find(string name) => All.FirstOrDefault(family => family.Name == name);

    private static (Expr, Expr) NotNegative(Expr[] arguments) => (0, double.PositiveInfinity);

    private static Expr Square(Expr x) => x * x;

    private static Expr Gaussian(Expr x, Expr[] a) =>
        -HalfLogTwoPi - Log(a[1]) - (0.5 * Square((x - a[0]) * (1 / a[1])));

    private static Expr LogFactorial(Expr n) => If(Equal(n, 0) | Equal(n, 1), 0, LogGamma(n + 1));

    private static Expr BinomialFormula(Expr x, Expr[] a) =>
        LogFactorial(a[0])
        - LogFactorial(x)
        - LogFactorial(a[0] - x)
        + XLogY(x, Max(a[1], 0))
        + If(Equal(a[0], x), 0, (a[0] - x) * Log1p(-Min(a[1], 1)));

    private static double BetaBinomialCdf(double x, double[] a)
    {
        var (n, alpha, beta) = (a[0], Math.Max(a[1] * a[2], LeastShape), Math.Max((1 - a[1]) * a[2], LeastShape));
        var (logChance, sum) = (Special.BetaLn(alpha, n + beta) - Special.BetaLn(alpha, beta), 0.0);
        for (var count = 0.0; count <= x && x < n; count++)
        {
            sum += Math.Exp(logChance);
            logChance += Math.Log((n - count) * (count + alpha) / ((count + 1) * (n - count - 1 + beta)));
        }

        return x >= n ? 1 : Math.Min(sum, 1);
    }

    /// <summary>With tiny shapes both gamma draws underflow, and the share is then 0 or 1.</summary>
    private static double DrawShare(Random random, double mean, double size)
    {
        var (yes, no) = (Gamma.Sample(random, mean * size, 1), Gamma.Sample(random, (1 - mean) * size, 1));
        return yes + no > 0 ? yes / (yes + no)
            : random.NextDouble() < mean ? 1
            : 0;
    }

    /// <summary>MathNet draws an int, so a mean near its range uses the normal limit.</summary>
    private static double DrawPoisson(Random random, double mean) =>
        !(mean > 0) ? 0
        : mean < 1e9 ? Poisson.Sample(random, mean)
        : Math.Round(Normal.Sample(random, mean, Math.Sqrt(mean)));

    /// <summary>
    /// MathNet's binomial takes time in proportion to n, so n is first halved by order statistics (Devroye 1986,
    /// X.4.3).
    /// </summary>
    private static double DrawBinomial(Random random, double n, double p)
    {
        if (n <= 32)
        {
            return Binomial.Sample(random, Math.Clamp(p, 0, 1), (int)n);
        }

        var rank = Math.Floor((n + 1) / 2);
        var middle = Beta.Sample(random, rank, n + 1 - rank);
        return middle <= p
            ? rank + DrawBinomial(random, n - rank, (p - middle) / (1 - middle))
            : DrawBinomial(random, rank - 1, p / middle);
    }
}
