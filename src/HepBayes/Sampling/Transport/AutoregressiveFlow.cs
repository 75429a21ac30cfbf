using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// An affine autoregressive flow (Papamakarios, Pavlakou and Murray 2017): each coordinate is shifted and scaled by
/// functions of the earlier ones. It straightens the thin, curved ridges that a few counts leave among many unknowns.
/// </summary>
/// <param name="Conditionals">One for each coordinate after the first; or none, for the identity.</param>
internal sealed record AutoregressiveFlow(Conditional[] Conditionals)
{
    /// <summary>Most points must be left for training. Guessed.</summary>
    private const int HeldOutOneIn = 8;

    /// <summary>
    /// Points are resampled by weight to twice their number, and at least this, so that some are held out.
    /// </summary>
    private const int MinResampled = 64;

    /// <summary>Every network claims a little of the effort, in case it has something to learn. Guessed.</summary>
    private const double BaseClaim = 0.03;

    /// <summary>The claim falls by this factor for each place from the last, where ridges show. Guessed.</summary>
    private const double ClaimDecay = 0.6;

    /// <summary>A network that has come to do this much harm starts afresh. Guessed.</summary>
    private const double HopelessGain = -0.1;

    /// <summary>Enough to measure a gain to a few hundredths. Guessed.</summary>
    private const int MaxHeldOut = 2048;

    public static AutoregressiveFlow Identity { get; } = new([]);

    /// <summary>How much the flow raises the mean log density.</summary>
    public double Gain => Conditionals.Sum(conditional => Math.Max(0, conditional.Gain));

    /// <summary>
    /// Trains on whitened points, starting from this flow. The points come chain after chain, so the last are of other
    /// chains and can judge the result. Most of the <paramref name="effort"/>, counted in points seen, goes to the last
    /// coordinates and to the networks that have gained most.
    /// </summary>
    public AutoregressiveFlow Train(
        WeightedPoints points,
        double effective,
        double effort,
        long seed,
        WorkerPool workers
    )
    {
        var set = Split(points, effective);
        var trained = new Conditional[points.Dimension - 1];
        double Claim(int i) =>
            BaseClaim
            + Math.Max(
                Math.Pow(ClaimDecay, trained.Length - i),
                Conditionals.Length == 0 ? 0 : Math.Min(Conditionals[i].Gain, 1)
            );
        var claims = Enumerable.Range(0, trained.Length).Sum(Claim);
        workers.For(trained.Length, (_, job) =>
        {
            var i = trained.Length - 1 - job;
            var random = new RandomStream(seed, i);
            var start =
                Conditionals.Length == 0 || Conditionals[i].Gain < HopelessGain
                    ? Conditional.Fresh(i + 1, random)
                    : Conditionals[i];
            trained[i] = new ConditionalTrainer(start, i + 1, set).Train(
                (long)(effort * Claim(i) / claims),
                random,
                workers
            );
        });
        return new(trained);
    }

    /// <summary>Overwrites standard coordinates with whitened ones, and returns the log Jacobian of that map.</summary>
    public double Apply(Span<double> point) => Conditionals.Length == 0 ? 0 : Map(point, forwards: true);

    /// <summary>The inverse of <see cref="Apply"/>, returning the same log Jacobian.</summary>
    public double Invert(Span<double> point) => Conditionals.Length == 0 ? 0 : Map(point, forwards: false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TrainingSet Split(WeightedPoints points, double effective)
    {
        var values = new float[points.Values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (float)points.Values[i];
        }

        var chosen = Resampling.Systematic(points.Weights, Math.Max(MinResampled, 2 * points.Count), 0.5);
        var first = chosen.Length - (chosen.Length / HeldOutOneIn);
        var heldOut = new int[Math.Min(MaxHeldOut, chosen.Length - first)];
        for (var i = 0; i < heldOut.Length; i++)
        {
            heldOut[i] = chosen[first + (int)((long)i * (chosen.Length - first) / heldOut.Length)];
        }

        return new(points.Dimension, values, chosen[..first], heldOut, effective);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Map(Span<double> point, bool forwards)
    {
        Span<float> whitened = stackalloc float[point.Length];
        whitened[0] = (float)point[0];
        var logJacobian = 0.0;
        for (var i = 1; i < point.Length; i++)
        {
            var given = point[i];
            if (Conditionals[i - 1].IsUseful)
            {
                var (centre, logWidth) = Conditionals[i - 1].Predict(whitened[..i]);
                var width = MathF.Exp(logWidth);
                point[i] = forwards ? centre + (width * given) : (given - centre) / width;
                logJacobian += logWidth;
            }

            whitened[i] = (float)(forwards ? point[i] : given);
        }

        return logJacobian;
    }
}
