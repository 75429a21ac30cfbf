namespace HepBayes.Statistics;

internal static class Resampling
{
    /// <summary>
    /// Systematic resampling, from weights that sum to 1 and an offset between 0 and 1. The indices come in order.
    /// </summary>
    public static int[] Systematic(double[] weights, int count, double offset)
    {
        var chosen = new int[count];
        var (index, below) = (0, weights[0]);
        for (var i = 0; i < count; i++)
        {
            while (below < (i + offset) / count && index + 1 < weights.Length)
            {
                below += weights[++index];
            }

            chosen[i] = index;
        }

        return chosen;
    }
}
