using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HepBayes.Sampling.Transport;

/// <summary>One number for each of a network's hidden units. The layout is the same on every machine.</summary>
internal readonly struct HiddenVector(Vector512<float> low, Vector512<float> high)
{
    /// <summary>Two of the widest vectors, which stay in registers.</summary>
    public const int Count = 32;

    private readonly Vector512<float> low = low,
        high = high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector operator +(HiddenVector x, HiddenVector y) => new(x.low + y.low, x.high + y.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector operator *(HiddenVector x, HiddenVector y) => new(x.low * y.low, x.high * y.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector operator /(HiddenVector x, HiddenVector y) => new(x.low / y.low, x.high / y.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector All(float value)
    {
        var lanes = Vector512.Create(value);
        return new(lanes, lanes);
    }

    public static Span<float> Numbers(Span<HiddenVector> rows) => MemoryMarshal.Cast<HiddenVector, float>(rows);

    /// <summary>
    /// x * y + z, rounded once only where the processor can: imitating that in software is very slow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector MultiplyAdd(HiddenVector x, HiddenVector y, HiddenVector z) =>
        new(Vector512.MultiplyAddEstimate(x.low, y.low, z.low), Vector512.MultiplyAddEstimate(x.high, y.high, z.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector Sqrt(HiddenVector x) => new(Vector512.Sqrt(x.low), Vector512.Sqrt(x.high));

    /// <summary>The nearest numbers from -1 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenVector ClampToUnit(HiddenVector x)
    {
        var one = Vector512<float>.One;
        return new(Vector512.ClampNative(x.low, -one, one), Vector512.ClampNative(x.high, -one, one));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(HiddenVector x)
    {
        var sixteen = x.low + x.high;
        var eight = sixteen.GetLower() + sixteen.GetUpper();
        var four = eight.GetLower() + eight.GetUpper();
        return four[0] + four[1] + (four[2] + four[3]);
    }

    /// <summary>
    /// A product of matrices: sum m is the start plus each row k times the factor at m * perSum + k * perRow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(
        in HiddenVector start,
        ReadOnlySpan<HiddenVector> rows,
        ReadOnlySpan<float> factors,
        int perSum,
        int perRow,
        Span<HiddenVector> sums
    )
    {
        var last = sums.Length - 1;
        ref var origin = ref MemoryMarshal.GetReference(
            factors[..((last * perSum) + ((rows.Length - 1) * perRow) + 1)]
        );

        // Four sums at a time, since one would wait for each product in turn. Spare ones repeat the last.
        for (var first = 0; first <= last; first += 4)
        {
            var (second, third, fourth) = (
                Math.Min(first + 1, last),
                Math.Min(first + 2, last),
                Math.Min(first + 3, last)
            );
            ref var factorA = ref Unsafe.Add(ref origin, first * perSum);
            ref var factorB = ref Unsafe.Add(ref origin, second * perSum);
            ref var factorC = ref Unsafe.Add(ref origin, third * perSum);
            ref var factorD = ref Unsafe.Add(ref origin, fourth * perSum);
            HiddenVector a = start,
                b = start,
                c = start,
                d = start;
            nint at = 0;
            foreach (var row in rows)
            {
                a = MultiplyAdd(row, All(Unsafe.Add(ref factorA, at)), a);
                b = MultiplyAdd(row, All(Unsafe.Add(ref factorB, at)), b);
                c = MultiplyAdd(row, All(Unsafe.Add(ref factorC, at)), c);
                d = MultiplyAdd(row, All(Unsafe.Add(ref factorD, at)), d);
                at += perRow;
            }

            sums[first] = a;
            sums[second] = b;
            sums[third] = c;
            sums[fourth] = d;
        }
    }
}
