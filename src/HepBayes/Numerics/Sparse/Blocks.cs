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

    public abstract void SolveTransposed(double[] values, Span<double> x);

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

    public override void SolveTransposed(double[] values, Span<double> x)
    {
        Gather(unknowns, x, own);
        SmallMatrix.SolveTransposed(Matrix, pivots, own);
        Scatter(unknowns, own, x);
    }
}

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
    public override void SolveTransposed(double[] values, Span<double> x)
    {
        for (var i = blocks.Length - 1; i >= 0; i--)
        {
            blocks[i].SolveTransposed(values, x);
            SubtractTransposed(before[i], values, x);
        }
    }
}

/// <summary>The matrix [A B; C D] with a sparse A, by the Schur complement D - C B / A of its border.</summary>
internal sealed class BorderedBlock : Block
{
    private readonly Block interior;
    private readonly DenseBlock complement;
    private readonly int[] inside;
    private readonly int[] border;
    private readonly MatrixEntry[] fromBorder;
    private readonly MatrixEntry[] toBorder;
    private readonly double[] saved;
    private readonly double[] scratch;

    /// <param name="scratch">As long as the whole matrix. Blocks are factored one at a time, and may share it.</param>
    public BorderedBlock(Block interior, int[] inside, int[] border, List<MatrixEntry> entries, double[] scratch)
    {
        this.interior = interior;
        this.inside = inside;
        this.border = border;
        this.scratch = scratch;
        var onBorder = border.ToHashSet();
        var parts = entries.ToLookup(entry =>
            (Row: onBorder.Contains(entry.Row), Column: onBorder.Contains(entry.Column))
        );
        fromBorder = [.. parts[(false, true)].OrderBy(entry => entry.Column)];
        toBorder = [.. parts[(true, false)]];
        complement = new(border, parts[(true, true)]);
        saved = new double[inside.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Factor(double[] values)
    {
        var sign = interior.Factor(values);
        complement.Load(values);
        Array.Clear(saved);
        var at = 0;
        while (at < fromBorder.Length && sign != 0)
        {
            var column = fromBorder[at].Column;
            Scatter(inside, saved, scratch);
            for (; at < fromBorder.Length && fromBorder[at].Column == column; at++)
            {
                scratch[fromBorder[at].Row] += values[fromBorder[at].At];
            }

            interior.Solve(values, scratch);
            foreach (var unknown in border)
            {
                scratch[unknown] = 0;
            }

            Subtract(toBorder, values, scratch);
            for (int i = 0, j = Array.BinarySearch(border, column); i < border.Length; i++)
            {
                complement.Matrix[(i * border.Length) + j] += scratch[border[i]];
            }
        }

        return sign * complement.FactorLoaded();
    }

    public override void Solve(double[] values, Span<double> x)
    {
        Gather(inside, x, saved);
        interior.Solve(values, x);
        Subtract(toBorder, values, x);
        complement.Solve(values, x);
        Scatter(inside, saved, x);
        Subtract(fromBorder, values, x);
        interior.Solve(values, x);
    }

    public override void SolveTransposed(double[] values, Span<double> x)
    {
        Gather(inside, x, saved);
        interior.SolveTransposed(values, x);
        SubtractTransposed(fromBorder, values, x);
        complement.SolveTransposed(values, x);
        Scatter(inside, saved, x);
        SubtractTransposed(toBorder, values, x);
        interior.SolveTransposed(values, x);
    }
}
