using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBayes.Numerics.Sparse;

/// <summary>A block triangular matrix.</summary>
/// <param name="before">For each block, the entries of its rows in the columns of earlier blocks.</param>
internal sealed class BlockChain(Block[] blocks, MatrixEntry[][] before) : Block
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Factor(double[] values)
    {
        var sign = 1;
        for (var i = 0; i < blocks.Length && sign != 0; i++)
        {
            sign *= blocks[i].Factor(values);
        }

        return sign;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Span<double> x)
    {
        for (var i = 0; i < blocks.Length; i++)
        {
            Subtract(before[i], values, x);
            blocks[i].Solve(values, x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Vector<double>[] x)
    {
        for (var i = 0; i < blocks.Length; i++)
        {
            Subtract(before[i], values, x);
            blocks[i].Solve(values, x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SolveTransposed(double[] values, Span<double> x)
    {
        for (var i = blocks.Length - 1; i >= 0; i--)
        {
            blocks[i].SolveTransposed(values, x);
            SubtractTransposed(before[i], values, x);
        }
    }
}
