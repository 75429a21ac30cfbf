using MathNet.Numerics.Distributions;

namespace HepBayes.Statistics;

/// <summary>Histograms of ranks, which are flat when chains mix or inference is calibrated.</summary>
internal static class RankHistogram
{
    /// <summary>
    /// For each chain and bin of the ranks among all draws, the count over the count expected (Vehtari et al. 2021).
    /// Tied draws are shared among the bins that they span.
    /// </summary>
    public static double[][] OfChains(IReadOnlyList<double[]> chains, int bins)
    {
        var pooled = new EmpiricalDistribution([.. chains.SelectMany(chain => chain)]);
        return [.. chains.Select(chain => Frequencies(new(chain), pooled, bins))];
    }

    /// <summary>The central 99% of the binomial count in one of several equally likely bins.</summary>
    public static (int Low, int High) ExpectedCounts(int total, int bins)
    {
        int Quantile(double level) =>
            Enumerable.Range(0, total + 1).First(count => Binomial.CDF(1.0 / bins, total, count) >= level);
        return total == 0 ? (0, 0) : (Quantile(0.005), Quantile(0.995));
    }

    private static double[] Frequencies(EmpiricalDistribution own, EmpiricalDistribution pooled, int bins)
    {
        var below = Enumerable.Range(0, bins + 1).Select(edge => DrawsBelow(own, pooled, (double)edge / bins)).ToList();
        return [.. below.Zip(below.Skip(1), (from, to) => (to - from) * bins / Math.Max(1, own.Count))];
    }

    private static double DrawsBelow(EmpiricalDistribution own, EmpiricalDistribution pooled, double share)
    {
        var cut = pooled.Quantile(share);
        var tied = pooled.CountUpTo(cut) - pooled.CountBelow(cut);
        var tiedBelow = tied == 0 ? 0 : Math.Clamp(((share * pooled.Count) - pooled.CountBelow(cut)) / tied, 0, 1);
        return own.CountBelow(cut) + (tiedBelow * (own.CountUpTo(cut) - own.CountBelow(cut)));
    }
}
