using HepBayes.Reproduction.Equilibria;

namespace HepBayes.Analysis.Thresholds;

/// <summary>Whether an equilibrium is stable, over the draws that have it.</summary>
/// <param name="Rightmost">The largest growth rate of a small disturbance.</param>
internal sealed record StabilitySummary(double ShareStable, Estimated Rightmost)
{
    public bool IsStable => ShareStable >= 0.5;
}

/// <summary>One kind of equilibrium, over the draws that have it.</summary>
/// <param name="Totals">Each state with its cells added up.</param>
/// <param name="Share">The share of draws that have it.</param>
/// <param name="Spectrum">That of a typical draw. Null where eigenvalues say nothing.</param>
internal sealed record EquilibriumSummary(
    IReadOnlyList<(string Name, Estimated Value)> States,
    Dictionary<string, Estimated> Totals,
    double Share,
    StabilitySummary Stability,
    Spectrum? Spectrum
)
{
    /// <summary>Null if no draw has the equilibrium.</summary>
    public static EquilibriumSummary? Of(R0OverDraws analysis, Func<R0Point, Equilibrium?> choose)
    {
        var all = analysis.Points.Select(choose).OfType<Equilibrium>().ToList();
        if (all.Count == 0)
        {
            return null;
        }

        var states = all.SelectMany(e => e.States)
            .GroupBy(state => state.Key, state => state.Value, (name, values) => (name, Estimated.Of(values)));
        var arrays = analysis.Model.States.ToDictionary(s => s.Name, s => s.Element?.Array ?? s.Name);
        var totals = all.SelectMany(e =>
                e.States.AggregateBy(state => arrays[state.Key], 0.0, (sum, state) => sum + state.Value)
            )
            .GroupBy(total => total.Key, total => total.Value)
            .ToDictionary(draws => draws.Key, Estimated.Of);
        var stability = new StabilitySummary(
            all.Average(e => e.Spectrum?.IsStable == true ? 1.0 : 0),
            Estimated.Of(all.Select(e => e.Spectrum?.Rightmost ?? double.NaN))
        );
        return new(
            [.. states],
            totals,
            (double)all.Count / analysis.Points.Count,
            stability,
            (choose(analysis.Typical) ?? all[0]).Spectrum
        );
    }
}

/// <summary>The stability of the disease-free state under seasons, over the draws.</summary>
internal sealed record FloquetSummary(StabilitySummary Stability, Estimated Multiplier, Estimated Period)
{
    /// <summary>Null without seasons, or without a disease-free state.</summary>
    public static FloquetSummary? Of(R0OverDraws analysis)
    {
        Estimated Over(Func<Floquet, double> part) =>
            Estimated.Of(analysis.Points.Select(point => point.Floquet).OfType<Floquet>().Select(part));
        return analysis.Typical.Floquet is null
            ? null
            : new(
                new(1 - analysis.Numbers.ChanceAboveOne, Over(f => f.Exponent)),
                Over(f => f.Multiplier),
                Over(f => f.Period)
            );
    }
}
