using HepBayes.Sampling.Chains;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// The Hamiltonian kernel's search for modes: chains that start apart and descend independently. Those that stay far
/// below the best are given up. The chains that go on cover every place that the others reached, so that separate modes
/// show as chains that disagree.
/// </summary>
internal static class Starts
{
    /// <summary>A mode that draws one start in ten is missed by all of these once in thirty runs.</summary>
    public const int MinCount = 32;

    /// <summary>Each chain takes the likeliest of its own share of the prior's draws.</summary>
    public static Trail Choose(Trail fromPrior, int count)
    {
        var chosen = new Trail(fromPrior[0].Point.Length);
        for (var chain = 0; chain < count; chain++)
        {
            var best = chain % fromPrior.Count;
            for (var i = best; i < fromPrior.Count; i += count)
            {
                best = fromPrior[i].LogLikelihood > fromPrior[best].LogLikelihood ? i : best;
            }

            chosen.Add(fromPrior[best]);
        }

        return chosen;
    }

    /// <summary>
    /// A diagonal metric from the starts' spread and their gradients' size, by quantiles that ignore wild ones.
    /// </summary>
    public static Metric FirstMetric(PathSample starts) =>
        Metric.Diagonal([.. starts.Positions.Zip(starts.Gradients, (positions, gradients) =>
            {
                var quartiles = Quantiles.Of(positions, 0.25, 0.75);
                double[] sizes = [.. gradients.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty()];
                var scale = Math.Sqrt((quartiles[1] - quartiles[0]) / Quantiles.Of(sizes, 0.75)[0]);
                return scale is > 0 and < double.PositiveInfinity ? scale : 1;
            })]);

    /// <summary>The chains near the best in density or in the probability around them, best first.</summary>
    public static int[] Arrived(PathSample[] chains, Metric metric)
    {
        // Within one mode the log density has a standard deviation of √(d/2). The rest stands for odds of 20,000 to 1.
        var margin = 10 + (3 * Math.Sqrt(metric.Scales.Length));
        var densities = Array.ConvertAll(chains, chain => chain.MeanLogDensity);
        var masses = Array.ConvertAll(chains, chain => chain.LogMass(metric.Scales));
        var (minDensity, minMass) = (densities.Max() - margin, masses.Max() - margin);
        return [.. Ranked(chains).Where((c, rank) => rank == 0 || densities[c] > minDensity || masses[c] > minMass)];
    }

    public static IEnumerable<int> Ranked(PathSample[] chains) =>
        Enumerable.Range(0, chains.Length).OrderByDescending(c => chains[c].MeanLogDensity);

    /// <summary>
    /// So many of the candidates, each as far as can be from those before. If they run out, they repeat.
    /// </summary>
    public static int[] Spread(PathSample[] chains, int[] candidates, int count, Metric metric)
    {
        var variances = Enumerable.Range(0, metric.Scales.Length).Select(metric.VarianceOf).ToArray();
        double Distance(int a, int b) =>
            variances.Select((v, i) => Math.Pow(chains[a].MeanPosition[i] - chains[b].MeanPosition[i], 2) / v).Max();

        List<int> chosen = [candidates[0]];
        var gaps = candidates.Skip(1).Select(c => (Chain: c, Gap: double.PositiveInfinity)).ToList();
        while (chosen.Count < count && gaps.Count > 0)
        {
            gaps = gaps.ConvertAll(one => one with { Gap = Math.Min(one.Gap, Distance(one.Chain, chosen[^1])) });
            chosen.Add(gaps.MaxBy(one => one.Gap).Chain);
            gaps.RemoveAll(one => one.Chain == chosen[^1]);
        }

        return [.. Enumerable.Range(0, count).Select(i => chosen[i % chosen.Count])];
    }
}
