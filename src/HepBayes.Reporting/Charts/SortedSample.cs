namespace HepBayes.Reporting.Charts;

/// <summary>The finite values of a sample in order, for quantiles and counts.</summary>
internal sealed class SortedSample
{
    private readonly double[] values;

    /// <param name="sample">The values, in any order.</param>
    /// <param name="positiveOnly">Whether to leave out what a log axis cannot show.</param>
    public SortedSample(double[] sample, bool positiveOnly = false)
    {
        values = Array.FindAll(sample, value => double.IsFinite(value) && (value > 0 || !positiveOnly));
        Array.Sort(values);
    }

    public int Count => values.Length;

    /// <summary>R's default (type 7) quantile; NaN of an empty sample.</summary>
    public double Quantile(double probability)
    {
        if (values.Length == 0)
        {
            return double.NaN;
        }

        var at = probability * (values.Length - 1);
        var below = (int)at;
        return values[below] + ((at - below) * (values[Math.Min(below + 1, values.Length - 1)] - values[below]));
    }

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

    /// <summary>The range worth drawing: all of a compact sample, and of a long-tailed one never less than the central 95%.</summary>
    public (double Low, double High) Bulk(bool log)
    {
        var (lower, upper) = (Quantile(0.25), Quantile(0.75));
        var (lowFence, highFence) = log
            ? (lower * Math.Pow(lower / upper, 4), upper * Math.Pow(upper / lower, 4))
            : (lower - (4 * (upper - lower)), upper + (4 * (upper - lower)));
        return (
            Math.Max(Quantile(0), Math.Min(lowFence, Quantile(0.025))),
            Math.Min(Quantile(1), Math.Max(highFence, Quantile(0.975)))
        );
    }

    /// <summary>The number of values between each edge and the next. The last bin includes its upper edge.</summary>
    public int[] Counts(double[] edges) =>
        [
            .. edges
                .Skip(1)
                .Select(
                    (edge, bin) =>
                        (bin + 2 == edges.Length ? CountUpTo(edge) : CountBelow(edge)) - CountBelow(edges[bin])
                ),
        ];
}
