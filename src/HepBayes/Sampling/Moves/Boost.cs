using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Moves;

/// <summary>
/// Independence draws rarely free a walker from a place that their density underrates. So local moves come at a rate that rises with the
/// excess, the log of the target over that density, and the ratio of the two rates enters their acceptance. This is a jump process that
/// keeps the target, seen at the times of a Poisson clock: the effort goes where it is needed, and the draws need no weights.
/// </summary>
/// <param name="Level">The excess at which the rate is the mean one.</param>
internal readonly record struct Boost(double Level)
{
    private const double Slope = 0.6;
    private const double Largest = 3.5;

    /// <summary>The boost whose mean over these excesses is 1.</summary>
    public static Boost For(double[] excesses)
    {
        var boost = new Boost(Quantiles.Of(excesses, 0.5)[0]);
        for (var i = 0; i < 4; i++)
        {
            boost = new(boost.Level + (Math.Log(excesses.Average(excess => Math.Exp(boost.Log(excess)))) / Slope));
        }

        return boost;
    }

    /// <summary>The log of the rate over the mean rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Log(double excess) => double.MinNative(double.MaxNative(Slope * (excess - Level), -3), Largest);

    /// <summary>Whether a local move comes before the clock's next tick, given the mean number of them between ticks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ChoosesLocal(double mean, double excess, RandomStream random) =>
        !(random.NextDouble() * (1 + (mean * Math.Exp(Log(excess)))) <= 1);
}
