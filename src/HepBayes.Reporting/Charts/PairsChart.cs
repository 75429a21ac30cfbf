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

    internal override SKSize Size =>
        new((Side * Quantities.Count) + 90, (Side * Quantities.Count) + (Title.Length > 0 ? 112 : 90));

    private float Side => Math.Max(112, 400 / Math.Max(1, Quantities.Count));

    internal override void Draw(Sheet sheet, SKRect area)
    {
        area = sheet.Heading(Title, area);
        var columns = Quantities.Select(quantity => new Column(quantity)).ToList();
        var margin = columns
            .Select(column => AxisLabels.RoomBeside(sheet, column.Scale, Side - Gap, 90))
            .DefaultIfEmpty()
            .Max();
        var step = (Math.Min(area.Width, area.Height) - margin + Gap) / columns.Count;
        foreach (var (row, y) in columns.Index())
        {
            foreach (var (place, x) in columns.Index())
            {
                var cell = SKRect.Create(
                    area.Left + margin + (place * step),
                    area.Top + (row * step),
                    step - Gap,
                    step - Gap
                );
                if (place > row)
                {
                    DrawCorrelation(sheet, cell, Correlation.Pearson(x.Ranks, y.Ranks));
                    continue;
                }

                using var panel = place == row ? x.Histogram() : x.Against(y);
                panel.DrawData(sheet, cell, turnedLabels: true);
                if (place == 0)
                {
                    AxisLabels.Beside(sheet, panel.Y, cell, area.Left);
                }

                if (row == columns.Count - 1)
                {
                    AxisLabels.BelowTurned(sheet, panel.X, cell, cell.Bottom + margin);
                }
            }
        }
    }

    private static void DrawCorrelation(Sheet sheet, SKRect cell, double correlation)
    {
        if (double.IsFinite(correlation))
        {
            var strength = Math.Abs(correlation);
            using var paint = new SKPaint
            {
                Color = Style.Tint(correlation < 0 ? Style.Blue : Style.Vermilion, 0.02 + (0.5 * strength)).ToSKColor(),
            };
            sheet.Canvas.DrawRect(cell, paint);
            var text = (Math.Round(correlation, 2) + 0.0)
                .ToString("0.00", CultureInfo.InvariantCulture)
                .Replace('-', '−');
            sheet.Text(text, cell.MidX, cell.MidY - 6, 15, bold: strength >= 0.7);
            sheet.Text("rank correlation", cell.MidX, cell.MidY + 11, 9);
        }
    }

    private sealed class Column
    {
        private readonly SortedSample sample;
        private readonly double[] dots;

        public Column(NamedValues quantity)
        {
            var values = Array.ConvertAll(Thinning.Evenly(quantity.Values.Length, DrawsSummarised), index =>
                quantity.Values[index]
            );
            sample = new(values);
            dots = Array.ConvertAll(Thinning.Evenly(values.Length, DotsPerPanel), index => values[index]);
            Ranks = Array.ConvertAll(values, value =>
                double.IsFinite(value) ? sample.CountBelow(value) + sample.CountUpTo(value) : double.NaN
            );
            var (low, high) = sample.Bulk(log: false);
            Scale = Scale.Covering(new(quantity.Label), [low, high]);
        }

        public Scale Scale { get; }

        public double[] Ranks { get; }

        public Panel Histogram()
        {
            double[] edges = [.. Enumerable.Range(0, 25).Select(edge => Scale.ValueAt(edge / 24.0))];
            var heights = Array.ConvertAll(sample.Counts(edges), count => (double)count);
            var panel = new Panel(Scale, Scale.Covering(new(Scale.Axis.Label) { Min = 0 }, heights).WithoutTicks())
            {
                ShowsGrid = false,
            };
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
