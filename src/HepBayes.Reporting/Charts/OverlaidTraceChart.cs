using HepBayes.Statistics;

namespace HepBayes.Reporting.Charts;

/// <summary>Chains over each other against the iteration, under the median and interval of all their draws.</summary>
internal sealed record OverlaidTraceChart(string Name, IReadOnlyList<double[]> Chains, Mark Estimate)
    : ChainChart(Name, Chains)
{
    /// <summary>Beyond this many chains the colours repeat, and the legend does not name them.</summary>
    public const int Colours = 6;

    public bool Log { get; init; }

    /// <summary>A chain's iterations for each draw that it kept.</summary>
    public int Thin { get; init; } = 1;

    public int MaxDrawsPerChain { get; init; } = 200;

    public string IterationLabel { get; init; } = "Iteration";

    internal override Panel Build()
    {
        var longest = Chains.Select(chain => chain.Length).DefaultIfEmpty().Max();
        var shown = Chains.Select(chain => Thinning.Evenly(chain, MaxDrawsPerChain)).ToList();
        var x = Scale.Covering(new(IterationLabel) { Min = 0 }, [(double)longest * Thin], margin: 0);
        var y = Scale.Covering(new(Name, Log), shown.SelectMany(draws => draws).Concat(Estimate.Extent));
        var panel = new Panel(x, y) { ShowsGrid = false };
        foreach (var (chain, draws) in shown.Index())
        {
            var pen = new Pen(Style.Tint(Style.Colour(chain % Colours), 0.75), Style.Hairline);
            var kept = Thinning.Evenly(Chains[chain].Length, MaxDrawsPerChain);
            panel.Line(Array.ConvertAll(kept, draw => (draw + 1.0) * Thin), draws, pen);
            panel.Keys.Add(new(Chains.Count <= Colours ? $"Chain {chain + 1}" : "", pen with { Width = 1.5f }));
        }

        panel.Estimate(Estimate, vertical: false);
        return panel;
    }
}
