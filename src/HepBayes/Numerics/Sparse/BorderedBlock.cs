using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HepBayes.Numerics.Sparse;

/// <summary>The matrix [A B; C D] with a sparse A, by the Schur complement D - C B / A of its border.</summary>
internal sealed class BorderedBlock : Block
{
    private readonly Block interior;
    private readonly DenseBlock complement;
    private readonly int[] inside;
    private readonly int[] border;
    private readonly MatrixEntry[] fromBorder;
    private readonly MatrixEntry[] toBorder;

    /// <summary>B's columns, by their places on the border, in batches that fill the lanes of a vector.</summary>
    private readonly (int First, MatrixEntry[] Entries)[] columnBatches;

    private readonly double[] saved;
    private readonly Vector<double>[] scratch;
    private Vector<double>[]? savedLanes;

    /// <param name="scratch">As long as the whole matrix. Blocks are factored one at a time, and may share it.</param>
    public BorderedBlock(
        Block interior,
        int[] inside,
        int[] border,
        List<MatrixEntry> entries,
        Vector<double>[] scratch
    )
    {
        this.interior = interior;
        this.inside = inside;
        this.border = border;
        this.scratch = scratch;
        var places = border.Index().ToDictionary(unknown => unknown.Item, unknown => unknown.Index);
        List<MatrixEntry> Part(bool inRows, bool inColumns) =>
            entries.FindAll(e => places.ContainsKey(e.Row) == inRows && places.ContainsKey(e.Column) == inColumns);
        fromBorder = [.. Part(inRows: false, inColumns: true)];
        toBorder = [.. Part(inRows: true, inColumns: false)];
        complement = new(border, Part(inRows: true, inColumns: true));
        var batches = fromBorder
            .Select(e => e with { Column = places[e.Column] })
            .ToLookup(e => e.Column / Vector<double>.Count);
        columnBatches = [.. batches.Select(batch => (batch.Key * Vector<double>.Count, batch.ToArray()))];
        saved = new double[inside.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Factor(double[] values)
    {
        var sign = interior.Factor(values);
        complement.Load(values);
        var numbers = MemoryMarshal.Cast<Vector<double>, double>(scratch.AsSpan());
        var lanes = Vector<double>.Count;
        foreach (var (first, entries) in sign == 0 ? [] : columnBatches)
        {
            Clear(inside);
            Clear(border);
            foreach (var (row, column, at) in entries)
            {
                numbers[(row * lanes) + column - first] += values[at];
            }

            interior.Solve(values, scratch);
            Subtract(toBorder, values, scratch);
            for (var i = 0; i < border.Length; i++)
            {
                for (var lane = 0; lane < lanes && first + lane < border.Length; lane++)
                {
                    complement.Matrix[(i * border.Length) + first + lane] += numbers[(border[i] * lanes) + lane];
                }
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Vector<double>[] x)
    {
        savedLanes ??= new Vector<double>[inside.Length];
        for (var i = 0; i < inside.Length; i++)
        {
            savedLanes[i] = x[inside[i]];
        }

        interior.Solve(values, x);
        Subtract(toBorder, values, x);
        complement.Solve(values, x);
        for (var i = 0; i < inside.Length; i++)
        {
            x[inside[i]] = savedLanes[i];
        }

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Clear(int[] unknowns)
    {
        foreach (var unknown in unknowns)
        {
            scratch[unknown] = Vector<double>.Zero;
        }
    }
}
