using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HepBayes.Numerics;

/// <summary>
/// Products of small row-major matrices for inner loops. They allocate nothing, and round alike at every vector width.
/// </summary>
internal static class Dense
{
    /// <summary>The sum runs over the first vector's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var left = MemoryMarshal.Cast<double, Vector256<double>>(first);
        var right = MemoryMarshal.Cast<double, Vector256<double>>(second[..first.Length]);
        var sums = Vector256<double>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            sums += left[i] * right[i];
        }

        var sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (var i = left.Length * Vector256<double>.Count; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }

    /// <summary>Writes the vector's product with as many rows as there is room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector, Span<double> product)
    {
        for (var i = 0; i < product.Length; i++)
        {
            product[i] = Dot(vector, matrix[(i * vector.Length)..]);
        }
    }

    /// <summary>Adds each row, times its factor, to the sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRows(ReadOnlySpan<double> matrix, ReadOnlySpan<double> factors, Span<double> sum)
    {
        ref var origin = ref MemoryMarshal.GetReference(matrix[..(factors.Length * sum.Length)]);
        var (width, lanes, column) = ((nuint)sum.Length, (nuint)Vector256<double>.Count, (nuint)0);
        ref var total = ref MemoryMarshal.GetReference(sum);

        // Columns are summed in registers, whose sums the processor overlaps. Sums in memory wait for every store.
        for (; column + lanes <= width; column += lanes)
        {
            var part = Vector256.LoadUnsafe(ref total, column);
            var at = column;
            foreach (var factor in factors)
            {
                part += factor * Vector256.LoadUnsafe(ref origin, at);
                at += width;
            }

            part.StoreUnsafe(ref total, column);
        }

        for (var j = (int)column; j < sum.Length; j++)
        {
            var part = sum[j];
            for (var i = 0; i < factors.Length; i++)
            {
                part += factors[i] * matrix[(i * sum.Length) + j];
            }

            sum[j] = part;
        }
    }
}
