using HepBayes.Statistics;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// Simulation-based calibration: how many replicates put the true value's rank in each of several equally likely bins,
/// over the band in which 99% of such counts fall when the inference is right.
/// </summary>
internal sealed record CalibrationChart(string Name, int[] Counts) : PanelChart
{
    internal override SKSize Size => new(480, 280);

    internal override Panel Build()
    {
        var (low, high) = RankHistogram.ExpectedCounts(Counts.Sum(), Counts.Length);
        var heights = Array.ConvertAll(Counts, count => (double)count);
        var x = Scale.Covering(new($"Rank of the true {Name}"), [0, 1], margin: 0.03);
        var panel = new Panel(x, Scale.Covering(new("Replicates") { Min = 0 }, [.. heights, high]))
        {
            ShowsGrid = false,
        };
        var band = Style.Tint(Style.Ink, 0.14);
        panel.Box(x.Min, x.Max, low, high, band);
        foreach (var (bin, count) in Counts.Index())
        {
            var colour = count < low || count > high ? Style.Vermilion : Style.Blue;
            panel.Box((bin + 0.06) / Counts.Length, (bin + 0.94) / Counts.Length, 0, count, colour.WithAlpha(0.65));
        }

        panel.Keys.AddRange([
            new("99% band", Fill: band),
            new("Outside the band", Fill: Style.Tint(Style.Vermilion, 0.65)),
        ]);
        panel.References([new("Expected", heights.DefaultIfEmpty().Average())], vertical: false);
        return panel;
    }
}
