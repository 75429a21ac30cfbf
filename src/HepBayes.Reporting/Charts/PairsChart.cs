using System.Globalization;
using HepBayes.Numerics;
using HepBayes.Statistics;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// Every pair of quantities from the same draws: scatter plots below the diagonal, histograms on it, and rank
/// correlations above. It stays readable on a page up to about eight quantities.
/// </summary>
internal sealed record PairsChart(IReadOnlyList<NamedValues> Quantities) : Chart
{
    private const int DotsPerPanel = 500;
    private const int DrawsSummarised = 4000;
    private const float Gap = 9;

    internal override SKSize Size =>
        new((Side * Quantities.Count) + 90, (Side * Quantities.Count) + (Title.Length > 0 ? 112 : 90));

    private float Side => Math.Max(112, 400 / Math.Max(1, Quantities.Count));

    internal override void Draw(FigureCanvas canvas, SKRect area)
    {
        area = canvas.Heading(Title, area);
        var quantities = Quantities.Select(quantity => new Marginal(quantity)).ToList();
        var margin = quantities
            .Select(quantity => AxisLabels.RoomBeside(canvas, quantity.Scale, Side - Gap, 90))
            .DefaultIfEmpty()
            .Max();
        var step = (Math.Min(area.Width, area.Height) - margin + Gap) / quantities.Count;
        foreach (var (row, y) in quantities.Index())
        {
            foreach (var (column, x) in quantities.Index())
            {
                var cell = SKRect.Create(
                    area.Left + margin + (column * step),
                    area.Top + (row * step),
                    step - Gap,
                    step - Gap
                );
                if (column > row)
                {
                    DrawCorrelation(canvas, cell, x.CorrelationWith(y));
                    continue;
                }

                using var panel = column == row ? x.Histogram() : x.Against(y);
                panel.DrawData(canvas, cell, turnedLabels: true);
                if (column == 0)
                {
                    AxisLabels.Beside(canvas, panel.Y, cell, area.Left);
                }

                if (row == quantities.Count - 1)
                {
                    AxisLabels.BelowTurned(canvas, panel.X, cell, cell.Bottom + margin);
                }
            }
        }
    }

    private static void DrawCorrelation(FigureCanvas canvas, SKRect cell, double correlation)
    {
        if (double.IsFinite(correlation))
        {
            var strength = Math.Abs(correlation);
            using var paint = new SKPaint
            {
                Color = Style.Tint(correlation < 0 ? Style.Blue : Style.Vermilion, 0.02 + (0.5 * strength)).ToSKColor(),
            };
            canvas.Shapes.DrawRect(cell, paint);
            var text = (Math.Round(correlation, 2) + 0.0)
                .ToString("0.00", CultureInfo.InvariantCulture)
                .Replace('-', '−');
            canvas.Text(text, cell.MidX, cell.MidY - 6, 15, bold: strength >= 0.7);
            canvas.Text("rank correlation", cell.MidX, cell.MidY + 11, 9);
        }
    }

    private sealed class Marginal
    {
        private readonly EmpiricalDistribution sample;
        private readonly double[] dots;

        /// <summary>Null if the quantity is constant or has undefined values, and so has no correlations.</summary>
        private readonly double[]? rankScores;

        public Marginal(NamedValues quantity)
        {
            var values = Thinning.Evenly(quantity.Values, DrawsSummarised);
            sample = new(values);
            dots = Thinning.Evenly(values, DotsPerPanel);
            var varies = sample.Quantile(0) < sample.Quantile(1);
            rankScores = varies && sample.Count == values.Length ? Ranks.Scores(values) : null;
            var (low, high) = sample.Bulk();
            Scale = Scale.Covering(new(quantity.Label), [low, high]);
        }

        public Scale Scale { get; }

        public double CorrelationWith(Marginal other) =>
            rankScores is null || other.rankScores is null ? double.NaN : Dense.Dot(rankScores, other.rankScores);

        public Panel Histogram()
        {
            double[] edges = [.. Enumerable.Range(0, 25).Select(edge => Scale.ValueAt(edge / 24.0))];
            var heights = sample.Densities(edges);
            var panel = new Panel(Scale, Scale.Covering(new(Scale.Axis.Label) { Min = 0 }, heights).WithoutTicks())
            {
                ShowsGrid = false,
            };
            panel.Bars(edges, heights, Style.Tint(Style.Blue, 0.4));
            return panel;
        }

        public Panel Against(Marginal other)
        {
            var panel = new Panel(Scale, other.Scale) { ShowsGrid = false };
            panel.Dots(dots, other.dots);
            return panel;
        }
    }
}
