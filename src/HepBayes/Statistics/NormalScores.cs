using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace HepBayes.Statistics;

/// <summary>
/// Replaces draws by the normal quantiles of their ranks, with Blom's offset. Ties share their mean rank.
/// </summary>
internal static class NormalScores
{
    /// <summary>The table last used: the quantities of one run all have the same number of draws.</summary>
    private static volatile double[] recent = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(SortedDraws sorted, SplitChains split, Span<double> scores)
    {
        var table = TableFor(split.Total);
        var values = sorted.Values;
        var origins = sorted.Origins;
        for (int first = 0, ranked = 0, end; first < values.Length; first = end)
        {
            var tied = 0;
            end = sorted.EndOfTies(first);
            for (var i = first; i < end; i++)
            {
                tied += split.PlaceOf(origins[i]) >= 0 ? 1 : 0;
            }

            for (var i = first; i < end; i++)
            {
                var place = split.PlaceOf(origins[i]);
                if (place >= 0)
                {
                    scores[place] = table[(2 * ranked) + tied - 1];
                }
            }

            ranked += tied;
        }
    }

    /// <summary>The scores of the ranks 1, 1.5, 2, ..., count.</summary>
    private static double[] TableFor(int count)
    {
        var table = recent;
        if (table.Length != (2 * count) - 1)
        {
            table = new double[(2 * count) - 1];
            for (var i = 0; i < count; i++)
            {
                table[i] = Normal.InvCDF(0, 1, ((i / 2.0) + 0.625) / (count + 0.25));
                table[^(i + 1)] = -table[i];
            }

            recent = table;
        }

        return table;
    }
}
