namespace HepBayes.Statistics;

/// <summary>
/// The share of draws that meet a condition. It is NaN if there is no draw or if any is NaN, as a quantile is. A caller
/// that leaves such draws out must do so first, and say so.
/// </summary>
internal static class Chance
{
    public static double Of(IEnumerable<double> draws, Predicate<double> condition) =>
        draws
            .Select(draw => double.IsNaN(draw) ? draw : Convert.ToDouble(condition(draw)))
            .DefaultIfEmpty(double.NaN)
            .Average();

    /// <summary>The share above 0 among the draws that are not NaN.</summary>
    public static double Positive(double[] draws)
    {
        var (above, defined) = (0.0, 0);
        foreach (var draw in draws)
        {
            above += draw > 0 ? 1 : 0;
            defined += double.IsNaN(draw) ? 0 : 1;
        }

        return above / defined;
    }

    /// <summary>P(R0 > 1).</summary>
    public static double AboveOne(IEnumerable<double> r0) => Of(r0, value => value > 1);
}
