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

    /// <summary>So many points pass through a network together. Their layers fit in the fastest cache.</summary>
    private const int BatchSize = 16;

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

    /// <summary>
    /// Overwrites points' standard coordinates with whitened ones, and adds each one's log Jacobian of that map.
    /// </summary>
    public void Apply(Span<double> points, Span<double> logJacobians) => Map(points, logJacobians, forwards: true);

    /// <summary>The inverse of <see cref="Apply"/>, adding the same log Jacobians.</summary>
    public void Invert(Span<double> points, Span<double> logJacobians) => Map(points, logJacobians, forwards: false);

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
    [SkipLocalsInit]
    private void Map(Span<double> points, Span<double> logJacobians, bool forwards)
    {
        var dimension = Conditionals.Length + 1;
        Span<float> whitened = stackalloc float[BatchSize * dimension];
        Span<HiddenVector> vectors = stackalloc HiddenVector[BatchSize * Layers.VectorsEach];
        Span<float> outputs = stackalloc float[BatchSize * Layers.OutputsEach];
        for (var first = 0; dimension > 1 && first < logJacobians.Length; first += BatchSize)
        {
            var count = Math.Min(BatchSize, logJacobians.Length - first);
            var layers = new Layers(count, vectors, outputs);
            var batch = points.Slice(first * dimension, count * dimension);
            for (var at = 0; at < batch.Length; at++)
            {
                whitened[at] = (float)batch[at];
            }

            for (var i = 1; i < dimension; i++)
            {
                if (!Conditionals[i - 1].IsUseful)
                {
                    continue;
                }

                Conditionals[i - 1].Predict(whitened, dimension, layers);
                for (int p = 0, at = i; p < count; p++, at += dimension)
                {
                    var (centre, width) = (layers.Centres[p], MathF.Exp(layers.LogWidths[p]));
                    logJacobians[first + p] += layers.LogWidths[p];
                    batch[at] = forwards ? centre + (width * batch[at]) : (batch[at] - centre) / width;
                    whitened[at] = forwards ? (float)batch[at] : whitened[at];
                }
            }
        }
    }
}
