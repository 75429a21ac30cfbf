using HepBayes.Statistics;
using ScottPlot;
using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>A chart of one quantity's draws, chain by chain.</summary>
internal abstract record ChainChart(string Name, IReadOnlyList<double[]> Chains) : PanelChart
{
    /// <summary>The share of its slot that a chain fills when chains stand side by side.</summary>
    protected const double SlotWidth = 0.88;

    internal override SKSize Size => new(480, 280);

    protected static Color ColourOf(int chain) => chain % 2 == 0 ? Style.Blue : Style.Vermilion;

    protected Scale Slots(string label) => Scale.Groups(label, [.. Chains.Select((_, chain) => $"{chain + 1}")]);
}

/// <summary>
/// Draws in the order made. Chains stand side by side on one scale, each with its median, so that none hides another
/// and a stuck or drifting one stands out among sixteen.
/// </summary>
internal sealed record TraceChart(string Name, IReadOnlyList<double[]> Chains) : ChainChart(Name, Chains)
{
    private const int PointsDrawn = 1400;

    public bool Log { get; init; }

    internal override Panel Build()
    {
        var each = Math.Max(20, PointsDrawn / Math.Max(1, Chains.Count));
        var thinned = Chains.Select(chain => Thinning.Evenly(chain, each)).ToList();
        var longest = Chains.Select(chain => chain.Length).DefaultIfEmpty().Max();
        var x = Slots(longest > each ? $"Chain ({longest:N0} draws each, thinned)" : $"Chain ({longest} draws each)");
        var panel = new Panel(x, Scale.Covering(new(Name, Log), thinned.SelectMany(chain => chain)));
        var median = new Pen(Style.Ink, 1.6f);
        foreach (var (chain, draws) in thinned.Index())
        {
            var left = chain - (SlotWidth / 2);
            var step = SlotWidth / Math.Max(1, draws.Length - 1);
            panel.Line(
                [.. draws.Select((_, index) => left + (index * step))],
                draws,
                new(ColourOf(chain), Style.Hairline)
            );
            var middle = new EmpiricalDistribution(Chains[chain]).Quantile(0.5);
            panel.Line([left, left + SlotWidth], [middle, middle], median);
        }

        panel.Keys.Add(new("Median of the chain", median));
        return panel;
    }
}

/// <summary>
/// Each chain's histogram of its draws' ranks among all draws. Chains that mix are flat (Vehtari et al. 2021).
/// </summary>
internal sealed record RankChart(string Name, IReadOnlyList<double[]> Chains) : ChainChart(Name, Chains)
{
    internal override Panel Build()
    {
        var bins = Math.Clamp(128 / Math.Max(1, Chains.Count), 4, 20);
        var frequencies = RankHistogram.OfChains(Chains, bins);
        var y = Scale.Covering(
            new("Relative frequency") { Min = 0 },
            frequencies.SelectMany(chain => chain).Append(1.5)
        );
        var panel = new Panel(Slots($"Ranks of {Name}, by chain"), y);
        foreach (var (chain, heights) in frequencies.Index())
        {
            double[] edges =
            [
                .. Enumerable.Range(0, bins + 1).Select(edge => chain + (SlotWidth * (((double)edge / bins) - 0.5))),
            ];
            panel.Bars(edges, heights, Style.Tint(ColourOf(chain), 0.65));
        }

        panel.References([new("Expected when chains mix", 1)], vertical: false);
        return panel;
    }
}

/// <summary>Autocorrelation against lag, for each chain and on average.</summary>
internal sealed record AutocorrelationChart(string Name, IReadOnlyList<double[]> Chains) : ChainChart(Name, Chains)
{
    private const int MaxLag = 30;

    internal override Panel Build()
    {
        var count = Math.Min(MaxLag + 1, Chains.Select(chain => chain.Length).DefaultIfEmpty().Min());
        double[] lags = [.. Enumerable.Range(0, count).Select(lag => (double)lag)];
        var curves = Chains
            .Where(_ => count > 0)
            .Select(chain => Autocorrelation.Of(chain, count - 1))
            .Where(curve => curve is [1, ..])
            .ToList();
        var y = Scale.Covering(new("Autocorrelation"), curves.SelectMany(curve => curve).Append(-0.1).Append(1));
        var panel = new Panel(Scale.Covering(new($"Lag in draws of {Name}") { Min = 0 }, lags), y);
        var each = new Pen(Style.Sky, Style.Hairline);
        var mean = new Pen(Style.Blue, 2);
        panel.Horizontal(0, new(Style.Grey, 1));
        curves.ForEach(curve => panel.Line(lags, curve, each));
        if (curves.Count > 0)
        {
            panel.Line(lags, [.. lags.Select((_, lag) => curves.Average(curve => curve[lag]))], mean);
        }

        panel.Keys.AddRange([new("Each chain", each with { Width = 1 }), new("Mean", mean)]);
        panel.Note =
            curves.Count == Chains.Count
                ? ""
                : $"Not shown: {Chains.Count - curves.Count} chains, constant or undefined";
        return panel;
    }
}
