using HepBayes.Statistics;

namespace HepBayes.Analysis;

/// <summary>
/// One exact value, or the median and central 95% of a value over draws. Draws for which it is NaN are left out.
/// </summary>
/// <param name="Defined">The share of draws that have the value.</param>
internal sealed record Estimated(double Median, double Lower, double Upper, double Defined)
{
    public bool IsExact => double.IsNaN(Lower);

    /// <summary>Whether the draws differ by more than rounding.</summary>
    public bool Varies => Upper - Lower > 1e-10 * Math.Abs(Median);

    public static Estimated Of(IEnumerable<double> values)
    {
        double[] all = [.. values];
        var defined = Array.FindAll(all, value => !double.IsNaN(value));
        var q = all.Length == 1 ? [all[0], double.NaN, double.NaN] : Quantiles.Of(defined, 0.5, 0.025, 0.975);
        return new(q[0], q[1], q[2], (double)defined.Length / all.Length);
    }
}
