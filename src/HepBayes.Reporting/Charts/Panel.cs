using ScottPlot;
using ScottPlot.DataSources;
using ScottPlot.Plottables;
using ScottPlot.Rendering.RenderActions;
using SkiaSharp;
using Range = System.Range;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// One ScottPlot plot in the shared style. Shapes are given in data values and drawn in the order added.
/// </summary>
internal sealed class Panel(Scale x, Scale y) : IDisposable
{
    private const float TickLength = 4;

    private readonly List<Coordinates> dots = [];

    public Scale X => x;

    public Scale Y => y;

    /// <summary>The plot, whose coordinates are the scales' positions.</summary>
    public Plot Plot { get; } = new();

    public List<LegendKey> Keys { get; } = [];

    /// <summary>A remark under the panel, such as what could not be shown.</summary>
    public string Note { get; set; } = "";

    public bool ShowsGrid { get; init; } = true;

    public static LineStyle LineStyleOf(Pen pen) =>
        new()
        {
            Color = pen.Colour,
            Width = pen.Width,
            Pattern = pen.Dashes is null ? LinePattern.Solid : new(pen.Dashes, 0, "dashes"),
            StrokeJoin = SKStrokeJoin.Bevel,
            StrokeCap = SKStrokeCap.Butt,
        };

    public static MarkerStyle MarkerStyleOf(MarkerShape shape, Color colour, float size) =>
        new(shape, shape is MarkerShape.FilledDiamond or MarkerShape.FilledTriangleUp ? 1.3f * size : size, colour)
        {
            LineWidth = shape == MarkerShape.OpenCircle ? 1.5f : 0,
        };

    /// <summary>
    /// ScottPlot leaves a line's dashes on the paint, and Skia complains on standard error if a marker inherits them.
    /// </summary>
    public static void ForgetDashes(Paint paint) => paint.SKPathEffect = null!;

    /// <summary>
    /// A line through the points, broken where one is missing. A point with no neighbour is drawn as a marker.
    /// </summary>
    public void Line(IReadOnlyList<double> xs, IReadOnlyList<double> ys, Pen pen)
    {
        foreach (var run in Runs(xs, ys, ys))
        {
            var points = Outline(run, xs, ys);
            if (points.Length == 1)
            {
                Plot.Add.Markers(points).MarkerStyle = MarkerStyleOf(MarkerShape.FilledCircle, pen.Colour, 4);
            }
            else
            {
                Plot.Add.Plottable(
                    new Polyline(points) { LineStyle = LineStyleOf(pen), MarkerShape = MarkerShape.None }
                );
            }
        }
    }

    public void Vertical(double at, Pen pen) => Line([at, at], [y.Min, y.Max], pen);

    public void Horizontal(double at, Pen pen) => Line([x.Min, x.Max], [at, at], pen);

    public void Band(IReadOnlyList<double> xs, IReadOnlyList<double> low, IReadOnlyList<double> high, Color fill)
    {
        foreach (var run in Runs(xs, low, high))
        {
            Fill([.. Outline(run, xs, low), .. Enumerable.Reverse(Outline(run, xs, high))], fill);
        }
    }

    public void Box(double left, double right, double bottom, double top, Color fill) =>
        Band([left, right], [bottom, bottom], [top, top], fill);

    /// <summary>Bars that touch, as one shape. There is one more edge than there are heights.</summary>
    public void Bars(double[] edges, double[] heights, Color fill, Pen? outline = null)
    {
        double[] xs = [.. edges.SelectMany(edge => new[] { edge, edge })];
        double[] ys = [0, .. heights.SelectMany(height => new[] { height, height }), 0];
        Fill([.. xs.Zip(ys, At)], fill);
        if (outline is not null)
        {
            Line(xs[1..^1], ys[1..^1], outline);
        }
    }

    public void Markers(
        IReadOnlyList<double> xs,
        IReadOnlyList<double> ys,
        MarkerShape shape,
        Color colour,
        float size = 7
    )
    {
        if (Visible(xs, ys) is { Length: > 0 } points)
        {
            Plot.Add.Markers(points).MarkerStyle = MarkerStyleOf(shape, colour, size);
        }
    }

    /// <summary>A cloud of small points, over everything else.</summary>
    public void Dots(IReadOnlyList<double> xs, IReadOnlyList<double> ys) => dots.AddRange(Visible(xs, ys));

    /// <summary>A value as a marker and its interval as a bar, along the row at a height.</summary>
    public void Interval(Mark mark, double height, MarkerShape shape, Color colour)
    {
        Line([mark.Low, mark.High], [height, height], new(colour, 2));
        Markers([mark.Value], [height], shape, colour);
    }

    /// <summary>A median and the ends of its 95% interval, as lines across the panel.</summary>
    public void Estimate(Mark mark, bool vertical)
    {
        var (median, end) = (new Pen(Style.Ink, 1.4f), Style.Reference());
        Action<double, Pen> draw = vertical ? Vertical : Horizontal;
        draw(mark.Value, median);
        draw(mark.Low, end);
        draw(mark.High, end);
        Keys.AddRange([new("Median", median), new("95% interval", end)]);
    }

    /// <summary>Lines across the panel at values of one axis, named in the legend.</summary>
    public void References(IEnumerable<Mark> marks, bool vertical, int firstPen = 0)
    {
        var index = -1;
        foreach (var mark in marks)
        {
            // A line without a label, such as the other side of a band, looks like the one before it.
            index += mark.Label.Length > 0 || index < 0 ? 1 : 0;
            var pen = Style.Reference(firstPen + index);
            Action<double, Pen> draw = vertical ? Vertical : Horizontal;
            draw(mark.Value, pen);
            Keys.Add(new(mark.Label, pen));
        }
    }

