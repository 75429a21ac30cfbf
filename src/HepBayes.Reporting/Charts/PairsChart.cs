using System.Globalization;
using MathNet.Numerics.Statistics;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// Every pair of quantities from the same draws: scatter plots below the diagonal, histograms on it, and rank correlations above.
/// It stays readable on a page up to about eight quantities.
/// </summary>
internal sealed record PairsChart(IReadOnlyList<NamedValues> Quantities) : Chart
{
    private const int DotsPerPanel = 500;
    private const int DrawsSummarised = 4000;
    private const float Gap = 9;

    internal override SKSize Size
    {
        get
        {
            var side = Math.Max(400, 118 * Quantities.Count);
            return new(side + 90, side + (Title.Length > 0 ? 82 : 60));
        }
    }

    internal override void Draw(Sheet sheet, SKRect area)
    {
        area = sheet.Heading(Title, area);
        var columns = Quantities.Select(quantity => new Column(quantity)).ToList();
        var height = (area.Height - 40 + Gap) / columns.Count;
        var left = area.Left + columns.Skip(1).Select(column => AxisLabels.RoomBeside(sheet, column.Scale, height - Gap, 90)).DefaultIfEmpty(12).Max();
        var width = (area.Right - left + Gap - 4) / columns.Count;
        foreach (var (row, y) in columns.Index())
        {
            foreach (var (place, x) in columns.Index())
            {
                var cell = SKRect.Create(left + (place * width), area.Top + (row * height), width - Gap, height - Gap);
                if (place > row)
                {
                    DrawCorrelation(sheet, cell, Correlation.Pearson(x.Ranks, y.Ranks));
                    continue;
                }

                using var panel = place == row ? x.Histogram() : x.Against(y);
                panel.DrawData(sheet, cell);
                if (place == 0)
                {
                    AxisLabels.Beside(sheet, panel.Y, cell, area.Left);
                }

                if (row == columns.Count - 1)
                {
                    AxisLabels.Below(sheet, panel.X, cell, cell.Right + Gap);
                }
            }
        }
    }

    private static void DrawCorrelation(Sheet sheet, SKRect cell, double correlation)
    {
        if (double.IsFinite(correlation))
        {
            var strength = Math.Abs(correlation);
            using var paint = new SKPaint { Color = Style.Tint(correlation < 0 ? Style.Blue : Style.Vermilion, 0.02 + (0.5 * strength)).ToSKColor() };
            sheet.Canvas.DrawRect(cell, paint);
            var text = (Math.Round(correlation, 2) + 0.0).ToString("0.00", CultureInfo.InvariantCulture).Replace('-', '−');
            sheet.Text(text, cell.MidX, cell.MidY, 15, bold: strength >= 0.7);
        }
    }

    private sealed class Column
    {
        private readonly SortedSample sample;
        private readonly double[] dots;

        public Column(NamedValues quantity)
        {
            var values = Array.ConvertAll(Thinning.Evenly(quantity.Values.Length, DrawsSummarised), index => quantity.Values[index]);
            sample = new(values);
            dots = Array.ConvertAll(Thinning.Evenly(values.Length, DotsPerPanel), index => values[index]);
            Ranks = Array.ConvertAll(values, value => double.IsFinite(value) ? sample.CountBelow(value) + sample.CountUpTo(value) : double.NaN);
            var (low, high) = sample.Bulk(log: false);
            Scale = Scale.Covering(new(quantity.Label), [low, high]);
        }

        public Scale Scale { get; }

        public double[] Ranks { get; }

        public Panel Histogram()
        {
            double[] edges = [.. Enumerable.Range(0, 25).Select(edge => Scale.ValueAt(edge / 24.0))];
            var heights = Array.ConvertAll(sample.Counts(edges), count => (double)count);
            var panel = new Panel(Scale, Scale.Covering(new(Scale.Axis.Label) { Min = 0 }, heights).WithoutTicks()) { ShowsGrid = false };
            panel.Bars(edges, heights, Style.Tint(Style.Blue, 0.4), null);
            return panel;
        }

        public Panel Against(Column other)
        {
            var panel = new Panel(Scale, other.Scale) { ShowsGrid = false };
            panel.Dots(dots, other.dots);
            return panel;
        }
    }
}
