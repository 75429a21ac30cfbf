namespace HepBayes.Statistics;

/// <summary>Quantiles by linear interpolation: Hyndman and Fan's type 7, the default of R and NumPy.</summary>
internal static class Quantiles
{
    /// <summary>Quantiles of values in any order. All are NaN if there is no value, or if any value is NaN.</summary>
    public static double[] Of(ReadOnlySpan<double> values, params ReadOnlySpan<double> probabilities)
    {
        var result = new double[probabilities.Length];
        using var sorted = new SortedDraws(values);
        var undefined = values.IsEmpty || double.IsNaN(sorted.Values[0]) || double.IsNaN(sorted.Values[^1]);
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = undefined ? double.NaN : sorted.Quantile(probabilities[i]);
        }

        return result;
    }

    public static double OfSorted(ReadOnlySpan<double> sorted, double probability)
    {
        if (sorted.IsEmpty)
        {
            return double.NaN;
        }

        var position = 1 + ((sorted.Length - 1) * probability);
        var (below, above) = (sorted[(int)Math.Floor(position) - 1], sorted[(int)Math.Ceiling(position) - 1]);
        var share = position - Math.Floor(position);
        return below == above ? below : ((1 - share) * below) + (share * above);
    }
}
