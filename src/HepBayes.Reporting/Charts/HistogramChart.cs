using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>A density per unit of the quantity, such as its prior. It must integrate to 1 to be comparable with the bars.</summary>
internal sealed record DensityCurve(string Label, Func<double, double> Density);

/// <summary>The distribution of a sample. Far tails are cut and counted in a note; a constant is drawn as one line.</summary>
internal sealed record HistogramChart(string Name, double[] Values) : PanelChart
{
    /// <summary>A mark this many widths of the histogram away would squeeze it to a line, so only the legend gives it.</summary>
    private const double FarthestMark = 8;

    /// <summary>The legend's name for the bars, shown when something else is drawn with them.</summary>
    public string ValuesLabel { get; init; } = "Posterior";

    public DensityCurve? Curve { get; init; }

    /// <summary>A second sample, such as draws from the prior, in outline over the range of the first.</summary>
    public NamedValues? Second { get; init; }

    /// <summary>Other estimates: coloured vertical lines, with their intervals above the bars.</summary>
    public IReadOnlyList<Mark> Marks { get; init; } = [];

    /// <summary>Thresholds such as R0 = 1: thin dashed lines.</summary>
    public IReadOnlyList<Mark> References { get; init; } = [];

    public bool Log { get; init; }

    internal override SKSize Size => Marks.Count + References.Count > 1 ? new(600, 360) : new(480, 280);

    internal override Panel Build()
    {
        var sample = new SortedSample(Values, Log);
        var (low, high) = sample.Bulk(Log);
        var bulk = Scale.Covering(new(Name, Log), [low, high], margin: 0);
        var varies = high - low > 1e-12 * Math.Abs(high);
        var near = Marks
            .Concat(References)
            .SelectMany(mark => mark.Extent)
            .Where(value => !varies || Math.Abs(bulk.Position(value) - 0.5) < FarthestMark);
        var x = Scale.Covering(bulk.Axis, [low, high, .. near]);
        var edges = Edges(bulk, Math.Clamp((int)(1.5 * Math.Cbrt(sample.Count)), 5, 45));
        (edges[0], edges[^1]) = (low, high);
        var heights = varies ? Densities(sample, edges, Values.Length) : [];
        var intervals = Marks.Count(HasInterval);
        var peak = heights.Append(0).Max() is > 0 and var tallest ? tallest : 1;
        var y = Scale.Covering(
            new(
                !varies ? ""
                : Log ? "Density of log₁₀"
                : "Density"
            )
            {
                Min = 0,
            },
            [peak * (1.04 + (0.08 * intervals))]
        );
        var panel = new Panel(x, varies ? y : y.WithoutTicks()) { ShowsGrid = false };
        if (varies)
        {
            var fill = Style.Tint(Style.Blue, 0.4);
            panel.Bars(edges, heights, fill, new(Style.Blue, 1));
            panel.Keys.Add(new(Curve is null && Second is null && Marks.Count == 0 ? "" : ValuesLabel, Fill: fill));
            AddOverlays(panel);
        }
        else if (sample.Count > 0)
        {
            panel.Vertical(low, new(Style.Blue, 3));
            panel.Keys.Add(new($"Fixed at {TickChooser.Label(low)}", new(Style.Blue, 3)));
        }

        AddMarks(panel, peak);
        var hidden = Values.Length - sample.CountUpTo(high) + sample.CountBelow(low);
        panel.Note =
            sample.Count == 0 ? "No values to draw"
            : hidden == 0 ? ""
            : $"Not shown: {hidden:N0} of {Values.Length:N0} values, {Why(sample)}";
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

    private string Why(SortedSample sample) =>
        sample.Count == Values.Length ? "far in the tails" : "undefined or off the scale";

    private double[] Densities(SortedSample sample, double[] edges, int total) =>
        [
            .. sample
                .Counts(edges)
                .Select(
                    (count, bin) =>
                        count / (total * (Log ? Math.Log10(edges[bin + 1] / edges[bin]) : edges[bin + 1] - edges[bin]))
                ),
        ];

    private void AddOverlays(Panel panel)
    {
        if (Curve is { } curve)
        {
            var xs = Edges(panel.X, 120);
            var pen = new Pen(Style.Grey, 1.8f);
            panel.Line(xs, [.. xs.Select(value => curve.Density(value) * (Log ? value * Math.Log(10) : 1))], pen);
            panel.Keys.Add(new(curve.Label, pen));
        }

        if (Second is { Values.Length: > 0 } second)
        {
            var edges = Edges(panel.X, 30);
            var pen = new Pen(Curve is null ? Style.Grey : Style.Orange, 1.5f);
            panel.Bars(edges, Densities(new(second.Values, Log), edges, second.Values.Length), null, pen);
            panel.Keys.Add(new(second.Label, pen));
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
