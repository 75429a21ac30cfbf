using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// The centre and log width of one coordinate given the earlier ones, as a network with two hidden layers, the second
/// added to the first. A unit is a smooth hinge, so that far from the points it learned from the network goes on in
/// straight lines.
/// </summary>
/// <param name="Weights">Rows of one number per unit, in the order of the constants below.</param>
/// <param name="Gain">How much the network raised the mean log density of points that it was not trained on.</param>
internal sealed record Conditional(float[] Weights, double Gain)
{
    /// <summary>A network that gains less is not worth its time, and is left out. Guessed.</summary>
    private const double MinGain = 0.015;

    /// <summary>The second layer starts small, as a correction to the first. Guessed.</summary>
    private const float FirstLinkSpread = 0.1f;

    /// <summary>Only its first two numbers are used, for the centre and the log width.</summary>
    public const int OffsetRow = 0;

    public const int FirstBiasRow = 1,
        SecondBiasRow = 2,
        CentreRow = 3,
        WidthRow = 4,
        LinkRows = 5,
        InputRows = LinkRows + HiddenVector.Count;

    /// <summary>From 400 times narrower to 4.5 times wider, so that a wild network cannot overflow. Guessed.</summary>
    public const float MinLogWidth = -6,
        MaxLogWidth = 1.5f;

    public bool IsUseful => Gain > MinGain;

    public Span<HiddenVector> Rows => MemoryMarshal.Cast<float, HiddenVector>(Weights.AsSpan());

    /// <summary>A network that predicts a standard normal, with random hidden units.</summary>
    public static Conditional Fresh(int inputs, RandomStream random)
    {
        var weights = new float[(InputRows + inputs) * HiddenVector.Count];
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] =
                (float)random.NextNormal()
                * (i / HiddenVector.Count) switch
                {
                    FirstBiasRow or SecondBiasRow => 1,
                    >= InputRows => 1 / MathF.Sqrt(inputs),
                    >= LinkRows => FirstLinkSpread,
                    _ => 0,
                };
        }

        return new(weights, 0);
    }

    /// <summary>Fills the layers for as many points as they have room for. No point affects another.</summary>
    /// <param name="points">One after another, each beginning with the network's inputs.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(ReadOnlySpan<float> points, int dimension, in Layers layers)
    {
        var rows = Rows;
        HiddenVector.Combine(rows[FirstBiasRow], rows[InputRows..], points, dimension, 1, layers.First);
        Layers.Hinge(layers.First, layers.FirstRoots);
        var first = HiddenVector.Numbers(layers.First);
        HiddenVector.Combine(
            rows[SecondBiasRow],
            rows[LinkRows..InputRows],
            first,
            HiddenVector.Count,
            1,
            layers.Second
        );
        Layers.Hinge(layers.Second, layers.SecondRoots);
        var (toCentre, toWidth) = (rows[CentreRow], rows[WidthRow]);
        for (var p = 0; p < layers.First.Length; p++)
        {
            var both = layers.First[p] + layers.Second[p];
            var logWidth = Weights[1] + HiddenVector.Sum(both * toWidth);
            layers.Centres[p] = Weights[0] + HiddenVector.Sum(both * toCentre);
            layers.LogWidths[p] = float.ClampNative(logWidth, MinLogWidth, MaxLogWidth);
        }
    }
}
