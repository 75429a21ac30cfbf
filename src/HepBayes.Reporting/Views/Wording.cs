using HepBayes.Analysis.Forecasting;

namespace HepBayes.Reporting.Views;

/// <summary>Pieces of the sentences that analyses write.</summary>
internal static class Wording
{
    /// <summary>"a, b and c", or the first few and a count of the rest.</summary>
    public static string List(IEnumerable<string> items, int most = 12)
    {
        var all = items.ToList();
        var shown = all.Count > most ? [.. all.Take(most - 1), $"{all.Count - most + 1} more"] : all;
        return shown.Count <= 1 ? string.Concat(shown) : $"{string.Join(", ", shown.SkipLast(1))} and {shown[^1]}";
    }

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>To two decimals, but never rounded to a certainty that it is not.</summary>
    public static string Probability(double chance) =>
        chance switch
        {
            > 0 and < 0.005 => "<0.01",
            >= 0.995 and < 1 => ">0.99",
            _ => Numerals.Fixed(chance, 2),
        };

    /// <summary>The median and the central 95%, or one figure if the draws all agree.</summary>
    public static string Spread(Percentiles spread, Func<double, string>? format = null)
    {
        format ??= value => Numerals.Of(value);
        return spread.Lower.Equals(spread.Upper)
            ? format(spread.Median)
            : $"{format(spread.Median)} ({format(spread.Lower)}, {format(spread.Upper)})";
    }

    /// <summary>The median and the central 95%.</summary>
    public static string Interval(Percentiles spread) => Numerals.Interval(spread.Median, spread.Lower, spread.Upper);
}
