using System.Numerics;
using System.Runtime.CompilerServices;
using HepBayes.Diagnostics;

namespace HepBayes.Analysis.Trust;

/// <summary>Ranks, centred and scaled to length 1, so that the dot product of two sets is Spearman's correlation.</summary>
internal static class RankScores
{
    /// <summary>Ties share their mean rank. Values that are all equal score 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Of(double[] values)
    {
        using var sorted = new SortedDraws(values);
        var inOrder = sorted.Values;
        var scores = new double[values.Length];
        for (int first = 0, end; first < scores.Length; first = end)
        {
            for (end = first + 1; end < scores.Length && inOrder[end] == inOrder[first]; )
            {
                end++;
            }

            for (var i = first; i < end; i++)
            {
                scores[sorted.Origins[i]] = (first + end - scores.Length) / 2.0;
            }
        }

        var length = Math.Sqrt(Dot(scores, scores));
        for (var i = 0; length > 0 && i < scores.Length; i++)
        {
            scores[i] /= length;
        }

        return scores;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] a, double[] b)
    {
        var (sums, i) = (Vector<double>.Zero, 0);
        for (; i + Vector<double>.Count <= a.Length; i += Vector<double>.Count)
        {
            sums += new Vector<double>(a, i) * new Vector<double>(b, i);
        }

        var sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>The correlation of every pair of some scores.</summary>
    public static double[][] Correlations(double[][] scores) =>
        Array.ConvertAll(scores, one => Array.ConvertAll(scores, other => Dot(one, other)));
}
