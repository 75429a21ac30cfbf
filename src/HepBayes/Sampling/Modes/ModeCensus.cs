using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Modes;

/// <summary>Sets the peaks that the search has weighed beside the draws.</summary>
internal sealed class ModeCensus
{
    /// <summary>
    /// A peak lacks its draws if it has less than this part of its share. Weights err by less. Guessed.
    /// </summary>
    private const double Shortfall = 0.1;

    /// <summary>The effective draws that a peak must be due, so that chance alone cannot leave it short.</summary>
    private const double MinDueDraws = 12;

    /// <summary>
    /// Modes are apart if their means differ by this many times the sum of their spreads. The two halves of one flat
    /// hill give 1.7, and two normal hills with a valley a tenth of their height give 2.5.
    /// </summary>
    private const double MinSeparation = 2.5;

    private const int MaxNamed = 4;

    private readonly SearchState search;
    private readonly Trail draws;

    public ModeCensus(SearchState search, Trail draws, double effective)
    {
        this.search = search;
        this.draws = draws;
        Peaks = search.HeavyPeaks();
        var all = Enumerable.Range(0, draws.Count);
        var shares = Array.ConvertAll(Peaks, peak => (double)all.Count(i => peak.Holds(draws[i].Point)) / draws.Count);

        double[] WeightsOf(double logMass) => Array.ConvertAll(Peaks, peak => Math.Exp(peak.LogMass - logMass));
        int[] Lacking(double[] weights) =>
            [.. Enumerable.Range(0, Peaks.Length).Where(k => shares[k] < Shortfall * weights[k])];
        int[] Due(double[] weights) => [.. Lacking(weights).Where(k => weights[k] * effective >= MinDueDraws)];
        Weights = WeightsOf(search.LogMass);
        Doubted = Array.ConvertAll(Lacking(Weights), k => Peaks[k]);
        if (Due(Weights).Length > 0)
        {
            // Tempering underrates a thin posterior, which would make small parts of it look like missing modes.
            var logDrawn = DrawnMass.LogUpperBound(draws, effective);
            var logMass = Moments.LogSumExp([logDrawn, .. Doubted.Select(peak => peak.LogMass)]);
            Weights = WeightsOf(Math.Max(search.LogMass, logMass));
        }

        Missed = Due(Weights);
    }

    /// <summary>Those that matter, heaviest first.</summary>
    public Peak[] Peaks { get; }

    /// <summary>Each one's share of the posterior, by importance sampling.</summary>
    public double[] Weights { get; }

    /// <summary>The peaks that may lack their draws.</summary>
    public Peak[] Doubted { get; }

    /// <summary>The places in <see cref="Peaks"/> of those that surely do.</summary>
    public int[] Missed { get; }

    /// <summary>Whether a gap in the draws lies between some peaks, as against one curved hill with several.</summary>
    public bool HasSeparateModes => Groups().Length > 1;

    public ModeReport Report(ITarget target, ITargetEvaluator evaluator)
    {
        var names = target.QuantityNames.Take(target.Dimension).ToArray();
        Mode Describe(int k, double weight, bool inDraws)
        {
            var quantities = new double[target.QuantityNames.Count];
            evaluator.Quantities(Peaks[k].Point, quantities);
            return new(weight, inDraws, names.Zip(quantities).ToDictionary());
        }

        var left = 1 - Missed.Sum(k => Weights[k]);
        var groups = Groups();
        Mode[] modes =
        [
            .. groups.Select(group => Describe(group.Peak, left * group.Share, inDraws: true)),
            .. Missed.Select(k => Describe(k, Weights[k], inDraws: false)),
        ];
        var isPlain = modes.Length <= 1 && Missed.Length == 0;
        int[] shown = [.. groups.Select(group => group.Peak), .. Missed];
        return new(
            search.Populations,
            search.Climbs,
            search.ScanPoints,
            search.Solves,
            isPlain ? [] : [.. modes.OrderByDescending(mode => mode.Weight)],
            isPlain ? [] : [.. Telling(shown).Select(coordinate => names[coordinate])]
        );
    }

