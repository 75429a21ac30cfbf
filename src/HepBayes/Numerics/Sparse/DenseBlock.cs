using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBayes.Numerics.Sparse;

/// <param name="unknowns">In rising order.</param>
internal sealed class DenseBlock(int[] unknowns, IEnumerable<MatrixEntry> entries) : Block
{
    private readonly MatrixEntry[] local =
    [
        .. entries.Select(e =>
            e with
            {
                Row = Array.BinarySearch(unknowns, e.Row),
                Column = Array.BinarySearch(unknowns, e.Column),
            }
        ),
    ];
    private readonly int[] pivots = new int[unknowns.Length];
    private readonly double[] own = new double[unknowns.Length];

    /// <summary>Row by row.</summary>
    public double[] Matrix { get; } = new double[unknowns.Length * unknowns.Length];

    public override int Factor(double[] values)
    {
        Load(values);
        return FactorLoaded();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(double[] values)
    {
        Array.Clear(Matrix);
        foreach (var (row, column, at) in local)
        {
            Matrix[(row * own.Length) + column] += values[at];
        }
    }

    public int FactorLoaded() => SmallMatrix.Factor(Matrix, pivots, own.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Span<double> x)
    {
        if (own.Length == 1)
        {
            x[unknowns[0]] /= Matrix[0];
            return;
        }

        Gather(unknowns, x, own);
        SmallMatrix.Solve(Matrix, pivots, own);
        Scatter(unknowns, own, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Vector<double>[] x)
    {
        var n = unknowns.Length;
        for (var i = 0; i < n; i++)
        {
            var sum = x[unknowns[pivots[i]]];
            x[unknowns[pivots[i]]] = x[unknowns[i]];
            for (var j = 0; j < i; j++)
            {
                sum -= Matrix[(i * n) + j] * x[unknowns[j]];
            }

            x[unknowns[i]] = sum;
        }

        for (var i = n - 1; i >= 0; i--)
        {
            var sum = x[unknowns[i]];
            for (var j = i + 1; j < n; j++)
            {
                sum -= Matrix[(i * n) + j] * x[unknowns[j]];
            }

            x[unknowns[i]] = sum / Matrix[(i * n) + i];
        }
    }

    public override void SolveTransposed(double[] values, Span<double> x)
    {
        Gather(unknowns, x, own);
        SmallMatrix.SolveTransposed(Matrix, pivots, own);
        Scatter(unknowns, own, x);
    }
}
