using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Transport;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Modes;

/// <summary>Bounds the unnormalised mass of the part of the posterior that some draws cover.</summary>
internal static class DrawnMass
{
    /// <summary>Above this a mixture is slow to fit, and no better than one component. Guessed.</summary>
    private const int MaxMixtureDimension = 32;

    /// <summary>Enough for the bound to a few hundredths.</summary>
    private const int MaxDraws = 4000;

    /// <summary>
    /// For any density q, the mean of log(posterior / q) over the draws exceeds the log mass by a Kullback-Leibler
    /// divergence. Here q is learned from every second draw, and the mean is over the rest.
    /// </summary>
    public static double LogUpperBound(Trail draws, double effective)
    {
        var used = Thinning.Evenly(draws.Count, MaxDraws);
        var (dimension, half) = (draws[0].Point.Length, used.Length / 2);
        var points = new WeightedPoints(
            dimension,
            new double[half * dimension],
            [.. Enumerable.Repeat(1.0 / half, half)]
        );
        for (var i = 0; i < half; i++)
        {
            draws[used[2 * i]].Point.CopyTo(points[i]);
        }

        var learner = new ProposalLearner(points, Math.Min(effective / 2, half), new WorkerPool(1));
        var (map, mixture, _) = dimension <= MaxMixtureDimension ? learner.Learn(null, 0, 0, 0) : learner.Linear();
        var standard = new double[dimension];
        var logConstant = map.Whitening.LogJacobian - mixture.LogNormaliser;
        double LogRatio(Draw draw) =>
            draw.LogDensity(1)
            + map.ToStandard(draw.Point, standard)
            - mixture.Locate(standard).LogDensity
            + logConstant;
        return Enumerable.Range(0, half).Average(i => LogRatio(draws[used[(2 * i) + 1]]));
    }
}
