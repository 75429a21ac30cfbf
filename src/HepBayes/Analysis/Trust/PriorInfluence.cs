using System.Runtime.CompilerServices;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Trust;

/// <summary>How much a result depends on one prior, found by reweighting the posterior draws.</summary>
/// <param name="PowerScaling">
/// The sensitivity of Kallioinen, Paananen, Bürkner and Vehtari (2024). NaN for a flat prior, which every power leaves
/// as it is.
/// </param>
/// <param name="Tilt">
/// The prior is multiplied by exp(k z), where z is the position in the prior scaled to variance 1. This is the slope in
/// k of the result's mean rank, in standard deviations: near 1 if the result is that prior handed back, and near 0 if
/// the data overrule it.
/// </param>
/// <param name="LeaningLow">The result's median at k = -1.</param>
/// <param name="LeaningHigh">The result's median at k = 1.</param>
internal sealed record PriorInfluence(
    Prior Prior,
    double PowerScaling,
    double Tilt,
    double LeaningLow,
    double LeaningHigh
)
{
    /// <summary>The threshold that Kallioinen and others advise.</summary>
    public const double PowerLimit = 0.05;

    public const double TiltLimit = 0.2;

    private const double Power = 1.01;

    public bool Matters => PowerScaling >= PowerLimit || Math.Abs(Tilt) >= TiltLimit;

    public static bool IsFlat(Prior prior) => prior.IsFixedForm && prior.Family.Kind == FamilyKind.Uniform;

    /// <param name="logDensities">
    /// For each unknown, its prior's log density at every draw; null if the prior is flat.
    /// </param>
    public static List<PriorInfluence> On(
        double[] result,
        IReadOnlyList<PriorPosteriorComparison> unknowns,
        double[]?[] logDensities
    )
    {
        using var sorted = new SortedDraws(result);
        var (values, order, scores) = (sorted.Values.ToArray(), sorted.Origins.ToArray(), Ranks.Scores(result));
        return
        [
            .. unknowns.Select(
                (unknown, i) =>
                    new PriorInfluence(
                        unknown.Prior,
                        logDensities[i] is { } logDensity ? PowerSensitivity(values, order, logDensity) : double.NaN,
                        Math.Sqrt(12.0 / result.Length) * Dense.Dot(scores, unknown.Positions),
                        Median(values, Cumulative(order, unknown.Positions, -Math.Sqrt(12))),
                        Median(values, Cumulative(order, unknown.Positions, Math.Sqrt(12)))
                    )
            ),
        ];
    }

    /// <summary>
    /// The slope of the distance that the posterior moves, in the base-2 logarithm of the prior's power.
    /// </summary>
    private static double PowerSensitivity(double[] values, int[] order, double[] logDensity)
    {
        double Moved(double power)
        {
            var weights = Cumulative(order, logDensity, power - 1);
            return Math.Max(Distance(values, weights, fromAbove: false), Distance(values, weights, fromAbove: true));
        }

        return (Moved(1 / Power) + Moved(Power)) / (2 * Math.Log2(Power));
    }

    /// <summary>The running share, in the result's order, of weights proportional to exp(factor * exponent).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Cumulative(int[] order, double[] exponents, double factor)
    {
        var (shares, total) = (new double[order.Length], 0.0);
        for (var i = 0; i < order.Length; i++)
        {
            // A draw that rounds onto the edge of its prior's support has no finite density.
            var exponent = exponents[order[i]];
            shares[i] = total += double.IsFinite(exponent) ? Math.Exp(factor * exponent) : 1;
        }

        for (var i = 0; i < shares.Length; i++)
        {
            shares[i] /= total;
        }

        return shares;
    }

    private static double Median(double[] values, double[] cumulative) =>
        values[Math.Max(0, Array.FindIndex(cumulative, share => share >= 0.5))];

    /// <summary>
    /// The cumulative Jensen-Shannon distance (Nguyen and Vreeken 2015) between the draws and the reweighted draws.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Distance(double[] values, double[] cumulative, bool fromAbove)
    {
        double divergence = 0,
            bound = 0;
        for (var i = 0; i + 1 < values.Length; i++)
        {
            var (p, q, width) = ((i + 1.0) / values.Length, cumulative[i], values[i + 1] - values[i]);
            (p, q) = fromAbove ? (1 - p, 1 - q) : (p, q);
            divergence += width * ((p * Math.Log2(2 * p / (p + q))) + (q > 0 ? q * Math.Log2(2 * q / (p + q)) : 0));
            bound += width * (p + q);
        }

        return Math.Sqrt(Math.Max(0, divergence) / bound);
    }
}
