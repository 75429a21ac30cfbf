using System.Runtime.CompilerServices;

namespace HepBayes.Sampling.Transport;

/// <summary>What a <see cref="Conditional"/> computes for a batch of points, with one entry for each point.</summary>
internal readonly ref struct Layers
{
    /// <summary>The hidden vectors that a point takes.</summary>
    public const int VectorsEach = 4;

    /// <summary>The outputs that a point takes.</summary>
    public const int OutputsEach = 2;

    /// <summary>Lowers a unit to a mean near 0.</summary>
    private const float Drop = 1.5f;

    /// <param name="vectors">Memory for <see cref="VectorsEach"/> times the count.</param>
    /// <param name="outputs">And for <see cref="OutputsEach"/> times the count.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Layers(int count, Span<HiddenVector> vectors, Span<float> outputs)
    {
        First = vectors[..count];
        FirstRoots = vectors.Slice(count, count);
        Second = vectors.Slice(2 * count, count);
        SecondRoots = vectors.Slice(3 * count, count);
        Centres = outputs[..count];
        LogWidths = outputs.Slice(count, count);
    }

    public Span<HiddenVector> First { get; }

    public Span<HiddenVector> FirstRoots { get; }

    public Span<HiddenVector> Second { get; }

    public Span<HiddenVector> SecondRoots { get; }

    public Span<float> Centres { get; }

    public Span<float> LogWidths { get; }

    /// <summary>Overwrites each activation a with the hyperbola a + sqrt(1 + a^2), and keeps the root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Hinge(Span<HiddenVector> values, Span<HiddenVector> roots)
    {
        for (var p = 0; p < values.Length; p++)
        {
            var activation = values[p];
            var root = HiddenVector.Sqrt(HiddenVector.MultiplyAdd(activation, activation, HiddenVector.All(1)));
            values[p] = activation + root + HiddenVector.All(-Drop);
            roots[p] = root;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector Slope(in HiddenVector value, in HiddenVector root) =>
        (value + HiddenVector.All(Drop)) / root;
}
