using MathNet.Numerics.Distributions;

namespace HepBayes.Analysis.Calibration;

/// <summary>
/// Tests whether ranks are uniform, by the point at which their empirical distribution function strays furthest into a
/// binomial tail (Säilynoja, Bürkner and Vehtari 2022). It needs no bins, sees the ends as well as the middle, and is
/// exact for any number of ranks.
/// </summary>
internal static class Uniformity
{
    /// <summary>The chance that uniform ranks from 0 to <paramref name="levels"/> - 1 would stray as far.</summary>
    public static double PValue(IReadOnlyList<int> ranks, int levels)
    {
        double[][] tails =
        [
            .. Enumerable.Range(1, levels - 1).Select(level => Tails(ranks.Count, (double)level / levels)),
        ];
        var least = tails.Select((tail, level) => tail[ranks.Count(rank => rank <= level)]).Min();

        // The subtraction loses a tiny chance to round-off, but that chance lies between one tail and the sum of them
        // all.
        return Math.Clamp(
            1 - ChanceOfStayingAbove(least * (1 + 1e-9), tails, ranks.Count),
            least,
            Math.Min(1, 2 * tails.Length * least)
        );
    }

    /// <summary>
    /// Holm's adjustment: rejecting those below a level rejects any true hypothesis with at most that chance.
    /// </summary>
    public static double[] Adjusted(double[] pValues)
    {
        var adjusted = new double[pValues.Length];
        var highest = 0.0;
        foreach (var (place, i) in Enumerable.Range(0, pValues.Length).OrderBy(i => pValues[i]).Index())
        {
            adjusted[i] = highest = Math.Clamp((pValues.Length - place) * pValues[i], highest, 1);
        }

        return adjusted;
    }

    /// <summary>For each count, the lesser of the chances of at most and at least that count.</summary>
    private static double[] Tails(int trials, double chance)
    {
        var masses = new double[trials + 1];
        var tails = new double[trials + 1];
        double below = 0,
            above = 0;
        for (var count = 0; count <= trials; count++)
        {
            tails[count] = below += masses[count] = Binomial.PMF(chance, trials, count);
        }

        for (var count = trials; count >= 0; count--)
        {
            tails[count] = Math.Min(tails[count], above += masses[count]);
        }

        return tails;
    }

    /// <summary>
    /// Multinomial counts are independent Poisson counts given their sum, so the running count is followed level by
    /// level.
    /// </summary>
    private static double ChanceOfStayingAbove(double least, double[][] tails, int total)
    {
        var mean = (double)total / (tails.Length + 1);
        double[] jumps =
        [
            .. Enumerable.Range(0, (int)(mean + (10 * Math.Sqrt(mean))) + 30).Select(count => Poisson.PMF(mean, count)),
        ];
        var chances = new double[total + 1];
        chances[0] = 1;
        for (var level = 0; level <= tails.Length; level++)
        {
            for (var count = total; count >= 0; count--)
            {
                var sum = 0.0;
                var allowed = level == tails.Length || tails[level][count] > least;
                for (var jump = 0; allowed && jump < jumps.Length && jump <= count; jump++)
                {
                    sum += chances[count - jump] * jumps[jump];
                }

                chances[count] = sum;
            }
        }

        return chances[total] / Poisson.PMF(total, total);
    }
}