    /// <summary>The coordinates in which these peaks lie furthest apart for their widths, in their own order.</summary>
    private IEnumerable<int> Telling(int[] shown)
    {
        var dimension = Peaks[0].Point.Length;
        var covariances = Array.ConvertAll(shown, k => Triangular.Square(Peaks[k].Shape.Factor, dimension));
        double Separation(int i) =>
            (shown.Max(k => Peaks[k].Point[i]) - shown.Min(k => Peaks[k].Point[i]))
            / (2 * covariances.Average(covariance => Math.Sqrt(covariance[Triangular.At(i, i)])));
        var ranked = Enumerable.Range(0, dimension).OrderByDescending(Separation).Take(MaxNamed);
        return ranked.Where((i, rank) => rank == 0 || Separation(i) > MinSeparation).Order();
    }

    /// <summary>
    /// Gives each draw to its likeliest peak, and joins the peaks whose draws have no gap between them.
    /// </summary>
    private (int Peak, double Share)[] Groups()
    {
        var present = Enumerable.Range(0, Peaks.Length).Except(Missed).ToArray();
        if (present.Length < 2)
        {
            return [.. present.Select(k => (k, 1.0))];
        }

        var tops = Array.ConvertAll(Peaks, peak => peak.LogMass + peak.Shape.LogTop(peak.Freedom));
        double Claim(int k, int draw) => tops[k] - Peaks[k].Shape.LogDrop(draws[draw].Point, Peaks[k].Freedom);
        var members = Enumerable.Range(0, draws.Count).ToLookup(draw => present.MaxBy(k => Claim(k, draw)));
        var leaders = present.Where(members.Contains).ToDictionary(k => k, k => k);
        int[] held = [.. leaders.Keys];
        foreach (var (first, second) in held.SelectMany(a => held.Where(b => b > a).Select(b => (a, b))))
        {
            if (leaders[first] != leaders[second] && !AreApart(first, second, members))
            {
                var (kept, lost) = (
                    Math.Min(leaders[first], leaders[second]),
                    Math.Max(leaders[first], leaders[second])
                );
                Array.ForEach(held, k => leaders[k] = leaders[k] == lost ? kept : leaders[k]);
            }
        }

        return
        [
            .. held.GroupBy(k => leaders[k])
                .Select(group => (group.Key, (double)group.Sum(k => members[k].Count()) / draws.Count)),
        ];
    }

    /// <summary>Looks along Fisher's discriminant of the two peaks.</summary>
    private bool AreApart(int first, int second, ILookup<int, int> members)
    {
        var dimension = Peaks[first].Point.Length;
        double[][] covariances =
        [
            .. new[] { first, second }.Select(k => Triangular.Square(Peaks[k].Shape.Factor, dimension)),
        ];
        double[] pooled = [.. covariances[0].Zip(covariances[1], (a, b) => a + b)];
        Triangular.Factor(pooled, dimension, floor: double.Epsilon);
        double[] direction = [.. Peaks[second].Point.Zip(Peaks[first].Point, (to, from) => to - from)];
        Triangular.Solve(pooled, direction);
        Triangular.SolveTransposed(pooled, direction);

        // A peak with few draws is at least as wide as its curvature says.
        (double Mean, double Sd) Projected(int k, double[] covariance)
        {
            var own = Moments.Of([.. members[k].Select(draw => Dense.Dot(direction, draws[draw].Point))]);
            var all = Enumerable.Range(0, dimension);
            var expected = all.Sum(i =>
                all.Sum(j => direction[i] * direction[j] * covariance[Triangular.Between(i, j)])
            );
            return (own.Mean, Math.Sqrt(double.MaxNumber(own.Variance, expected)));
        }

        var (one, other) = (Projected(first, covariances[0]), Projected(second, covariances[1]));
        return Math.Abs(one.Mean - other.Mean) > MinSeparation * (one.Sd + other.Sd);
    }
}
