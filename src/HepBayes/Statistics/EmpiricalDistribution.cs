namespace HepBayes.Statistics;

/// <summary>The finite values of a sample in order, for quantiles, counts and histograms.</summary>
internal sealed class EmpiricalDistribution
{
    /// <summary>In interquartile ranges. Tukey's 1.5 would cut the tails of a normal sample, and 4 does not.</summary>
    private const double FenceDistance = 4;

    private readonly double[] values;
    private readonly int sampleSize;
    private readonly bool log;

    /// <param name="sample">The values, in any order.</param>
    /// <param name="log">Whether they are seen on a log scale, which leaves out those that are not positive.</param>
    public EmpiricalDistribution(double[] sample, bool log = false)
    {
        this.log = log;
        sampleSize = sample.Length;
        values = Array.FindAll(sample, value => double.IsFinite(value) && (value > 0 || !log));
        Array.Sort(values);
    }

    public int Count => values.Length;

    public double Quantile(double probability) => Quantiles.OfSorted(values, probability);

    public int CountBelow(double value)
    {
        var (low, high) = (0, values.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = values[middle] < value ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public int CountUpTo(double value) => CountBelow(Math.BitIncrement(value));

    /// <summary>The range of a compact sample, and of a long-tailed one never less than the central 95%.</summary>
    public (double Low, double High) Bulk()
    {
        var (lower, upper) = (Quantile(0.25), Quantile(0.75));
        var reach = log ? Math.Pow(upper / lower, FenceDistance) : FenceDistance * (upper - lower);
        var (lowFence, highFence) = log ? (lower / reach, upper * reach) : (lower - reach, upper + reach);
        return (
            Math.Max(Quantile(0), Math.Min(lowFence, Quantile(0.025))),
            Math.Min(Quantile(1), Math.Max(highFence, Quantile(0.975)))
        );
    }

    /// <summary>
    /// The share of the whole sample in each bin, per unit of the value or of its base-10 logarithm. The last bin
    /// includes its upper edge.
    /// </summary>
    public double[] Densities(double[] edges)
    {
        var densities = new double[edges.Length - 1];
        for (var bin = 0; bin < densities.Length; bin++)
        {
            var (from, to) = (edges[bin], edges[bin + 1]);
            var count = (bin + 1 == densities.Length ? CountUpTo(to) : CountBelow(to)) - CountBelow(from);
            densities[bin] = count == 0 ? 0 : count / (sampleSize * (log ? Math.Log10(to / from) : to - from));
        }

        return densities;
    }
}
