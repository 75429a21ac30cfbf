using System.Runtime.CompilerServices;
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

    /// <summary>The lasso's corner is rounded off this near to zero. Guessed.</summary>
    private const float CornerWidth = 0.015f;

    /// <summary>Keeps Adam from dividing by zero.</summary>
    private const float Epsilon = 1e-6f;

    /// <summary>Small, since the budget allows few steps. By convention.</summary>
    private const int BatchSize = 32;

    /// <summary>High for Adam, for the same reason. Guessed.</summary>
    private const double PeakRate = 0.01;

    /// <summary>
    /// Over the effective draws, the penalty that makes a network ignore idle inputs. Measured on china-hbv, 8 seeds:
    /// the solves are level from 0.05 to 0.5, a sixth more at 1.5, and half as many again at 4.
    /// </summary>
    private const double Lasso = 0.5;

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
    private readonly float[] batch = new float[BatchSize * set.Dimension];
    private readonly HiddenVector[] layerVectors = new HiddenVector[BatchSize * Layers.VectorsEach];
    private readonly float[] layerOutputs = new float[BatchSize * Layers.OutputsEach];

    // The slopes of each point's loss: by its two outputs, by the layers' sum, and by each layer's activations.
    private readonly float[] byOutputs = new float[BatchSize * Layers.OutputsEach];
    private readonly HiddenVector[] byUnits = new HiddenVector[BatchSize];
    private readonly HiddenVector[] byFirst = new HiddenVector[BatchSize];
    private readonly HiddenVector[] bySecond = new HiddenVector[BatchSize];

    /// <summary>
    /// The better of the network as it was and as trained on this many points, judged by the held-out ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Conditional Train(long points, RandomStream random, WorkerPool workers)
    {
        var steps = (int)Math.Max(MinSteps, points / BatchSize);
        var penalty = (float)(Lasso * BatchSize / set.Effective);
        var forgotten = 1.0;
        var drawn = new int[BatchSize];
        for (var step = 0; step < steps; step++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            for (var p = 0; p < BatchSize; p++)
            {
                drawn[p] = set.Training[(int)((random.NextBits() >> 32) * (ulong)set.Training.Length >> 32)];
            }

            FindGradient(Predict(network, drawn));
            forgotten *= Memory;
            var ramp = Math.Min((step + 1) / RampSteps, 1 - ((double)step / steps));
            Descend((float)(PeakRate * Math.Sqrt(1 - forgotten) * ramp), penalty);
        }

        var (before, after) = (Gain(start), Gain(network));
        return after > before ? network with { Gain = after } : start with { Gain = before };
    }

    /// <summary>Makes these points the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Layers Predict(Conditional predictor, ReadOnlySpan<int> indices)
    {
        for (var p = 0; p < indices.Length; p++)
        {
            set[indices[p]].CopyTo(batch.AsSpan(p * set.Dimension));
        }

        var layers = new Layers(indices.Length, layerVectors, layerOutputs);
        predictor.Predict(batch, set.Dimension, layers);
        return layers;
    }

    private float Observed(int point) => batch[(point * set.Dimension) + coordinate];

    /// <summary>Backpropagation, summed over the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindGradient(Layers layers)
    {
        FindOutputSlopes(layers);
        var rows = network.Rows;
        var secondBias = default(HiddenVector);
        for (var p = 0; p < BatchSize; p++)
        {
            var byWidth = rows[WidthRow] * HiddenVector.All(byOutputs[BatchSize + p]);
            byUnits[p] = HiddenVector.MultiplyAdd(rows[CentreRow], HiddenVector.All(byOutputs[p]), byWidth);
            bySecond[p] = byUnits[p] * Layers.Slope(layers.Second[p], layers.SecondRoots[p]);
            secondBias += bySecond[p];

            // From here on, only the sum of the layers is needed.
            layers.Second[p] += layers.First[p];
        }

        TransposeLinks();
        HiddenVector.Combine(default, linksBack, HiddenVector.Numbers(bySecond), HiddenVector.Count, 1, byFirst);
        var firstBias = default(HiddenVector);
        for (var p = 0; p < BatchSize; p++)
        {
            byFirst[p] = (byFirst[p] + byUnits[p]) * Layers.Slope(layers.First[p], layers.FirstRoots[p]);
            firstBias += byFirst[p];
        }

        gradient[FirstBiasRow] = firstBias;
        gradient[SecondBiasRow] = secondBias;
        var first = HiddenVector.Numbers(layers.First);
        HiddenVector.Combine(default, layers.Second, byOutputs, BatchSize, 1, gradient.AsSpan(CentreRow..LinkRows));
        HiddenVector.Combine(default, bySecond, first, 1, HiddenVector.Count, gradient.AsSpan(LinkRows..InputRows));
        HiddenVector.Combine(default, byFirst, batch, 1, set.Dimension, gradient.AsSpan(InputRows));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindOutputSlopes(in Layers layers)
    {
        var (centreOffset, widthOffset) = (0f, 0f);
        for (var p = 0; p < BatchSize; p++)
        {
            var logWidth = layers.LogWidths[p];
            var precision = MathF.Exp(-logWidth);
            var residual = float.ClampNative((Observed(p) - layers.Centres[p]) * precision, -MaxResidual, MaxResidual);
            var byWidth = 1 - (residual * residual);
            var isHeldAtLimit = (logWidth <= MinLogWidth && byWidth > 0) || (logWidth >= MaxLogWidth && byWidth < 0);
            byOutputs[p] = -residual * precision;
            byOutputs[BatchSize + p] = isHeldAtLimit ? 0 : byWidth;
            centreOffset += byOutputs[p];
            widthOffset += byOutputs[BatchSize + p];
        }

        var offsets = HiddenVector.Numbers(gradient.AsSpan(OffsetRow));
        (offsets[0], offsets[1]) = (centreOffset, widthOffset);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TransposeLinks()
    {
        const int count = HiddenVector.Count;
        var links = network.Weights.AsSpan(LinkRows * count, count * count);
        var transposed = HiddenVector.Numbers(linksBack)[..(count * count)];
        for (var to = 0; to < count; to++)
        {
            for (var from = 0; from < count; from++)
            {
                transposed[(to * count) + from] = links[(from * count) + to];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(float rate, float penalty)
    {
        var rows = network.Rows;
        for (var i = 0; i < rows.Length; i++)
        {
            var sign = HiddenVector.ClampToUnit(rows[i] * HiddenVector.All(1 / CornerWidth));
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
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Gain(Conditional candidate)
    {
        var sum = 0.0;
        for (var first = 0; first < set.HeldOut.Length; first += BatchSize)
        {
            var layers = Predict(candidate, set.HeldOut.AsSpan(first, Math.Min(BatchSize, set.HeldOut.Length - first)));
            for (var p = 0; p < layers.Centres.Length; p++)
            {
                var residual = (Observed(p) - layers.Centres[p]) * MathF.Exp(-layers.LogWidths[p]);
                sum += Math.Max(Loss(Observed(p)) - Loss(residual) - layers.LogWidths[p], -WorstMiss);
            }
        }

        return double.IsFinite(sum) ? sum / set.HeldOut.Length : double.NegativeInfinity;
    }

    private static float Loss(float residual) => 0.5f * Math.Min(residual * residual, MaxResidual * MaxResidual);
}
