using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// Any charts as the panels of one figure, row by row. A legend that they all share is drawn once. ScottPlot's
/// Multiplot has no shared legend or title, and holds only plots of one panel.
/// </summary>
internal sealed record GridChart(IReadOnlyList<Chart> Panels, int Columns = 3) : Chart
{
    private const float Gap = 12;
    private const float MinWidth = 480;
    private const float FootRow = 20;

    /// <summary>The room for each panel; otherwise the largest that one asks for.</summary>
    public SKSize? PanelSize { get; init; }

    /// <summary>The name of a horizontal axis that all the panels have, written once below them.</summary>
    public string SharedAxis { get; init; } = "";

    /// <summary>A remark at the foot of the figure.</summary>
    public string Note { get; init; } = "";

    internal override SKSize Size =>
        new(
            Math.Max(MinWidth, Across * Cells.Max(cell => cell.Width)),
            (Down * Cells.Max(cell => cell.Height))
                + (Title.Length > 0 ? 62 : 40)
                + (SharedAxis.Length > 0 ? FootRow : 0)
                + (Note.Length > 0 ? FootRow : 0)
        );

    private IEnumerable<SKSize> Cells => Panels.Select(panel => PanelSize ?? panel.SizeInGrid).DefaultIfEmpty();

    private int Across => Math.Max(1, Math.Min(Columns, Panels.Count));

    private int Down => Math.Max(1, (Panels.Count + Across - 1) / Across);

    internal override void Draw(FigureCanvas canvas, SKRect area)
    {
        var built = Panels.Select(chart => (chart as PanelChart)?.Build()).ToList();
        var keys = built.SelectMany(panel => panel?.Keys ?? []).Distinct().ToList();
        var shared = IsUnambiguous([.. keys.Where(key => key.Label.Length > 0)]);
        area = Legend.Draw(canvas, canvas.Heading(Title, area), shared ? keys : []);
        area = DrawFoot(canvas, area, Note.Trim(), Style.SmallSize);
        area = DrawFoot(canvas, area, SharedAxis, Style.LabelSize);
        var width = (area.Width + Gap) / Across;
        var height = (area.Height + Gap - 4) / Down;
        foreach (var (index, chart) in Panels.Index())
        {
            var cell = SKRect.Create(
                area.Left + (index % Across * width),
                area.Top + 4 + (index / Across * height),
                width - Gap,
                height - Gap
            );
            using var panel = built[index];
            if (panel is null)
            {
                chart.Draw(canvas, cell);
            }
            else
            {
                panel.Draw(
                    canvas,
                    Legend.Draw(canvas, canvas.Heading(chart.Title, cell, 12), shared ? [] : panel.Keys)
                );
            }
        }
    }

    /// <summary>Writes a line, if there is one, at the bottom of an area, and returns the room above it.</summary>
    private static SKRect DrawFoot(FigureCanvas canvas, SKRect area, string text, float size)
    {
        canvas.Text(canvas.Fit(text, area.Width, size), area.MidX, area.Bottom - (size / 2), size);
        return text.Length == 0 ? area : area with { Bottom = area.Bottom - FootRow };
    }

    /// <summary>
    /// Whether each look has one name and each name one look, so that one legend can serve every panel.
    /// </summary>
    private static bool IsUnambiguous(List<LegendKey> keys) =>
        keys.DistinctBy(key => key with { Label = "" }).Count() == keys.Count
        && keys.DistinctBy(key => key.Label).Count() == keys.Count;
}
