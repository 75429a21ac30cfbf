using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBayes.Numerics.Sparse;

/// <summary>Unknowns that each follow from earlier ones, as along a chain of ages. There is nothing to pivot.</summary>
internal sealed class TriangularBlock : Block
{
    private readonly int[] unknowns;
    private readonly MatrixEntry[] diagonal;

    /// <summary>The entries off the diagonal, row by row, and where each row's end.</summary>
    private readonly MatrixEntry[] others;
    private readonly int[] ends;
    private readonly double[] inverses;

    /// <param name="unknowns">In the order of solving.</param>
    public TriangularBlock(int[] unknowns, List<MatrixEntry> entries)
    {
        this.unknowns = unknowns;
        var order = unknowns.Index().ToDictionary(unknown => unknown.Item, unknown => unknown.Index);
        var rows = entries.Where(e => e.Row != e.Column).ToLookup(e => e.Row);
        diagonal = [.. entries.Where(e => e.Row == e.Column).Select(e => e with { Row = order[e.Row] })];

        // The latest unknown comes last, so that the rest of a row need not wait for it.
        others = [.. unknowns.SelectMany(row => rows[row].OrderBy(e => order[e.Column]))];
        ends = new int[unknowns.Length];
        for (int i = 0, end = 0; i < ends.Length; i++)
        {
            ends[i] = end += rows[unknowns[i]].Count();
        }

        inverses = new double[unknowns.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Factor(double[] values)
    {
        Array.Clear(inverses);
        foreach (ref readonly var entry in diagonal.AsSpan())
        {
            inverses[entry.Row] += values[entry.At];
        }

        var sign = 1;
        foreach (ref var value in inverses.AsSpan())
        {
            sign *= double.IsFinite(value) ? Math.Sign(value) : 0;
            value = 1 / value;
        }

        return sign;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Span<double> x)
    {
        for (int i = 0, at = 0; i < unknowns.Length; i++)
        {
            var sum = x[unknowns[i]];
            for (var end = ends[i]; at < end; at++)
            {
                ref readonly var entry = ref others[at];
                sum -= values[entry.At] * x[entry.Column];
            }

            x[unknowns[i]] = sum * inverses[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double[] values, Vector<double>[] x)
    {
        for (int i = 0, at = 0; i < unknowns.Length; i++)
        {
            var sum = x[unknowns[i]];
            for (var end = ends[i]; at < end; at++)
            {
                ref readonly var entry = ref others[at];
                sum -= values[entry.At] * x[entry.Column];
            }

            x[unknowns[i]] = sum * inverses[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SolveTransposed(double[] values, Span<double> x)
    {
        for (var i = unknowns.Length - 1; i >= 0; i--)
        {
            var value = x[unknowns[i]] *= inverses[i];
            for (var at = i == 0 ? 0 : ends[i - 1]; at < ends[i]; at++)
            {
                x[others[at].Column] -= values[others[at].At] * value;
            }
        }
    }
}