    /// <summary>Draws the panel with its labels inside an area, and returns the part that the data took.</summary>
    public SKRect Draw(FigureCanvas canvas, SKRect area)
    {
        if (Note.Length > 0)
        {
            canvas.Text(canvas.Fit(Note, area.Width, 10.5f), area.Right, area.Bottom - 4, 10.5f, SKTextAlign.Right);
            area.Bottom -= 15;
        }

        var data = area with
        {
            Top = area.Top + 5,
            Right = area.Right - 12,
            Bottom = area.Bottom - AxisLabels.RoomBelow(x),
        };
        data.Left += AxisLabels.RoomBeside(canvas, y, data.Height, 0.4f * area.Width);
        DrawData(canvas, data);
        AxisLabels.Below(canvas, x, data, area.Right + Style.Margin - 1);
        AxisLabels.Beside(canvas, y, data, area.Left);
        return data;
    }

    /// <summary>Draws the shapes, grid and tick marks to fill a rectangle exactly, with no text.</summary>
    public void DrawData(FigureCanvas canvas, SKRect data, bool turnedLabels = false)
    {
        Plot.Axes.SetLimits(0, 1, 0, 1);
        Configure(
            Plot.Axes.Bottom,
            x,
            turnedLabels ? AxisLabels.Upwards(x, data.Width) : AxisLabels.Across(canvas, x, data.Width)
        );
        Configure(Plot.Axes.Left, y, AxisLabels.Upwards(y, data.Height));
        Plot.Axes.Top.IsVisible = Plot.Axes.Right.IsVisible = false;
        Plot.Grid.MajorLineColor = Style.Rule;
        Plot.Grid.XAxisStyle.IsVisible = ShowsGrid && x.Names is null;
        Plot.Grid.YAxisStyle.IsVisible = ShowsGrid && !y.IsBare;
        Plot.Layout.Fixed(new PixelRect(data.Left, data.Right, data.Bottom, data.Top));
        Render(canvas);
        canvas.Dots.AddRange(
            dots.Select(dot => new SKPoint(
                data.Left + ((float)dot.X * data.Width),
                data.Bottom - ((float)dot.Y * data.Height)
            ))
        );
    }

    public void Dispose() => Plot.Dispose();

    private static void Configure(IAxis axis, Scale scale, IReadOnlyList<AxisTick> ticks)
    {
        axis.SetTicks([.. ticks.Select(tick => scale.Position(tick.Value))], [.. ticks.Select(_ => "")]);
        axis.Label.IsVisible = false;
        axis.MajorTickStyle.Length = TickLength;
        axis.MajorTickStyle.Color = axis.FrameLineStyle.Color = Style.Grey;
        axis.FrameLineStyle.Width = scale.IsBare ? 0 : 1;
    }

    /// <summary>The stretches of indices over which no value is missing.</summary>
    private static IEnumerable<Range> Runs(
        IReadOnlyList<double> xs,
        IReadOnlyList<double> low,
        IReadOnlyList<double> high
    )
    {
        if (low.Count != xs.Count || high.Count != xs.Count)
        {
            throw new ArgumentException("A curve needs one y for each x.");
        }

        for (int index = 0, first = 0; index <= xs.Count; index++)
        {
            if (index == xs.Count || double.IsNaN(xs[index]) || double.IsNaN(low[index]) || double.IsNaN(high[index]))
            {
                if (index > first)
                {
                    yield return first..index;
                }

                first = index + 1;
            }
        }
    }

    /// <summary>Paints the plot once, over what the other panels have drawn.</summary>
    private void Render(FigureCanvas canvas)
    {
        Plot.Legend.IsVisible = false;
        Plot.RenderManager.ClearCanvasBeforeEachRender = false;
        Plot.RenderManager.Remove<RenderFigureBackground>();
        Plot.RenderManager.Remove<RenderDataBackground>();

        // ScottPlot repeats a first render in case the limits moved, which would paint translucent bands twice.
        Plot.RenderManager.RenderFinished += (_, _) => Plot.RenderManager.EnableRendering = false;
        Plot.Render(canvas.Shapes, new PixelRect(0, canvas.Size.Width, canvas.Size.Height, 0));
    }

    private Coordinates At(double across, double up) => new(x.Position(across), y.Position(up));

    private Coordinates[] Outline(Range run, IReadOnlyList<double> xs, IReadOnlyList<double> ys) =>
        [.. CurveOutline.Indices(ys, run.Start.Value, run.End.Value).Select(index => At(xs[index], ys[index]))];

    private Coordinates[] Visible(IReadOnlyList<double> xs, IReadOnlyList<double> ys) =>
        [
            .. xs.Zip(ys)
                .Where(point => x.Shows(point.First) && y.Shows(point.Second))
                .Select(point => At(point.First, point.Second)),
        ];

    private void Fill(Coordinates[] corners, Color colour)
    {
        var polygon = Plot.Add.Polygon(corners);
        polygon.FillColor = colour;
        polygon.LineWidth = 0;
    }

    private sealed class Polyline(Coordinates[] points) : Scatter(new ScatterSourceCoordinatesArray(points))
    {
        public override void Render(RenderPack rp)
        {
            base.Render(rp);
            ForgetDashes(rp.Paint);
        }
    }
}
