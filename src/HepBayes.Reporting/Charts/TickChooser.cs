using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace HepBayes.Reporting.Charts;

internal sealed record AxisTick(double Value, string Label);

/// <summary>
/// Round values for an axis, written as a paper would: 2004, 25,000, 0.05, 2×10⁻⁹. ScottPlot spaces the linear ones.
/// It has no logarithmic ticks, and labels each value apart from the rest, as in 2,004 and 3.5E-09.
/// </summary>
internal static class TickChooser
{
    /// <summary>
    /// ScottPlot takes lengths, and makes a step over 1.2 labels long. These ask it for a number of steps instead.
    /// </summary>
    private const float LabelLength = 100;
    private const float StepLength = 1.201f * LabelLength;

    /// <summary>About <paramref name="wanted"/> ticks or fewer, all between the ends.</summary>
    public static List<AxisTick> Choose(ChartAxis axis, double min, double max, int wanted)
    {
        if (axis.Ticks?.Invoke(min, max, wanted) is { Count: > 0 } own)
        {
            return own;
        }

        var ticks = axis.Log && max >= 8 * min ? Logarithmic(min, max, wanted) : Linear(min, max, wanted);
        return axis.Format is not { } format
            ? ticks
            : [.. ticks.Select(tick => tick with { Label = format(tick.Value) }).DistinctBy(tick => tick.Label)];
    }

    /// <summary>A number on its own, to four significant digits.</summary>
    public static string Label(double value)
    {
        var rounded = Numerals.Round(value, 4);
        var text = IsPlain(Math.Abs(rounded))
            ? rounded.ToString(Math.Abs(rounded) < 1e4 ? "0.#######" : "N0", CultureInfo.InvariantCulture)
            : Scientific(rounded / Math.Pow(10, Exponent(rounded)), "0.###", Exponent(rounded));
        return double.IsFinite(value) ? text.Replace('-', '−') : value.ToString(CultureInfo.InvariantCulture);
    }

    private static List<AxisTick> Linear(double min, double max, int wanted)
    {
        var areYears = min >= 1800 && max <= 2200 && max - min >= 2;
        var slack = 1e-9 * (max - min);
        var range = new CoordinateRange(min - slack, max + slack);

        // ScottPlot gives at least two positions, even if one must lie outside the range.
        var positions = new DecimalTickSpacingCalculator().GenerateTickPositions(
            range,
            wanted * StepLength,
            LabelLength
        );
        var step = Math.Max(Numerals.Round(positions[1] - positions[0], 1), areYears ? 1 : 0);
        var values = positions
            .Select(value => step * Math.Round(value / step))
            .Distinct()
            .Where(range.Contains)
            .ToList();
        var largest = values.Select(Math.Abs).DefaultIfEmpty().Max();
        var ticks = values.ConvertAll(value => new AxisTick(value, Write(value)));
        return ticks.Count < 2 && wanted is > 1 and < 4 ? Linear(min, max, wanted + 1) : ticks;

        string Write(double value)
        {
            var exponent = IsPlain(largest) ? 0 : Exponent(largest);
            var decimals = Math.Max(0, exponent - Exponent(step));
            var text =
                exponent == 0
                    ? value.ToString((largest < 1e4 ? "F" : "N") + decimals, CultureInfo.InvariantCulture)
                    : Scientific(value / Math.Pow(10, exponent), "F" + decimals, exponent);
            return value == 0 ? "0" : text.Replace('-', '−');
        }
    }

    private static List<AxisTick> Logarithmic(double min, double max, int wanted)
    {
        var decades = Math.Log10(max) - Math.Log10(min);
        int[] multiples =
            3 * decades <= wanted + 1 ? [1, 2, 5]
            : decades < 2 ? [1, 3]
            : [1];
        var stride = (int)Math.Ceiling(decades / wanted);
        var plain = min > 1e-4 && max < 1e7;
        return
        [
            .. from exponent in Enumerable.Range(Exponent(min), Exponent(max) - Exponent(min) + 1)
            where exponent % stride == 0
            from multiple in multiples
            let value = multiple * Math.Pow(10, exponent)
            where value >= min * (1 - 1e-9) && value <= max * (1 + 1e-9)
            select new AxisTick(
                value,
                plain ? Label(value)
                    : multiple == 1 ? PowerOfTen(exponent)
                    : Scientific(multiple, "0", exponent)
            ),
        ];
    }

    private static bool IsPlain(double size) => size is 0 or (>= 0.999e-3 and < 1e7);

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)) + 1e-12);

    private static string Scientific(double mantissa, string format, int exponent) =>
        $"{mantissa.ToString(format, CultureInfo.InvariantCulture)}×{PowerOfTen(exponent)}";

    private static string PowerOfTen(int exponent) =>
        "10"
        + string.Concat(
            exponent
                .ToString(CultureInfo.InvariantCulture)
                .Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0'])
        );
}
