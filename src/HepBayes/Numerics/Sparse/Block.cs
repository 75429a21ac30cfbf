using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBayes.Numerics.Sparse;

/// <summary>
/// A diagonal block of a <see cref="SparseLu"/>. It solves in place, and touches only its own unknowns.
/// </summary>
internal abstract class Block
{
    /// <summary>The determinant's sign, or 0.</summary>
    public abstract int Factor(double[] values);

    public abstract void Solve(double[] values, Span<double> x);

    /// <summary>The same for a right-hand side in each lane.</summary>
    public abstract void Solve(double[] values, Vector<double>[] x);

    public abstract void SolveTransposed(double[] values, Span<double> x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Subtract(MatrixEntry[] entries, double[] values, Vector<double>[] x)
    {
        foreach (var (row, column, at) in entries)
        {
            x[row] -= values[at] * x[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Subtract(MatrixEntry[] entries, double[] values, Span<double> x)
    {
        foreach (var (row, column, at) in entries)
        {
            x[row] -= values[at] * x[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void SubtractTransposed(MatrixEntry[] entries, double[] values, Span<double> x)
    {
        foreach (var (row, column, at) in entries)
        {
            x[column] -= values[at] * x[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Gather(int[] unknowns, ReadOnlySpan<double> x, double[] own)
    {
        for (var i = 0; i < own.Length; i++)
        {
            own[i] = x[unknowns[i]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Scatter(int[] unknowns, double[] own, Span<double> x)
    {
        for (var i = 0; i < own.Length; i++)
        {
            x[unknowns[i]] = own[i];
        }
    }
}
