using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Language;

/// <summary>Each family's probability on one side of a value, as an expression, for censored observations.</summary>
internal static class DistributionTails
{
    /// <summary>A beta-binomial tail is a sum with a term for each count up to the bound.</summary>
    public const int MaxSummedCounts = 500;

    /// <summary>
    /// The chance of <paramref name="x"/> or less, or with <paramref name="isUpper"/> of more. The upper tail is
    /// computed directly where it can be, since one minus the lower loses it when it is small.
    /// </summary>
    /// <param name="largest">A count that <paramref name="x"/> never exceeds.</param>
    public static Expr Tail(this Distribution family, Expr x, Expr[] a, bool isUpper, int largest)
    {
        Expr Share(Expr below) => Min(Max(isUpper ? 1 - below : below, 0), 1);
        Expr Normal(Expr z) => Apply(Op.NormalCdf, isUpper ? -z : z);
        Expr Gamma(Expr shape, Expr y, bool above) => Apply(above ? Op.GammaAbove : Op.GammaBelow, shape, y);
        Expr Beta(Expr first, Expr second, Expr y, Expr rest) =>
            isUpper ? Apply(Op.BetaBelow, second, first, rest) : Apply(Op.BetaBelow, first, second, y);
        Expr Student(Expr df, Expr z)
        {
            var far = 0.5 * Apply(Op.BetaBelow, df / 2, 0.5, df / (df + (z * z)));
            return If(isUpper ? z > 0 : z < 0, far, 1 - far);
        }

        var tail = family.Kind switch
        {
            FamilyKind.Uniform => Share((x - a[0]) / (a[1] - a[0])),
            FamilyKind.LogUniform => Share(Log(Max(x, a[0]) / a[0]) / Log(a[1] / a[0])),
            FamilyKind.Normal => Normal((x - a[0]) / a[1]),
            FamilyKind.LogNormal => If(x > 0, Normal((Log(x) - a[0]) / a[1]), Share(0)),
            FamilyKind.StudentT => Student(a[0], (x - a[1]) / a[2]),
            FamilyKind.Cauchy => Student(1, (x - a[0]) / a[1]),
            FamilyKind.Exponential => Gamma(1, a[0] * x, isUpper),
            FamilyKind.Gamma => Gamma(a[0], a[1] * x, isUpper),
            FamilyKind.Beta => Beta(a[0], a[1], x, 1 - x),
            FamilyKind.Poisson => Gamma(x + 1, a[0], !isUpper),
            FamilyKind.NegativeBinomial => Beta(a[1], x + 1, a[1] / (a[1] + a[0]), a[0] / (a[1] + a[0])),
            FamilyKind.Binomial => Beta(a[0] - x, x + 1, 1 - a[1], a[1]),
            _ => Share(BetaBinomialBelow(family, x, a, largest)),
        };
        tail = family.HasTrials ? If(x >= a[0], Share(1), tail) : tail;
        return family.IsDiscrete ? If(x < 0, Share(0), tail) : tail;
    }

    private static Expr BetaBinomialBelow(Distribution family, Expr x, Expr[] a, int largest)
    {
        var (n, alpha, beta) = (a[0], a[1] * a[2], (1 - a[1]) * a[2]);
        var (logChance, terms) = (family.Formula(0, a), new List<Expr>());
        for (var count = 0; count <= largest; count++)
        {
            terms.Add(If(count <= x, Exp(logChance), 0));
            logChance += Log((n - count) * (count + alpha) / ((count + 1) * (n - count - 1 + beta)));
        }

        return Sum(terms);
    }
}
