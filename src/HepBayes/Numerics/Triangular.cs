using System.Runtime.CompilerServices;

namespace HepBayes.Numerics;

/// <summary>
/// Lower triangles packed row after row, for small matrices in inner loops where nothing may be allocated.
/// </summary>
internal static class Triangular
{
    public static int Size(int dimension) => dimension * (dimension + 1) / 2;

    public static int At(int row, int column) => Size(row) + column;

    /// <summary>The place of an entry of a symmetric matrix.</summary>
    public static int Between(int first, int second) => At(Math.Max(first, second), Math.Min(first, second));

    /// <summary>
    /// Overwrites a covariance with its Cholesky factor. A variance given the earlier coordinates is at least the
    /// floor.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factor(Span<double> matrix, int dimension, double floor)
    {
        for (var i = 0; i < dimension; i++)
        {
            var row = matrix.Slice(Size(i), i + 1);
            for (var j = 0; j <= i; j++)
            {
                var other = matrix.Slice(Size(j), j + 1);
                var rest = row[j];
                for (var k = 0; k < j; k++)
                {
                    rest -= row[k] * other[k];
                }

                row[j] = j < i ? rest / other[j] : Math.Sqrt(rest > floor ? rest : floor);
            }
        }
    }

    /// <summary>The covariance that has this Cholesky factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Square(ReadOnlySpan<double> factor, int dimension)
    {
        var matrix = new double[factor.Length];
        for (var i = 0; i < dimension; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                for (var k = 0; k <= j; k++)
                {
                    matrix[At(i, j)] += factor[At(i, k)] * factor[At(j, k)];
                }
            }
        }

        return matrix;
    }

    /// <summary>Overwrites v with L v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> factor, Span<double> vector)
    {
        for (var i = vector.Length - 1; i >= 0; i--)
        {
            var row = factor.Slice(Size(i), i + 1);
            var sum = 0.0;
            for (var j = 0; j < row.Length; j++)
            {
                sum += row[j] * vector[j];
            }

            vector[i] = sum;
        }
    }

    /// <summary>Overwrites v with the solution x of L x = v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        for (var i = 0; i < vector.Length; i++)
        {
            var row = factor.Slice(Size(i), i + 1);
            var rest = vector[i];
            for (var j = 0; j < i; j++)
            {
                rest -= row[j] * vector[j];
            }

            vector[i] = rest / row[i];
        }
    }

    /// <summary>Overwrites v with the solution x of L' x = v.</summary>
    public static void SolveTransposed(ReadOnlySpan<double> factor, Span<double> vector)
    {
        for (var i = vector.Length - 1; i >= 0; i--)
        {
            vector[i] /= factor[At(i, i)];
            Dense.AddRows(factor.Slice(Size(i), i), [-vector[i]], vector[..i]);
        }
    }

    public static double LogDeterminant(ReadOnlySpan<double> factor, int dimension)
    {
        var sum = 0.0;
        for (var i = 0; i < dimension; i++)
        {
            sum += Math.Log(factor[At(i, i)]);
        }

        return sum;
    }
}
