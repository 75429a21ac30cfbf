using System.Text.Json.Nodes;
using HepBayes.Analysis;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>An <see cref="Estimated"/> as text, on a chart and in JSON.</summary>
internal static class EstimatedFormats
{
    /// <summary>An exact value gets more digits than an estimate does.</summary>
    public static string Text(this Estimated value, int exactDigits = 6) =>
        value.Varies
            ? Numerals.Interval(value.Median, value.Lower, value.Upper)
            : Numerals.Of(value.Median, value.IsExact ? exactDigits : 3);

    public static Mark Mark(this Estimated value, string label) => new(label, value.Median, value.Lower, value.Upper);

    public static JsonNode Interval(this Estimated value) => JsonText.Array([value.Lower, value.Upper]);
}
