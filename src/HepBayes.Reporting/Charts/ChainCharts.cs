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

    protected double[] Pooled()
    {
        var pooled = new List<double>();
        foreach (var chain in Chains)
        {
            pooled.AddRange(chain);
        }

        return [.. pooled];
    }
}

/// <summary>
/// Draws in the order made. Chains stand side by side on one scale, each with its median, so that none hides another and a stuck or
/// drifting one stands out among sixteen.
/// </summary>
internal sealed record TraceChart(string Name, IReadOnlyList<double[]> Chains) : ChainChart(Name, Chains)
{
    private const int PointsDrawn = 1400;

    public bool Log { get; init; }

    internal override Panel Build()
    {
        var each = Math.Max(20, PointsDrawn / Math.Max(1, Chains.Count));
        var thinned = Chains
            .Select(chain => Array.ConvertAll(Thinning.Evenly(chain.Length, each), index => chain[index]))
            .ToList();
        var longest = Chains.Select(chain => chain.Length).DefaultIfEmpty().Max();
        var x = Slots(longest > each ? $"Chain ({longest:N0} draws each, thinned)" : $"Chain ({longest} draws each)");
        var panel = new Panel(x, Scale.Covering(new(Name, Log), thinned.SelectMany(chain => chain)));
        var median = new Pen(Style.Ink, 1.6f);
        foreach (var (chain, draws) in thinned.Index())
        {
            var (left, step) = (chain - (SlotWidth / 2), SlotWidth / Math.Max(1, draws.Length - 1));
            panel.Line(
                [.. draws.Select((_, index) => left + (index * step))],
                draws,
                new(ColourOf(chain), Style.Hairline)
            );
            var middle = new SortedSample(Chains[chain]).Quantile(0.5);
            panel.Line([left, left + SlotWidth], [middle, middle], median);
        }

        panel.Keys.Add(new("Median of the chain", median));
        return panel;
    }
}

/// <summary>Each chain's histogram of its draws' ranks among all draws. Chains that mix are flat (Vehtari et al. 2021).</summary>
internal sealed record RankChart(string Name, IReadOnlyList<double[]> Chains) : ChainChart(Name, Chains)
{
    /// <summary>For each chain and bin, the count over the count expected. Tied draws are shared among the bins that they span.</summary>
    internal double[][] Frequencies(int bins)
    {
        var pooled = new SortedSample(Pooled());
        return
        [
            .. Chains.Select(chain =>
            {
                var own = new SortedSample(chain);
                var below = Enumerable
                    .Range(0, bins + 1)
                    .Select(edge => DrawsBelow(own, pooled, (double)edge / bins))
                    .ToArray();
                return below
                    .Skip(1)
                    .Select((count, bin) => (count - below[bin]) * bins / Math.Max(1, own.Count))
                    .ToArray();
            }),
        ];
    }

    internal override Panel Build()
    {
        var bins = Math.Clamp(128 / Math.Max(1, Chains.Count), 4, 20);
        var frequencies = Frequencies(bins);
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
            panel.Bars(edges, heights, Style.Tint(ColourOf(chain), 0.65), null);
        }

        panel.References([new("Expected when chains mix", 1)], vertical: false);
        return panel;
    }

    private static double DrawsBelow(SortedSample own, SortedSample pooled, double share)
    {
        var cut = pooled.Quantile(share);
        var tied = pooled.CountUpTo(cut) - pooled.CountBelow(cut);
        var tiedBelow = tied == 0 ? 0 : Math.Clamp(((share * pooled.Count) - pooled.CountBelow(cut)) / tied, 0, 1);
        return own.CountBelow(cut) + (tiedBelow * (own.CountUpTo(cut) - own.CountBelow(cut)));
    }
}

/// <summary>Autocorrelation against lag, for each chain and on average.</summary>
internal sealed record AutocorrelationChart(string Name, IReadOnlyList<double[]> Chains) : ChainChart(Name, Chains)
{
    public int MaxLag { get; init; } = 30;

    /// <summary>The usual biased estimate at lags from 0; NaN for a chain that never moves.</summary>
    internal static double[] Correlations(double[] chain, int lags)
    {
        var mean = chain.Length == 0 ? 0 : chain[0] + chain.Average(value => value - chain[0]);
        var centred = Array.ConvertAll(chain, value => value - mean);
        var sums = new double[lags];
        for (var lag = 0; lag < lags; lag++)
        {
            var sum = 0.0;
            for (var index = lag; index < centred.Length; index++)
            {
                sum += centred[index] * centred[index - lag];
            }

            sums[lag] = sum;
        }

        return Array.ConvertAll(sums, sum => sum / sums[0]);
    }

    internal override Panel Build()
    {
        var count = Math.Min(MaxLag + 1, Chains.Select(chain => chain.Length).DefaultIfEmpty().Min());
        double[] lags = [.. Enumerable.Range(0, count).Select(lag => (double)lag)];
        var curves = Chains.Select(chain => Correlations(chain, count)).Where(curve => curve is [1, ..]).ToList();
        var y = Scale.Covering(new("Autocorrelation"), curves.SelectMany(curve => curve).Append(-0.1).Append(1));
        var panel = new Panel(Scale.Covering(new($"Lag in draws of {Name}") { Min = 0 }, lags), y);
        var (each, mean) = (new Pen(Style.Sky, Style.Hairline), new Pen(Style.Blue, 2));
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
