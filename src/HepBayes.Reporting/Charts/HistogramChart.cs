using HepBayes.Statistics;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// A density per unit of the quantity, such as its prior. It must integrate to 1 to be comparable with the bars.
/// </summary>
internal sealed record DensityCurve(string Label, Func<double, double> Density);

/// <summary>
/// The distribution of a sample. Far tails are cut and counted in a note; a constant is drawn as one line.
/// </summary>
internal sealed record HistogramChart(string Name, double[] Values) : PanelChart
{
    /// <summary>
    /// A mark this many widths of the histogram away would squeeze it to a line, so only the legend gives it.
    /// </summary>
    private const double MaxMarkDistance = 8;

    /// <summary>The legend's name for the bars, shown when something else is drawn with them.</summary>
    public string ValuesLabel { get; init; } = "Posterior";

    public DensityCurve? Curve { get; init; }

    /// <summary>Other estimates: coloured vertical lines, with their intervals above the bars.</summary>
    public IReadOnlyList<Mark> Marks { get; init; } = [];

    /// <summary>Thresholds such as R0 = 1: thin dashed lines.</summary>
    public IReadOnlyList<Mark> References { get; init; } = [];

    /// <summary>The sample's own median and interval.</summary>
    public Mark? Estimate { get; init; }

    /// <summary>For a small panel: a line below it, with no note on the tails and no axis of density.</summary>
    public string? Remark { get; init; }

    public bool Log { get; init; }

    internal override SKSize Size => Marks.Count + References.Count > 1 ? new(600, 360) : new(480, 280);

    internal override Panel Build()
    {
        var sample = new EmpiricalDistribution(Values, Log);
        var (low, high) = sample.Bulk();
        var bulk = Scale.Covering(new(Name, Log), [low, high], margin: 0);
        var varies = high - low > 1e-12 * Math.Abs(high);
        var near = Marks
            .Concat(References)
            .SelectMany(mark => mark.Extent)
            .Where(value => !varies || Math.Abs(bulk.Position(value) - 0.5) < MaxMarkDistance);
        var x = Scale.Covering(bulk.Axis, [low, high, .. near]);
        var edges = Edges(bulk, Math.Clamp((int)(1.5 * Math.Cbrt(sample.Count)), 5, 45));
        edges[0] = low;
        edges[^1] = high;
        var heights = varies ? sample.Densities(edges) : [];
        var intervals = Marks.Count(HasInterval);
        var peak = heights.Any(height => height > 0) ? heights.Max() : 1;
        var unit = Log ? "Density of log₁₀" : "Density";
        var hasDensityAxis = varies && Remark is null;
        var y = Scale.Covering(new(hasDensityAxis ? unit : "") { Min = 0 }, [peak * (1.04 + (0.08 * intervals))]);
        var panel = new Panel(x, hasDensityAxis ? y : y.WithoutTicks()) { ShowsGrid = false };
        if (varies)
        {
            var fill = Style.Tint(Style.Blue, 0.4);
            panel.Bars(edges, heights, fill, new(Style.Blue, 1));
            panel.Keys.Add(new(Curve is null && Marks.Count == 0 && Remark is null ? "" : ValuesLabel, Fill: fill));
            AddCurve(panel);
        }
        else if (sample.Count > 0)
        {
            panel.Vertical(low, new(Style.Blue, 3));
            panel.Keys.Add(new($"Fixed at {TickChooser.Label(low)}", new(Style.Blue, 3)));
        }

        if (Estimate is { } estimate)
        {
            panel.Estimate(estimate, vertical: true);
        }

        AddMarks(panel, peak);
        panel.Note = Remark ?? (sample.Count == 0 ? "No values to draw" : HiddenNote(sample, low, high));
        return panel;
    }

    private static bool HasInterval(Mark mark) => !double.IsNaN(mark.Low) && !double.IsNaN(mark.High);

    private static double[] Edges(Scale scale, int bins) =>
        [.. Enumerable.Range(0, bins + 1).Select(edge => scale.ValueAt((double)edge / bins))];

    private static Mark Placed(Mark mark, Scale x) =>
        x.Shows(mark.Value) || double.IsNaN(mark.Value)
            ? mark
            : mark with
            {
                Label = $"{mark.Label} (off scale at {TickChooser.Label(mark.Value)})",
            };

    private string HiddenNote(EmpiricalDistribution sample, double low, double high)
    {
        var hidden = Values.Length - sample.CountUpTo(high) + sample.CountBelow(low);
        var why = sample.Count == Values.Length ? "far in the tails" : "undefined or off the scale";
        return hidden == 0 ? "" : $"Not shown: {hidden:N0} of {Values.Length:N0} values, {why}";
    }

    private void AddCurve(Panel panel)
    {
        if (Curve is { } curve)
        {
            var xs = Edges(panel.X, 120);
            var pen = new Pen(Style.Grey, 1.8f);
            panel.Line(xs, [.. xs.Select(value => curve.Density(value) * (Log ? value * Math.Log(10) : 1))], pen);
            panel.Keys.Add(new(curve.Label, pen));
        }
    }

    private void AddMarks(Panel panel, double peak)
    {
        var row = 0;
        foreach (var (index, mark) in Marks.Index())
        {
            var pen = new Pen(Style.Colour(index + 1), 1.8f, Style.Dashes(index));
            panel.Vertical(mark.Value, pen);
            var key = new LegendKey(Placed(mark, panel.X).Label, pen);
            if (HasInterval(mark))
            {
                panel.Interval(mark, peak * (1 + (0.08 * ++row)), Style.Shape(index + 1), pen.Colour);
                key = key with { Shape = Style.Shape(index + 1), Marker = pen.Colour };
            }

            panel.Keys.Add(key);
        }

        panel.References(References.Select(mark => Placed(mark, panel.X)), vertical: true, firstPen: 1);
    }
}
