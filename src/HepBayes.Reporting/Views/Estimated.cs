using System.Text.Json.Nodes;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;
using HepBayes.Statistics;

namespace HepBayes.Reporting.Views;

/// <summary>One exact value, or the median and central 95% of a value over draws. Draws for which it is NaN are left out.</summary>
/// <param name="Defined">The share of draws that have the value.</param>
internal sealed record Estimated(double Median, double Lower, double Upper, double Defined)
{
    public static Estimated Of(IEnumerable<double> values)
    {
        double[] all = [.. values],
            defined = Array.FindAll(all, value => !double.IsNaN(value));
        var q = all.Length == 1 ? [all[0], double.NaN, double.NaN] : Quantiles.Of(defined, 0.5, 0.025, 0.975);
        return new(q[0], q[1], q[2], (double)defined.Length / all.Length);
    }

    /// <summary>An exact value gets more digits than an estimate does.</summary>
    public string Text(int exactDigits = 6) =>
        double.IsNaN(Lower) || Math.Abs(Upper - Lower) <= 1e-10 * Math.Abs(Median)
            ? Numerals.Of(Median, double.IsNaN(Lower) ? exactDigits : 3)
            : Numerals.Interval(Median, Lower, Upper);

    public Mark Mark(string label) => new(label, Median, Lower, Upper);

    public JsonNode Interval() => JsonText.Array([Lower, Upper]);
}
