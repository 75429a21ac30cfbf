using System.Runtime.CompilerServices;
using HepBayes.Numerics;

namespace HepBayes.Reproduction;

/// <summary>The spectral radius of a matrix with no negative entries, and how it responds to each entry.</summary>
internal sealed class PerronRoot(int n)
{
    private const int MaxSquarings = 60;

    private double[] power = new double[n * n],
        square = new double[n * n];

    /// <summary>
    /// w v' / v'w for the right and left Perron vectors, row by row: entry (i, j) of the matrix contributes itself
    /// times entry (j, i) of this. It is the limit of a shifted power of the matrix, which exists even when the root is
    /// repeated.
    /// </summary>
    public ReadOnlySpan<double> Projection => power;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> matrix)
    {
        double largest = 0,
            cycles = 0;
        for (var i = 0; i < n * n; i++)
        {
            largest = Math.Max(largest, Math.Abs(matrix[i]));
            cycles += matrix[i] * matrix[(i % n * n) + (i / n)];
        }

        // The shift breaks the tie between the root and others of its size, as in a host-vector cycle.
        var shift =
            cycles > 0 ? Math.Sqrt(cycles) / n
            : largest > 0 ? largest / n
            : 1;
        for (var i = 0; i < n * n; i++)
        {
            power[i] = n == 1 ? 1 : matrix[i] + (i % (n + 1) == 0 ? shift : 0);
        }

        Normalise();
        for (var squarings = 0; n > 1 && squarings < MaxSquarings; squarings++)
        {
            Square();
            if (!(Math.Abs(Normalise() - 1) > 1e-11))
            {
                break;
            }
        }

        double root = 0;
        for (var i = 0; i < n * n; i++)
        {
            root += matrix[i] * power[(i % n * n) + (i / n)];
        }

        return root;
    }

    private void Square()
    {
        Array.Clear(square);
        for (var i = 0; i < n; i++)
        {
            Dense.AddRows(power, power.AsSpan(i * n, n), square.AsSpan(i * n, n));
        }

        (power, square) = (square, power);
    }

    /// <summary>
    /// Scales the power to a trace of 1 and returns the trace it had. A square's trace is 1 only at rank one.
    /// </summary>
    private double Normalise()
    {
        double trace = 0;
        for (var i = 0; i < n; i++)
        {
            trace += power[i * (n + 1)];
        }

        for (var i = 0; i < power.Length; i++)
        {
            power[i] /= trace;
        }

        return trace;
    }
}
