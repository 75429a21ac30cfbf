using ScottPlot;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>One entry of a legend: any mix of a filled patch, a line and a marker.</summary>
internal sealed record LegendKey(
    string Label,
    Pen? Line = null,
    Color? Fill = null,
    MarkerShape Shape = MarkerShape.None,
    Color? Marker = null
);

/// <summary>
/// A legend in rows above the panel, where it can cover no data. ScottPlot's own measures and sets each label in one
/// font (see <see cref="FigureCanvas"/>), and drops the entries that do not fit without saying so.
/// </summary>
internal static class Legend
{
    private const float RowHeight = 17;
    private const float SwatchWidth = 22;
    private const float Gap = 14;

    /// <summary>Draws the keys at the top of an area, and returns the room below them.</summary>
    public static SKRect Draw(FigureCanvas canvas, SKRect area, IReadOnlyList<LegendKey> keys)
    {
        var (x, y) = (area.Left, area.Top + (RowHeight / 2) - 2);
        var shown = keys.Where(key => key.Label.Length > 0).Distinct().ToList();
        foreach (var (index, key) in shown.Index())
        {
            var label = canvas.Fit(key.Label, area.Width - SwatchWidth - 5, Style.SmallSize);
            var width = SwatchWidth + 5 + canvas.Fonts.Width(label, Style.SmallSize);
            if (index > 0 && x + width > area.Right)
            {
                (x, y) = (area.Left, y + RowHeight);
                if (y > area.Top + (0.4f * area.Height) && index + 1 < shown.Count)
                {
                    canvas.Text($"and {shown.Count - index} more", x, y, Style.SmallSize, SKTextAlign.Left);
                    break;
                }
            }

            DrawSwatch(canvas.Shapes, key, x, y);
            canvas.Text(label, x + SwatchWidth + 5, y, Style.SmallSize, SKTextAlign.Left);
            x += width + Gap;
        }

        return shown.Count == 0 ? area : area with { Top = y + (RowHeight / 2) + 3 };
    }

    private static void DrawSwatch(SKCanvas canvas, LegendKey key, float x, float y)
    {
        using var paint = Paint.NewDisposablePaint();
        if (key.Fill is { } fill)
        {
            Drawing.FillRectangle(
                canvas,
                new PixelRect(x, x + SwatchWidth, y + 5, y - 5),
                paint,
                new FillStyle { Color = fill }
            );
        }

        if (key.Line is { } pen)
        {
            Drawing.DrawLine(canvas, paint, new Pixel(x, y), new Pixel(x + SwatchWidth, y), Panel.LineStyleOf(pen));
            Panel.ForgetDashes(paint);
        }

        if (key.Marker is { } colour)
        {
            Drawing.DrawMarker(
                canvas,
                paint,
                new Pixel(x + (SwatchWidth / 2), y),
                Panel.MarkerStyleOf(key.Shape, colour, 7)
            );
        }
    }
}
