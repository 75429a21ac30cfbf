namespace HepBayes.Reporting.Charts;

/// <summary>
/// An axis with its ends settled: maps values to positions from 0 to 1, and chooses ticks. ScottPlot is given these
/// positions because it has no logarithmic axis, and cannot place infinite values or those far off the panel.
/// </summary>
internal sealed class Scale
{
    /// <summary>
    /// Positions far off the panel are pulled in to here, where single-precision pixels still hold them.
    /// </summary>
    private const double FarAway = 50;

    private const int MaxTicks = 9;

    private readonly double start;
    private readonly double end;

    private Scale(ChartAxis axis, double start, double end)
    {
        Axis = axis;
        this.start = start;
        this.end = end;
    }

    public ChartAxis Axis { get; }

    /// <summary>The names of rows or groups, at 0, 1, 2 and so on; null on an axis of numbers.</summary>
    public IReadOnlyList<string>? Names { get; private init; }

    /// <summary>Whether the axis is drawn without ticks.</summary>
    public bool IsBare => Names is [];

    public double Min => ValueAt(0);

    public double Max => ValueAt(1);

    /// <summary>
    /// A scale that shows every value the axis can, with a margin at each end that the axis leaves open.
    /// </summary>
    public static Scale Covering(ChartAxis axis, IEnumerable<double> values, double margin = 0.04)
    {
        var limit = axis.Log ? 250 : 1e300;
        var shown = values.Select(value => Transform(axis, value)).Where(double.IsFinite).ToList();
        var first = Transform(axis, axis.Min ?? double.NaN);
        var last = Transform(axis, axis.Max ?? double.NaN);
        var low = double.IsFinite(first) ? first : Math.Clamp(shown.DefaultIfEmpty(0).Min(), -limit, limit);
        var high = double.IsFinite(last) ? last : Math.Clamp(shown.DefaultIfEmpty(1).Max(), -limit, limit);
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (high - low <= 1e-12 * size || size < 1e-300)
        {
            var half = axis.Log || size < 1e-300 ? 1 : 0.1 * size;
            return new(axis, double.IsFinite(first) ? low : low - half, low + half);
        }

        var extra = margin * (high - low);
        return new(axis, double.IsFinite(first) ? low : low - extra, double.IsFinite(last) ? high : high + extra);
    }

    /// <summary>Named rows, the first at the top.</summary>
    public static Scale Rows(IReadOnlyList<string> names) =>
        new(new(), Math.Max(1, names.Count) - 0.4, -0.6) { Names = names };

    /// <summary>Named groups from left to right, each one unit wide.</summary>
    public static Scale Groups(string label, IReadOnlyList<string> names) =>
        new(new(label), -0.5, Math.Max(1, names.Count) - 0.5) { Names = names };

    public Scale WithoutTicks() => new(Axis, start, end) { Names = [] };

    /// <summary>NaN for a missing value. On a log axis, zero and negative values lie far below the panel.</summary>
    public double Position(double value) =>
        Axis.Log && value <= 0
            ? -FarAway
            : Math.Clamp((Transform(Axis, value) - start) / (end - start), -FarAway, FarAway);

    public bool Shows(double value) => Position(value) is >= -1e-9 and <= 1 + 1e-9;

    public double ValueAt(double position)
    {
        var at = start + (position * (end - start));
        return Axis.Log ? Math.Pow(10, at) : at;
    }

    /// <summary>As many ticks as fit in a length, given the room that each label takes along the axis.</summary>
    public IReadOnlyList<AxisTick> Ticks(float length, Func<string, float> room)
    {
        bool IsCrowded(IReadOnlyList<AxisTick> ticks) =>
            ticks
                .Zip(ticks.Skip(1))
                .Any(pair =>
                    length * Math.Abs(Position(pair.Second.Value) - Position(pair.First.Value))
                    < (room(pair.First.Label) + room(pair.Second.Label)) / 2
                );
        for (var wanted = Names?.Count ?? Math.Clamp((int)(length / 38), 3, MaxTicks); ; wanted--)
        {
            var ticks = Names is null ? TickChooser.Choose(Axis, Min, Max, wanted) : EveryFewNames(Names, wanted);

            // One tick gives no scale, so a short axis takes the outermost two of a finer set.
            if (Names is null && ticks.Count < 2 && TickChooser.Choose(Axis, Min, Max, MaxTicks) is [var a, .., var b])
            {
                return IsCrowded([a, b]) ? [a] : [a, b];
            }

            if (!IsCrowded(ticks) || wanted <= 1)
            {
                return IsCrowded(ticks) ? [ticks[ticks.Count / 2]] : ticks;
            }
        }
    }

    private static List<AxisTick> EveryFewNames(IReadOnlyList<string> names, int wanted) =>
        [
            .. names
                .Select((name, index) => new AxisTick(index, name))
                .Where((_, index) => index % ((names.Count + wanted - 1) / wanted) == 0),
        ];

    private static double Transform(ChartAxis axis, double value) => axis.Log ? Math.Log10(value) : value;
}
