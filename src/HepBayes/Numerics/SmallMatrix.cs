using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBayes.Numerics;

/// <summary>
/// LU factors of a row-major matrix in the caller's memory, for inner loops where MathNet's would allocate.
/// </summary>
internal static class SmallMatrix
{
    /// <summary>
    /// Factors in place with row pivoting and returns the determinant's sign, or 0 if the matrix is singular.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Factor(Span<double> a, Span<int> pivots, int n)
    {
        var sign = 1;
        for (var k = 0; k < n; k++)
        {
            var best = k;
            for (var i = k + 1; i < n; i++)
            {
                best = Math.Abs(a[(i * n) + k]) > Math.Abs(a[(best * n) + k]) ? i : best;
            }

            pivots[k] = best;
            for (var j = 0; best != k && j < n; j++)
            {
                (a[(k * n) + j], a[(best * n) + j]) = (a[(best * n) + j], a[(k * n) + j]);
            }

            var pivot = a[(k * n) + k];
            if (pivot == 0 || !double.IsFinite(pivot))
            {
                return 0;
            }

            sign = (best != k) ^ (pivot < 0) ? -sign : sign;
            Eliminate(a, k, n);
        }

        return sign;
    }

    /// <summary>One step of factoring: clears column k below the diagonal, and leaves the multipliers there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Eliminate(Span<double> a, int k, int n)
    {
        var pivot = a[(k * n) + k];
        for (var i = k + 1; i < n; i++)
        {
            if (a[(i * n) + k] != 0)
            {
                var factor = a[(i * n) + k] /= pivot;
                var j = k + 1;
                for (; j + Vector<double>.Count <= n; j += Vector<double>.Count)
                {
                    var part = a[((i * n) + j)..];
                    (new Vector<double>(part) - (factor * new Vector<double>(a[((k * n) + j)..]))).CopyTo(part);
                }

                for (; j < n; j++)
                {
                    a[(i * n) + j] -= factor * a[(k * n) + j];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<double> factors, ReadOnlySpan<int> pivots, Span<double> x)
    {
        var n = x.Length;
        for (var i = 0; i < n; i++)
        {
            var sum = x[pivots[i]];
            x[pivots[i]] = x[i];
            for (var j = 0; j < i; j++)
            {
                sum -= factors[(i * n) + j] * x[j];
            }

            x[i] = sum;
        }

        for (var i = n - 1; i >= 0; i--)
        {
            var sum = x[i];
            for (var j = i + 1; j < n; j++)
            {
                sum -= factors[(i * n) + j] * x[j];
            }

            x[i] = sum / factors[(i * n) + i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveTransposed(ReadOnlySpan<double> factors, ReadOnlySpan<int> pivots, Span<double> x)
    {
        var n = x.Length;
        for (var i = 0; i < n; i++)
        {
            x[i] /= factors[(i * n) + i];
            for (var j = i + 1; j < n; j++)
            {
                x[j] -= factors[(i * n) + j] * x[i];
            }
        }

        for (var i = n - 1; i >= 0; i--)
        {
            for (var j = 0; j < i; j++)
            {
                x[j] -= factors[(i * n) + j] * x[i];
            }
        }

        for (var i = n - 1; i >= 0; i--)
        {
            (x[i], x[pivots[i]]) = (x[pivots[i]], x[i]);
        }
    }

    /// <summary>Overwrites the matrix with its factors.</summary>
    public static double Determinant(Span<double> a, Span<int> pivots, int n)
    {
        double determinant = Factor(a, pivots, n);
        for (var i = 0; i < n; i++)
        {
            determinant *= Math.Abs(a[(i * n) + i]);
        }

        return determinant;
    }

    /// <summary>
    /// Writes the inverse, unless the determinant that it returns is 0. Overwrites the matrix with its factors.
    /// </summary>
    public static double Invert(Span<double> a, Span<double> inverse, int n)
    {
        Span<int> pivots = stackalloc int[n];
        Span<double> column = stackalloc double[n];
        var determinant = Determinant(a, pivots, n);
        for (var j = 0; j < n && Math.Abs(determinant) > 0; j++)
        {
            column.Clear();
            column[j] = 1;
            Solve(a, pivots, column);
            for (var i = 0; i < n; i++)
            {
                inverse[(i * n) + j] = column[i];
            }
        }

        return determinant;
    }
}
