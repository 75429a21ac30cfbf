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

    /// <summary>The start plus each row times its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static HiddenVector Combine(
        in HiddenVector start,
        ReadOnlySpan<HiddenVector> rows,
        ReadOnlySpan<float> factors
    )
    {
        // Two sums, since one would wait for each product in turn.
        rows = rows[..factors.Length];
        var even = start;
        var odd = rows.Length % 2 == 0 ? default : rows[^1] * HiddenVector.All(factors[^1]);
        for (var i = 1; i < rows.Length; i += 2)
        {
            even = HiddenVector.MultiplyAdd(rows[i - 1], HiddenVector.All(factors[i - 1]), even);
            odd = HiddenVector.MultiplyAdd(rows[i], HiddenVector.All(factors[i]), odd);
        }

        return even + odd;
    }

    public (float Centre, float LogWidth) Predict(ReadOnlySpan<float> inputs) => Predict(inputs, out _);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float Centre, float LogWidth) Predict(ReadOnlySpan<float> inputs, out Layers layers)
    {
        var rows = Rows;
        Hinge(Combine(rows[FirstBiasRow], rows[InputRows..], inputs), out layers.First, out layers.FirstRoot);
        Hinge(
            Combine(rows[SecondBiasRow], rows[LinkRows..], HiddenVector.Numbers(in layers.First)),
            out layers.Second,
            out layers.SecondRoot
        );
        var both = layers.First + layers.Second;
        var logWidth = Weights[1] + HiddenVector.Sum(both * rows[WidthRow]);
        return (
            Weights[0] + HiddenVector.Sum(both * rows[CentreRow]),
            float.MinNative(float.MaxNative(logWidth, MinLogWidth), MaxLogWidth)
        );
    }

    /// <summary>The hyperbola a + sqrt(1 + a^2), lowered to a mean near 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Hinge(HiddenVector activation, out HiddenVector value, out HiddenVector root)
    {
        root = HiddenVector.Sqrt(HiddenVector.MultiplyAdd(activation, activation, HiddenVector.All(1)));
        value = activation + root + HiddenVector.All(-Layers.Drop);
    }

    /// <summary>What the hidden layers computed for one point.</summary>
    internal struct Layers
    {
        public const float Drop = 1.5f;

        public HiddenVector First,
            FirstRoot,
            Second,
            SecondRoot;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static HiddenVector Slope(in HiddenVector value, in HiddenVector root) =>
            (value + HiddenVector.All(Drop)) / root;
    }
}
