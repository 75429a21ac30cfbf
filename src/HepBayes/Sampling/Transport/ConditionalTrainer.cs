using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HepBayes.Numerics;
using static HepBayes.Sampling.Transport.Conditional;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// Points in single precision, with the indices of those to train on and those to judge by, repeated by weight.
/// </summary>
internal sealed record TrainingSet(int Dimension, float[] Values, int[] Training, int[] HeldOut, double Effective)
{
    public ReadOnlySpan<float> this[int index] => Values.AsSpan(index * Dimension, Dimension);
}

/// <summary>
/// Trains one coordinate's network by Adam (Kingma and Ba 2015) on the normal log-likelihood, with a lasso penalty.
/// </summary>
internal sealed class ConditionalTrainer(Conditional start, int coordinate, TrainingSet set)
{
    /// <summary>Fewer would end before the rate had peaked for long. Guessed.</summary>
    private const int MinSteps = 50;

    /// <summary>The rate rises over these, while Adam's estimates are still poor. Guessed.</summary>
    private const double RampSteps = 20;

    /// <summary>Weights after the inputs bear this share of the penalty. Guessed.</summary>
    private const float InnerPenaltyShare = 0.25f;

    /// <summary>Rounds off the lasso's corner within 0.01 of zero. Guessed.</summary>
    private const float SignSmoothing = 1e-4f;

    /// <summary>Keeps Adam from dividing by zero.</summary>
    private const float Epsilon = 1e-6f;

    /// <summary>Small, since the budget allows few steps. By convention.</summary>
    private const int BatchSize = 32;

    /// <summary>High for Adam, for the same reason. Guessed.</summary>
    private const double PeakRate = 0.01;

    /// <summary>Over the effective draws, the penalty that makes a network ignore idle inputs. Guessed.</summary>
    private const double Lasso = 1.5;

    /// <summary>Adam's usual first decay rate.</summary>
    private const float Momentum = 0.9f;

    /// <summary>Its second, shorter than usual to suit short training. Guessed.</summary>
    private const float Memory = 0.99f;

    /// <summary>
    /// Residuals count as at most this many widths, so that a stray point cannot upset a step. Guessed.
    /// </summary>
    private const float MaxResidual = 6;

    /// <summary>
    /// The most that a held-out point counts against a network: one stuck chain may be many. Guessed.
    /// </summary>
    private const float WorstMiss = 4;

    private readonly Conditional network = start with { Weights = (float[])start.Weights.Clone() };
    private readonly HiddenVector[] gradient = new HiddenVector[start.Rows.Length];
    private readonly HiddenVector[] linksBack = new HiddenVector[HiddenVector.Count];
    private readonly HiddenVector[] velocity = new HiddenVector[start.Rows.Length];
    private readonly HiddenVector[] squares = new HiddenVector[start.Rows.Length];

