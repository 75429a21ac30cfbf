namespace HepBayes.Reproduction.Seasons;

/// <summary>The latest periodic R0 of a calculator, under seasons or pulses.</summary>
internal interface IPeriodicR0
{
    double Period { get; }

    /// <summary>The growth rate of a rare infection, averaged over the period. NaN if it cannot be found.</summary>
    double FloquetExponent();
}

/// <summary>From an infection's growth over one period to R0 and its components.</summary>
internal static class PeriodicThreshold
{
    /// <summary>More growth in a period than this, where the search for R0 ends, is a jump and no root.</summary>
    private const double MaxGrowthAtRoot = 1e-4;

    /// <summary>
    /// The factor at which a rising growth is zero: secants, kept inside what is known. NaN if there is none.
    /// </summary>
    public static double RootOf(Func<double, double> growth, double guess, double precision)
    {
        var (low, high) = (0.0, double.PositiveInfinity);
        var (factor, before, gapBefore) = (guess, double.NaN, double.NaN);
        for (var iteration = 0; iteration < 100; iteration++)
        {
            var gap = growth(factor);
            if (double.IsNaN(gap) || Math.Abs(gap) < 1e-13)
            {
                return double.IsNaN(gap) ? gap : factor;
            }

            (low, high) = gap < 0 ? (factor, high) : (low, factor);
            var next =
                iteration == 0
                    ? factor * (1 - (0.01 * Math.Sign(gap)))
                    : factor - (gap * (factor - before) / (gap - gapBefore));
            if (Math.Abs(next - factor) <= precision * factor)
            {
                return Math.Abs(gap) < MaxGrowthAtRoot ? next : double.NaN;
            }

            var isUsable = next > Math.Max(low, factor / 2) && next < Math.Min(high, 2 * factor);
            (before, gapBefore) = (factor, gap);
            factor = isUsable ? next : Math.Clamp((low + high) / 2, factor / 1.5, factor * 1.5);
        }

        return double.NaN;
    }

    /// <summary>
    /// The share of each route and infecting state is the elasticity of R0 to its infections, as it is without seasons.
    /// Paths that end alike divide that share as they do at the averaged rates.
    /// </summary>
    /// <param name="effectsOf">The growth that the same small rise in each one's infections adds.</param>
    public static void Split(
        NextGeneration plan,
        PathwayShares shares,
        double r0,
        Func<List<Pathway>, double[]> effectsOf,
        Span<double> results
    )
    {
        var ends = plan.Linear.Sources().Select(s => new Pathway(s.Route, s.Infecting, null)).ToList();
        var effects = ends.Zip(ends.Count == 1 ? [1] : effectsOf(ends))
            .ToDictionary(p => p.First, p => Math.Max(0, p.Second));
        var total = effects.Values.Sum();
        double Share(Pathway pathway)
        {
            var end = pathway with { Path = null };
            var whole = shares.Of(end);
            var within = whole > 0 ? shares.Of(pathway) / whole : 1.0 / (plan.Pathways.PathsOf(end)?.Count() ?? 1);
            return effects[end] < 1e-6 * total ? 0 : effects[end] / total * (pathway.Path is null ? 1 : within);
        }

        foreach (var (c, component) in plan.Pathways.Components.Index())
        {
            results[1 + c] = r0 * component.Pathways.Sum(Share);
        }
    }
}
