using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Adaptation;

/// <summary>The reweighting of sequential Monte Carlo.</summary>
internal static class Tempering
{
    /// <summary>A last tiny rise would cost a whole stage, so this much of the usual share will do. Guessed.</summary>
    private const double FinishingShare = 0.8;

    /// <summary>Just above the log of the smallest double.</summary>
    private const double MinLogRise = -700;

    /// <summary>In logs. Most rises lie within it, and it grows for the rest. Guessed.</summary>
    private const double FirstBracket = 4;

    /// <summary>A rise within 5% of the best serves as well. Guessed.</summary>
    private const double LogPrecision = 0.05;

    /// <summary>
    /// The largest rise in the likelihood's power, up to <paramref name="most"/>, that keeps this share of the
    /// effective sample.
    /// </summary>
    public static double Rise(double[] logLikelihoods, double most, double keep)
    {
        var weights = new double[logLikelihoods.Length];

        if (Weigh(logLikelihoods, most, weights) >= FinishingShare * keep)
        {
            return most;
        }

        // The search is over the logarithm, because precise data make the first rise as small as 1e-20 or less.
        var (low, high) = (Math.Log(most) - FirstBracket, Math.Log(most));
        while (low > MinLogRise && Weigh(logLikelihoods, Math.Exp(low), weights) < keep)
        {
            (low, high) = (Math.Max(MinLogRise, low - (2 * (high - low))), low);
        }

        while (high - low > LogPrecision)
        {
            var middle = (low + high) / 2;
            (low, high) = Weigh(logLikelihoods, Math.Exp(middle), weights) >= keep ? (middle, high) : (low, middle);
        }

        return Math.Exp(low);
    }

    /// <summary>
    /// Writes the weights, which sum to 1, and returns the share of the effective sample that they keep.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Weigh(double[] logLikelihoods, double rise, double[] weights)
    {
        var (best, sum, squares) = (double.NegativeInfinity, 0.0, 0.0);
        foreach (var value in logLikelihoods)
        {
            best = Math.Max(best, value);
        }

        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] = Math.Exp(rise * (logLikelihoods[i] - best));
            sum += weights[i];
            squares += weights[i] * weights[i];
        }

        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] /= sum;
        }

        return sum * sum / (squares * weights.Length);
    }
}
