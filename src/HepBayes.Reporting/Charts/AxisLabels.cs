using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>The text around a panel: tick labels and the names of the axes.</summary>
internal static class AxisLabels
{
    private const float NameRoom = 20;
    private const float TickRoom = 8;

    public static IReadOnlyList<AxisTick> Across(FigureCanvas canvas, Scale x, float width) =>
        x.Ticks(width, label => canvas.Fonts.Width(label, Style.SmallSize) + (x.Names is null ? 14 : 6));

    public static IReadOnlyList<AxisTick> Upwards(Scale y, float height) =>
        y.Ticks(height, _ => y.Names is null ? 16 : 0);

    public static float RoomBelow(Scale x) => (x.IsBare ? 0 : 20) + (x.Axis.Label.Length > 0 ? NameRoom : 0);

    public static float RoomBeside(FigureCanvas canvas, Scale y, float height, float max)
    {
        var widest = Upwards(y, height)
            .Select(tick => canvas.Fonts.Width(tick.Label, Style.SmallSize) + TickRoom + 1)
            .DefaultIfEmpty(12)
            .Max();
        return Math.Min(max, widest) + (y.Axis.Label.Length > 0 ? NameRoom : 0);
    }

    /// <summary>
    /// Labels the horizontal axis, leaving out a tick's label that would pass the edge of the figure or the limit
    /// given.
    /// </summary>
    public static void Below(FigureCanvas canvas, Scale x, SKRect data, float rightLimit)
    {
        foreach (var tick in Across(canvas, x, data.Width))
        {
            var half = canvas.Fonts.Width(tick.Label, Style.SmallSize) / 2;
            var at = data.Left + ((float)x.Position(tick.Value) * data.Width);
            if (at - half >= 0 && at + half <= rightLimit)
            {
                canvas.Text(tick.Label, at, data.Bottom + 13, Style.SmallSize);
            }
        }

        canvas.Text(
            canvas.Fit(x.Axis.Label, data.Width, Style.LabelSize),
            data.MidX,
            data.Bottom + RoomBelow(x) - 7,
            Style.LabelSize
        );
    }

    /// <summary>
    /// Labels the horizontal axis of a narrow panel, between the data and an edge, with tick labels that read upwards.
    /// </summary>
    public static void BelowTurned(FigureCanvas canvas, Scale x, SKRect data, float edge)
    {
        foreach (var tick in Upwards(x, data.Width))
        {
            var at = data.Left + ((float)x.Position(tick.Value) * data.Width);
            canvas.Text(tick.Label, at, data.Bottom + TickRoom, Style.SmallSize, SKTextAlign.Right, upwards: true);
        }

        canvas.Text(canvas.Fit(x.Axis.Label, data.Width, Style.LabelSize), data.MidX, edge - 7, Style.LabelSize);
    }

    /// <summary>Labels the vertical axis, in the room between an edge and the data.</summary>
    public static void Beside(FigureCanvas canvas, Scale y, SKRect data, float edge)
    {
        var room = data.Left - TickRoom - edge - (y.Axis.Label.Length > 0 ? NameRoom : 0);
        foreach (var tick in Upwards(y, data.Height))
        {
            var at = data.Bottom - ((float)y.Position(tick.Value) * data.Height);
            canvas.Text(
                canvas.Fit(tick.Label, room, Style.SmallSize),
                data.Left - TickRoom,
                at,
                Style.SmallSize,
                SKTextAlign.Right
            );
        }

        canvas.Text(
            canvas.Fit(y.Axis.Label, data.Height + 12, Style.LabelSize),
            edge + 6,
            data.MidY,
            Style.LabelSize,
            upwards: true
        );
    }
}
