using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Statistics;

internal static class Ranks
{
    /// <summary>Each value's rank, from 1. Ties share their mean rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Of(double[] values)
    {
        using var sorted = new SortedDraws(values);
        var ranks = new double[values.Length];
        for (int first = 0, end; first < ranks.Length; first = end)
        {
            end = sorted.EndOfTies(first);
            for (var i = first; i < end; i++)
            {
                ranks[sorted.Origins[i]] = (first + end + 1) / 2.0;
            }
        }

        return ranks;
    }

    /// <summary>
    /// Ranks centred and scaled to length 1, so that the dot product of two sets is Spearman's correlation. Values that
    /// are all equal score 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Scores(double[] values)
    {
        var scores = Of(values);
        foreach (ref var score in scores.AsSpan())
        {
            score -= (scores.Length + 1) / 2.0;
        }

        var length = Math.Sqrt(Dense.Dot(scores, scores));
        for (var i = 0; length > 0 && i < scores.Length; i++)
        {
            scores[i] /= length;
        }

        return scores;
    }

    /// <summary>The correlation of every pair of some <see cref="Scores"/>.</summary>
    public static double[][] Correlations(double[][] scores) =>
        Array.ConvertAll(scores, one => Array.ConvertAll(scores, other => Dense.Dot(one, other)));
}
