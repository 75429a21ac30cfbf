using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Kernels.Metropolis;

/// <summary>
/// Independence draws rarely free a chain from a place that their density underrates. So local moves come at a rate
/// that rises with the importance ratio, the target over that density, and the ratio of the two rates enters their
/// acceptance. This is a jump process that keeps the target, seen at the times of a Poisson clock: the effort goes
/// where it is needed, and the draws need no weights.
/// </summary>
/// <param name="Level">The log importance ratio at which the rate is the mean one.</param>
internal readonly record struct LocalMoveRate(double Level)
{
    /// <summary>The power of the importance ratio. Under 1, since its tail is heavy. Guessed.</summary>
    private const double Slope = 0.6;

    /// <summary>Every place keeps a twentieth of the mean rate. Guessed.</summary>
    private const double MinLog = -3;

    /// <summary>At most 33 times the mean rate, so that one chain cannot hold up a stage. Guessed.</summary>
    private const double MaxLog = 3.5;

    /// <summary>One would find the level if the rate had no limits; the rest allow for them. Guessed.</summary>
    private const int Iterations = 4;

    /// <summary>The rate whose mean over these log importance ratios is 1.</summary>
    public static LocalMoveRate For(double[] logRatios)
    {
        var rate = new LocalMoveRate(Quantiles.Of(logRatios, 0.5)[0]);
        for (var i = 0; i < Iterations; i++)
        {
            var mean = logRatios.Average(logRatio => Math.Exp(rate.Log(logRatio)));
            rate = new(rate.Level + (Math.Log(mean) / Slope));
        }

        return rate;
    }

    /// <summary>The log of the rate over the mean rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Log(double logRatio) =>
        double.MinNative(double.MaxNative(Slope * (logRatio - Level), MinLog), MaxLog);

    /// <summary>Whether a local move comes before the clock's next tick, given their mean number in a tick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ChoosesLocal(double mean, double logRatio, RandomStream random) =>
        !(random.NextDouble() * (1 + (mean * Math.Exp(Log(logRatio)))) <= 1);
}
