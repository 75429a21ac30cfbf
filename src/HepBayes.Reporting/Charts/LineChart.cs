using ScottPlot;

namespace HepBayes.Reporting.Charts;

/// <summary>A band around a curve, at the curve's own x values.</summary>
internal sealed record CurveBand(string Label, double[] Low, double[] High);

/// <summary>A named line, with any number of bands nested around it in any order.</summary>
internal sealed record Curve(string Label, double[] X, double[] Y)
{
    public IReadOnlyList<CurveBand> Bands { get; init; } = [];

    public bool Dashed { get; init; }
}

/// <summary>Observations: filled markers, or open ones where they were held out of the fit.</summary>
internal sealed record PointSet(string Label, double[] X, double[] Y, bool HeldOut = false);

/// <summary>Curves over an axis: fits, forecasts, scenarios, families of solutions, sweeps and profiles.</summary>
internal sealed record LineChart(ChartAxis X, ChartAxis Y, IReadOnlyList<Curve> Curves) : PanelChart
{
    public IReadOnlyList<PointSet> Points { get; init; } = [];

    public IReadOnlyList<Mark> HorizontalLines { get; init; } = [];

    public IReadOnlyList<Mark> VerticalLines { get; init; } = [];

    /// <summary>Whether the curves are steps of one parameter, and so are coloured from dark to light.</summary>
    public bool Ordered { get; init; }

    internal override Panel Build()
    {
        var xs = Curves
            .SelectMany(curve => curve.X)
            .Concat(Points.SelectMany(set => set.X))
            .Concat(VerticalLines.Select(mark => mark.Value));
        var ys = Curves
            .SelectMany(curve => curve.Bands.SelectMany(band => band.Low.Concat(band.High)).Concat(curve.Y))
            .Concat(Points.SelectMany(set => set.Y))
            .Concat(HorizontalLines.Select(mark => mark.Value));
        var panel = new Panel(Scale.Covering(X, xs, margin: 0.02), Scale.Covering(Y, ys));
        var bandKeys = AddBands(panel);
        foreach (var (index, curve) in Curves.Index())
        {
            panel.Line(curve.X, curve.Y, PenOf(index));
            panel.Keys.Add(new(curve.Label, PenOf(index)));
        }

        panel.Keys.AddRange(bandKeys);
        AddPoints(panel);
        panel.References(HorizontalLines, vertical: false);
        panel.References(VerticalLines, vertical: true, firstPen: HorizontalLines.Count);
        return panel;
    }

    private static float MarkerSize(int points) =>
        points switch
        {
            <= 40 => 6.5f,
            <= 200 => 4.5f,
            _ => 3,
        };

    private Pen PenOf(int index)
    {
        var pen = Ordered
            ? new(new ScottPlot.Colormaps.Viridis().GetColor(0.85 * index / Math.Max(1, Curves.Count - 1)), 1.8f)
            : Style.Series(index);
        return Curves[index].Dashed ? pen with { Dashes = Style.Dashes(1) } : pen;
    }

    /// <summary>
    /// Bands are translucent, so an inner one is darker. The bands of several curves share grey legend keys.
    /// </summary>
    private List<LegendKey> AddBands(Panel panel)
    {
        var keys = new List<LegendKey>();
        var alone = Curves.Count(curve => curve.Bands.Count > 0) == 1;
        var opacity = alone ? 0.22 : 0.16;
        foreach (var (index, curve) in Curves.Index())
        {
            var colour = PenOf(index).Colour;
            var widestFirst = curve.Bands.OrderByDescending(band =>
                band.High.Zip(band.Low, (high, low) => high - low).Where(double.IsFinite).Sum()
            );
            foreach (var (depth, band) in widestFirst.Index())
            {
                panel.Band(curve.X, band.Low, band.High, colour.WithAlpha(opacity));
                keys.Insert(
                    0,
                    new(band.Label, Fill: Style.Tint(alone ? colour : Style.Ink, 1 - Math.Pow(1 - opacity, depth + 1)))
                );
            }
        }

        return keys;
    }

    private void AddPoints(Panel panel)
    {
        var filled = 0;
        var hidden = 0;
        foreach (var set in Points)
        {
            var shape = set.HeldOut ? MarkerShape.OpenCircle : Style.Shape(filled++);
            panel.Markers(set.X, set.Y, shape, Style.Ink, MarkerSize(set.X.Length));
            panel.Keys.Add(new(set.Label, Shape: shape, Marker: Style.Ink));
            hidden += set
                .X.Zip(set.Y)
                .Count(point =>
                    !double.IsNaN(point.Second) && !(panel.X.Shows(point.First) && panel.Y.Shows(point.Second))
                );
        }

        panel.Note = hidden == 0 ? "" : $"Points off the scale: {hidden:N0}";
    }
}
