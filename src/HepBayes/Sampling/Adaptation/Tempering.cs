using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Adaptation;

/// <summary>The reweighting of sequential Monte Carlo.</summary>
internal static class Tempering
{
    /// <summary>
    /// The largest rise in the likelihood's power, up to <paramref name="most"/>, that keeps this share of the
    /// effective sample.
    /// </summary>
    public static double Rise(double[] logLikelihoods, double most, double keep)
    {
        var weights = new double[logLikelihoods.Length];

        // A little more is given up to finish, since a last tiny rise would cost a whole stage.
        if (Weigh(logLikelihoods, most, weights) >= 0.8 * keep)
        {
            return most;
        }

        // The search is over the logarithm, because precise data make the first rise as small as 1e-20 or less.
        var (low, high) = (Math.Log(most) - 4, Math.Log(most));
        while (low > -700 && Weigh(logLikelihoods, Math.Exp(low), weights) < keep)
        {
            (low, high) = (Math.Max(-700, low - (2 * (high - low))), low);
        }

        while (high - low > 0.05)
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