    /// <summary>
    /// The better of the network as it was and as trained on this many points, judged by the held-out ones.
    /// </summary>
    public Conditional Train(long points, RandomStream random, WorkerPool workers)
    {
        var steps = (int)Math.Max(MinSteps, points / BatchSize);
        var penalty = (float)(Lasso * BatchSize / set.Effective);
        var forgotten = 1.0;
        for (var step = 0; step < steps; step++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            AddBatch(random);
            forgotten *= Memory;
            var ramp = Math.Min((step + 1) / RampSteps, 1 - ((double)step / steps));
            Descend((float)(PeakRate * Math.Sqrt(1 - forgotten) * ramp), penalty);
        }

        var (before, after) = (Gain(start), Gain(network));
        return after > before ? network with { Gain = after } : start with { Gain = before };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(in HiddenVector error, ReadOnlySpan<float> inputs, Span<HiddenVector> sums)
    {
        var own = error;
        sums = sums[..inputs.Length];
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = HiddenVector.MultiplyAdd(own, HiddenVector.All(inputs[i]), sums[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBatch(RandomStream random)
    {
        var links = network.Weights.AsSpan(LinkRows * HiddenVector.Count, HiddenVector.Count * HiddenVector.Count);
        var transposed = MemoryMarshal.Cast<HiddenVector, float>(linksBack.AsSpan());
        for (var i = 0; i < links.Length; i++)
        {
            transposed[((i & (HiddenVector.Count - 1)) * HiddenVector.Count) + (i / HiddenVector.Count)] = links[i];
        }

        for (var n = 0; n < BatchSize; n++)
        {
            AddGradient(set[set.Training[(int)((random.NextBits() >> 32) * (ulong)set.Training.Length >> 32)]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradient(ReadOnlySpan<float> point)
    {
        var (centre, logWidth) = network.Predict(point[..coordinate], out var layers);
        var precision = MathF.Exp(-logWidth);
        var residual = float.MinNative(
            float.MaxNative((point[coordinate] - centre) * precision, -MaxResidual),
            MaxResidual
        );
        var (byCentre, byWidth) = (-residual * precision, 1 - (residual * residual));
        byWidth = (byWidth > 0 ? logWidth > MinLogWidth : logWidth < MaxLogWidth) ? byWidth : 0;

        var offsets = MemoryMarshal.Cast<HiddenVector, float>(gradient.AsSpan(OffsetRow));
        offsets[0] += byCentre;
        offsets[1] += byWidth;
        Spread(layers.First + layers.Second, [byCentre, byWidth], gradient.AsSpan(CentreRow));

        var rows = network.Rows;
        var byUnit = HiddenVector.MultiplyAdd(
            rows[CentreRow],
            HiddenVector.All(byCentre),
            rows[WidthRow] * HiddenVector.All(byWidth)
        );
        var second = byUnit * Layers.Slope(layers.Second, layers.SecondRoot);
        gradient[SecondBiasRow] += second;
        Spread(second, HiddenVector.Numbers(in layers.First), gradient.AsSpan(LinkRows));
        var first =
            Combine(byUnit, linksBack, HiddenVector.Numbers(in second)) * Layers.Slope(layers.First, layers.FirstRoot);
        gradient[FirstBiasRow] += first;
        Spread(first, point[..coordinate], gradient.AsSpan(InputRows));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(float rate, float penalty)
    {
        var rows = network.Rows;
        for (var i = 0; i < rows.Length; i++)
        {
            var sign =
                rows[i]
                / HiddenVector.Sqrt(HiddenVector.MultiplyAdd(rows[i], rows[i], HiddenVector.All(SignSmoothing)));
            var share = i switch
            {
                >= InputRows => 1,
                >= CentreRow => InnerPenaltyShare,
                _ => 0,
            };
            var slope = HiddenVector.MultiplyAdd(sign, HiddenVector.All(share * penalty), gradient[i]);
            velocity[i] = HiddenVector.MultiplyAdd(
                velocity[i],
                HiddenVector.All(Momentum),
                slope * HiddenVector.All(1 - Momentum)
            );
            var square = HiddenVector.MultiplyAdd(slope, slope, HiddenVector.All(Epsilon));
            squares[i] = HiddenVector.MultiplyAdd(
                squares[i],
                HiddenVector.All(Memory),
                square * HiddenVector.All(1 - Memory)
            );
            rows[i] = HiddenVector.MultiplyAdd(
                velocity[i] / HiddenVector.Sqrt(squares[i]),
                HiddenVector.All(-rate),
                rows[i]
            );
            gradient[i] = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Gain(Conditional candidate)
    {
        var sum = 0.0;
        foreach (var index in set.HeldOut)
        {
            var point = set[index];
            var (centre, logWidth) = candidate.Predict(point[..coordinate]);
            var residual = (point[coordinate] - centre) * MathF.Exp(-logWidth);
            sum += Math.Max(Loss(point[coordinate]) - Loss(residual) - logWidth, -WorstMiss);
        }

        return double.IsFinite(sum) ? sum / set.HeldOut.Length : double.NegativeInfinity;
    }

    private static float Loss(float residual) => 0.5f * Math.Min(residual * residual, MaxResidual * MaxResidual);
}
