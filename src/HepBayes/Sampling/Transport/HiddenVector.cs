using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HepBayes.Sampling.Transport;

/// <summary>One number for each of a network's hidden units. The layout is the same on every machine.</summary>
internal readonly struct HiddenVector(Vector256<float> a, Vector256<float> b, Vector256<float> c, Vector256<float> d)
{
    /// <summary>Four vectors, which stay in registers.</summary>
    public const int Count = 32;

    private readonly Vector256<float> a = a,
        b = b,
        c = c,
        d = d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector operator +(HiddenVector x, HiddenVector y) =>
        new(x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector operator *(HiddenVector x, HiddenVector y) =>
        new(x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector operator /(HiddenVector x, HiddenVector y) =>
        new(x.a / y.a, x.b / y.b, x.c / y.c, x.d / y.d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector All(float value)
    {
        var lanes = Vector256.Create(value);
        return new(lanes, lanes, lanes, lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<float> Numbers(ref readonly HiddenVector units) =>
        MemoryMarshal.Cast<HiddenVector, float>(new ReadOnlySpan<HiddenVector>(in units));

    /// <summary>
    /// x * y + z, rounded once only where the processor can: imitating that in software is very slow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector MultiplyAdd(HiddenVector x, HiddenVector y, HiddenVector z) =>
        new(
            Vector256.MultiplyAddEstimate(x.a, y.a, z.a),
            Vector256.MultiplyAddEstimate(x.b, y.b, z.b),
            Vector256.MultiplyAddEstimate(x.c, y.c, z.c),
            Vector256.MultiplyAddEstimate(x.d, y.d, z.d)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector Sqrt(HiddenVector x) =>
        new(Vector256.Sqrt(x.a), Vector256.Sqrt(x.b), Vector256.Sqrt(x.c), Vector256.Sqrt(x.d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(HiddenVector x)
    {
        var eight = x.a + x.b + (x.c + x.d);
        var four = eight.GetLower() + eight.GetUpper();
        return four[0] + four[1] + (four[2] + four[3]);
    }
}
