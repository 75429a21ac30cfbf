using System.Globalization;
using HepBayes.Statistics;

namespace HepBayes.Reporting;

/// <summary>Numbers as tables and sentences show them.</summary>
internal static class Numerals
{
    public const string Missing = "-";

    /// <summary>
    /// So many significant digits, in full from 0.0001 to a thousand million and with an exponent beyond.
    /// </summary>
    public static string Of(double? number, int digits = 3)
    {
        var value = number ?? double.NaN;
        if (!double.IsFinite(value) || value == 0)
        {
            return value switch
            {
                0 => "0",
                double.PositiveInfinity => "inf",
                double.NegativeInfinity => "-inf",
                _ => Missing,
            };
        }

        var magnitude = (int)Math.Floor(Math.Log10(Math.Abs(Round(value, digits))));
        var format = magnitude is < -4 or > 8
            ? $"0.{new string('0', digits - 1)}e0"
            : $"F{Math.Max(0, digits - 1 - magnitude)}";
        return value.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>To so many significant digits.</summary>
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>As it was typed, for published figures and settings.</summary>
    public static string Exact(double value) =>
        value.ToString("G10", CultureInfo.InvariantCulture).Replace("E-0", "e-").Replace("E+", "e").Replace('E', 'e');

    public static string Percent(double share) =>
        double.IsNaN(share)
            ? Missing
            : (100 * share).ToString(Math.Abs(share) is > 0 and < 0.0995 ? "F1" : "F0", CultureInfo.InvariantCulture)
                + "%";

    public static string Fixed(double value, int decimals) =>
        double.IsFinite(value) ? value.ToString($"F{decimals}", CultureInfo.InvariantCulture) : Of(value);

    public static string Interval(double value, double? lower, double? upper, int digits = 3) =>
        lower is null or double.NaN
            ? Of(value, digits)
            : $"{Of(value, digits)} ({Of(lower, digits)}, {Of(upper, digits)})";

    /// <summary>The median and the central 95%.</summary>
    public static string Interval(QuantitySummary s) =>
        s.IsFixed ? $"{Of(s.Median)} (fixed)" : Interval(s.Median, s.Q2_5, s.Q97_5);

    public static string Published(Language.Published? figure) =>
        figure is null
            ? Missing
            : Exact(figure.Value)
                + (figure is { Lower: { } lower, Upper: { } upper } ? $" ({Exact(lower)}, {Exact(upper)})" : "");
}
