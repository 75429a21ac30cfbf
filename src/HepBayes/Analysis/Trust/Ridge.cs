using HepBayes.Inference;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Trust;

/// <summary>Unknowns that trade off in the posterior, so that one of them nearly follows from the rest.</summary>
/// <param name="Members">Positions among the unknowns, in order.</param>
/// <param name="Correlation">
/// Of their ranks: Spearman's for a pair, and for more the multiple correlation of one with the rest.
/// </param>
internal sealed record Ridge(int[] Members, double Correlation)
{
    public const double Strong = 0.9;

    private const int MaxMembers = 5;

    /// <summary>A partner must explain this share of what those before it left.</summary>
    private const double WorthAdding = 0.25;

    /// <summary>
    /// The strongest first. A ridge that holds a smaller one, or that the prior already has, is left out.
    /// </summary>
    /// <param name="prior">Null if there are no draws of it.</param>
    public static List<Ridge> Find(double[][] posterior, double[][]? prior)
    {
        if (posterior.Length < 2 || posterior[0].Length < PriorSample.MinDraws)
        {
            return [];
        }

        var correlations = Ranks.Correlations(Array.ConvertAll(posterior, Ranks.Scores));
        var found = new List<Ridge>();
        for (var unknown = 0; unknown < posterior.Length; unknown++)
        {
            var (members, unexplained) = Explain(correlations, unknown);
            if (unexplained <= 1 - (Strong * Strong) && (prior is null || unexplained < InPrior(prior, members) / 2))
            {
                var sign = members.Count == 2 ? Math.Sign(correlations[members[0]][members[1]]) : 1;
                found.Add(new([.. members.Order()], sign * Math.Sqrt(1 - unexplained)));
            }
        }

        var kept = new List<Ridge>();
        foreach (var ridge in found.OrderByDescending(ridge => Math.Abs(ridge.Correlation)))
        {
            if (!kept.Exists(other => other.Holds(ridge) || ridge.Holds(other)))
            {
                kept.Add(ridge);
            }
        }

        return kept;
    }

    /// <summary>Some quantities, in order of their strongest rank correlation with another of them.</summary>
    public static IEnumerable<string> MostCorrelated(Draws draws, IReadOnlyList<string> names)
    {
        const int DrawsRanked = 1000;
        var few = draws.Thinned(DrawsRanked);
        var correlations = Ranks.Correlations([.. names.Select(name => Ranks.Scores(few[name]))]);
        double Strongest(int i) => correlations[i].Where((_, j) => j != i).DefaultIfEmpty().Max(Math.Abs);
        return names.Index().OrderByDescending(name => Strongest(name.Index)).Select(name => name.Item);
    }

    private static double InPrior(double[][] prior, List<int> members) =>
        Explain(Ranks.Correlations([.. members.Select(member => Ranks.Scores(prior[member]))]), 0).Unexplained;

    /// <summary>
    /// Forward selection: the unknown, then each partner that explains most of what is left of its variance.
    /// </summary>
    private static (List<int> Members, double Unexplained) Explain(double[][] correlations, int unknown)
    {
        // A pivoted Cholesky factor: its columns take each partner's part out of every variance, and of every
        // covariance with the unknown.
        var (members, factor) = (new List<int> { unknown }, new List<double[]>());
        double[] variances = [.. correlations.Select((row, i) => row[i])],
            shared = [.. correlations[unknown]];
        while (members.Count < MaxMembers && variances[unknown] > 0.01)
        {
            double Gain(int other) =>
                members.Contains(other) || variances[other] < 1e-6
                    ? 0
                    : shared[other] * shared[other] / variances[other];
            var best = Enumerable.Range(0, variances.Length).MaxBy(Gain);
            if (Gain(best) < (members.Count <= 2 && variances[unknown] > 0.5 ? 0.1 : WorthAdding) * variances[unknown])
            {
                break;
            }

            var scale = Math.Sqrt(variances[best]);
            double[] column =
            [
                .. correlations[best]
                    .Select((value, i) => (value - factor.Sum(earlier => earlier[best] * earlier[i])) / scale),
            ];
            for (var i = 0; i < column.Length; i++)
            {
                (variances[i], shared[i]) = (
                    variances[i] - (column[i] * column[i]),
                    shared[i] - (column[i] * column[unknown])
                );
            }

            members.Add(best);
            factor.Add(column);
        }

        return (members, members.Count == 1 ? 1 : Math.Max(0, variances[unknown]));
    }

    private bool Holds(Ridge other) => Array.TrueForAll(other.Members, Members.Contains);
}
