using HepBayes.Statistics;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>A chart with one named row for each item, which grows taller with the rows.</summary>
internal abstract record RowChart(ChartAxis Axis) : PanelChart
{
    /// <summary>Thresholds such as R0 = 1: thin dashed vertical lines.</summary>
    public IReadOnlyList<Mark> References { get; init; } = [];

    internal override SKSize Size => new(640, 120 + RowsHeight);

    internal override SKSize SizeInGrid => Size with { Width = 420 };

    protected abstract float RowsHeight { get; }

    protected Panel Rows(IEnumerable<string> names, IEnumerable<double> values) =>
        new(Scale.Covering(Axis, values.Concat(References.Select(mark => mark.Value))), Scale.Rows([.. names]));
}

/// <summary>Box plots of samples: the median, the quartiles, and whiskers to the 2.5% and 97.5% quantiles.</summary>
internal sealed record BoxChart(ChartAxis Axis, IReadOnlyList<NamedValues> Samples) : RowChart(Axis)
{
    protected override float RowsHeight => (Samples.Count > 15 ? 20 : 36) * Samples.Count;

    internal override Panel Build()
    {
        double[] levels = [0.025, 0.25, 0.5, 0.75, 0.975];
        var boxes = Samples
            .Select(sample => Array.ConvertAll(levels, new EmpiricalDistribution(sample.Values).Quantile))
            .ToList();
        var panel = Rows(Samples.Select(sample => sample.Label), boxes.SelectMany(box => box));
        var fill = Style.Tint(Style.Blue, 0.4);
        var edge = new Pen(Style.Blue, 1.2f);
        var median = new Pen(Style.Ink, 2);
        foreach (var (row, box) in boxes.Index())
        {
            var (top, bottom) = (row - 0.28, row + 0.28);
            panel.Line([box[0], box[4]], [row, row], edge);
            panel.Line(
                [box[0], box[0], double.NaN, box[4], box[4]],
                [row - 0.14, row + 0.14, row, row - 0.14, row + 0.14],
                edge
            );
            panel.Box(box[1], box[3], bottom, top, fill);
            panel.Line([box[1], box[3], box[3], box[1], box[1]], [top, top, bottom, bottom, top], edge);
            panel.Line([box[2], box[2]], [top, bottom], median);
        }

        panel.Keys.AddRange([new("Median", median), new("Central 50%", Fill: fill), new("Central 95%", edge)]);
        panel.References(References, vertical: true);
        return panel;
    }
}

/// <summary>
/// Bars from zero, coloured by sign, with intervals where given: partial rank correlations or elasticities.
/// </summary>
internal sealed record BarChart(ChartAxis Axis, IReadOnlyList<Mark> Bars) : RowChart(Axis)
{
    protected override float RowsHeight => (24 * Bars.Count) - 20;

    internal override Panel Build()
    {
        var panel = Rows(
            Bars.Select(bar => double.IsNaN(bar.Value) ? $"{bar.Label} (undefined)" : bar.Label),
            Bars.SelectMany(bar => bar.Extent).Append(0)
        );
        foreach (var (row, bar) in Bars.Index())
        {
            panel.Box(
                0,
                bar.Value,
                row + 0.34,
                row - 0.34,
                Style.Tint(bar.Value < 0 ? Style.Blue : Style.Vermilion, 0.75)
            );
            panel.Line([bar.Low, bar.High], [row, row], new(Style.Ink, 1.4f));
        }

        panel.Vertical(0, new(Style.Ink, 1));
        panel.References(References, vertical: true);
        return panel;
    }
}

/// <summary>
/// A row of a forest plot. An estimate's label names its method, which has one colour and marker in every row.
/// </summary>
internal sealed record ForestRow(string Label, IReadOnlyList<Mark> Estimates);

/// <summary>Estimates with intervals, several to a row, on one scale.</summary>
internal sealed record ForestChart(ChartAxis Axis, IReadOnlyList<ForestRow> Items) : RowChart(Axis)
{
    protected override float RowsHeight => (10 + (10 * Methods.Count)) * Items.Count;

    private List<string> Methods =>
        [.. Items.SelectMany(row => row.Estimates).Select(estimate => estimate.Label).Distinct()];

    /// <summary>The same rows as small panels, each on a scale of its own, for quantities of different sizes.</summary>
    public Chart WithOwnScales(int columns = 3)
    {
        var methods = Methods;
        return new GridChart([.. Items.Select(row => new OneRow(this, row, methods) { Title = row.Label })], columns)
        {
            Title = Title,
        };
    }

    internal override Panel Build() => Build(Items, Methods, named: true);

    private Panel Build(IReadOnlyList<ForestRow> rows, List<string> methods, bool named)
    {
        var values = rows.SelectMany(row => row.Estimates).SelectMany(estimate => estimate.Extent);
        var panel = named
            ? Rows(rows.Select(row => row.Label), values)
            : new(Scale.Covering(Axis with { Label = "" }, values, margin: 0.08), Scale.Rows([""]).WithoutTicks());
        panel.Keys.AddRange(
            methods.Select(
                (name, method) =>
                    new LegendKey(name, new(Style.Colour(method), 2), null, Style.Shape(method), Style.Colour(method))
            )
        );
        panel.References(References, vertical: true);
        foreach (var (row, item) in rows.Index())
        {
            foreach (var estimate in item.Estimates)
            {
                var method = methods.IndexOf(estimate.Label);
                var offset = (method - ((methods.Count - 1) / 2.0)) / (methods.Count + (named ? 1 : 0));
                panel.Interval(estimate, row + offset, Style.Shape(method), Style.Colour(method));
            }
        }

        return panel;
    }

    private sealed record OneRow(ForestChart Whole, ForestRow Row, List<string> Methods) : PanelChart
    {
        internal override SKSize SizeInGrid => new(240, 70 + (13 * Methods.Count));

        internal override Panel Build() => Whole.Build([Row], Methods, named: false);
    }
}
