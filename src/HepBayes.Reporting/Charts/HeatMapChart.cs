using ScottPlot;
using ScottPlot.Triangulation;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// A quantity over two parameters, with a colour bar. <paramref name="Values"/>[i, j] is its value at Xs[i] and Ys[j].
/// Both lists rise and have at least two entries, at any spacing. Missing values stay blank.
/// </summary>
internal sealed record HeatMapChart(
    ChartAxis X,
    ChartAxis Y,
    double[] Xs,
    double[] Ys,
    double[,] Values,
    ChartAxis Colour
) : Chart
{
    private const int Resolution = 120;

    /// <summary>A level to outline, such as R0 = 1.</summary>
    public Mark? Contour { get; init; }

    /// <summary>Whether each value fills a square of its own, in place of a smooth surface.</summary>
    private bool IsTiled { get; init; }

    internal override SKSize Size => new(640, 480);

    internal override SKSize SizeInGrid => new(460, 360);

    /// <summary>A matrix with the same named levels on both sides.</summary>
    public static HeatMapChart OfLevels(string x, string y, string[] levels, double[,] values, ChartAxis colour)
    {
        const int MaxNamed = 32;
        List<AxisTick> Ticks(double min, double max, int wanted) =>
            [
                .. levels
                    .Select((name, i) => new AxisTick(i, name))
                    .Where((_, i) => i % Math.Max(1, levels.Length / Math.Clamp(wanted, 1, MaxNamed)) == 0),
            ];
        ChartAxis Axis(string label) =>
            new(label)
            {
                Min = -0.5,
                Max = levels.Length - 0.5,
                Ticks = Ticks,
            };
        double[] places = [.. Enumerable.Range(0, levels.Length).Select(i => (double)i)];
        return new(Axis(x), Axis(y), places, places, values, colour) { IsTiled = true };
    }

    internal override void Draw(FigureCanvas canvas, SKRect area)
    {
        if (Xs.Length < 2 || Ys.Length < 2 || Values.GetLength(0) != Xs.Length || Values.GetLength(1) != Ys.Length)
        {
            throw new ArgumentException("A heat map needs a value for each x and y, and at least two of each.");
        }

        var shades = Scale.Covering(Colour, Values.Cast<double>(), margin: 0);
        using var panel = new Panel(Scale.Covering(X, Xs, margin: 0), Scale.Covering(Y, Ys, margin: 0))
        {
            ShowsGrid = false,
        };
        var (across, up) = (Cells(panel.X, Xs), Cells(panel.Y, Ys));
        if (IsTiled)
        {
            Shade(panel, Xs.Length, Ys.Length, (column, row) => shades.Position(Values[column, row]), isSmooth: false);
        }
        else
        {
            Shade(panel, Resolution, Resolution, (column, row) =>
                shades.Position(Interpolate(across[column], up[row]))
            );
        }

        if (Contour is { } contour)
        {
            AddContour(panel, contour);
        }

        area = Legend.Draw(canvas, canvas.Heading(Title, area), panel.Keys);
        var barHeight = area.Height - 5 - AxisLabels.RoomBelow(panel.X);
        var barLeft = area.Right - 16 - AxisLabels.RoomBeside(canvas, shades, barHeight, 90);
        var data = panel.Draw(canvas, area with { Right = barLeft - 8 });
        using var bar = new Panel(Scale.Rows([""]).WithoutTicks(), shades) { ShowsGrid = false };
        Shade(bar, 2, Resolution, (_, row) => (row + 0.5) / Resolution);
        var strip = data with { Left = area.Right - 16, Right = area.Right };
        bar.DrawData(canvas, strip);
        AxisLabels.Beside(canvas, shades, strip, barLeft);
    }

    /// <summary>
    /// The lines on which the values equal a level. NaN parts them, and breaks them at missing values.
    /// </summary>
    internal Coordinates[] ContourAt(double level)
    {
        var grid = new Coordinates3d[Ys.Length, Xs.Length];
        for (var cell = 0; cell < Values.Length; cell++)
        {
            var (i, j) = Math.DivRem(cell, Ys.Length);
            grid[j, i] = new(Xs[i], Ys[j], double.IsFinite(Values[i, j]) ? Values[i, j] : double.NaN);
        }

        var lines = RectangularGrid.GetContourLines(grid, [level], fixContourDirections: false);
        return [.. lines.SelectMany(line => line.Path.Points.Append(Coordinates.NaN))];
    }

    /// <summary>
    /// Fills a panel with colours from 0 to 1, given by column from the left and row from the bottom.
    /// </summary>
    private static void Shade(Panel panel, int columns, int rows, Func<int, int, double> shade, bool isSmooth = true)
    {
        var pixels = new double[rows, columns];
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                pixels[rows - 1 - row, column] = Math.Clamp(shade(column, row), 0, 1);
            }
        }

        if (!pixels.Cast<double>().Any(double.IsFinite))
        {
            panel.Note = "No values to draw";
            return;
        }

        var map = panel.Plot.Add.Heatmap(pixels);
        map.Colormap = new ScottPlot.Colormaps.Viridis();
        map.ManualRange = new(0, 1);
        map.Rectangle = new(0, 1, 0, 1);
        map.Smooth = isSmooth;
    }

    /// <summary>For each pixel along an axis, the grid point before it and how far it lies towards the next.</summary>
    private static (int Index, double Share)[] Cells(Scale scale, double[] grid)
    {
        var positions = Array.ConvertAll(grid, scale.Position);
        return [.. Enumerable.Range(0, Resolution).Select(pixel => Locate((pixel + 0.5) / Resolution))];

        (int, double) Locate(double at)
        {
            var index = Math.Clamp(Array.FindLastIndex(positions, position => position <= at), 0, grid.Length - 2);
            var share = (at - positions[index]) / (positions[index + 1] - positions[index]);
            return (index, share is >= 0 and <= 1 ? share : double.NaN);
        }
    }

    private double Interpolate((int Index, double Share) x, (int Index, double Share) y) =>
        double.Lerp(
            double.Lerp(Values[x.Index, y.Index], Values[x.Index + 1, y.Index], x.Share),
            double.Lerp(Values[x.Index, y.Index + 1], Values[x.Index + 1, y.Index + 1], x.Share),
            y.Share
        );

    private void AddContour(Panel panel, Mark contour)
    {
        var points = ContourAt(contour.Value);
        var xs = Array.ConvertAll(points, point => point.X);
        var ys = Array.ConvertAll(points, point => point.Y);
        var pen = new Pen(Style.Ink, 1.6f);
        panel.Line(xs, ys, new(Style.Paper, 4));
        panel.Line(xs, ys, pen);
        var isReached = Array.Exists(points, point => point.AreReal);
        panel.Keys.Add(new(isReached ? contour.Label : $"{contour.Label} (not reached here)", pen));
    }
}
