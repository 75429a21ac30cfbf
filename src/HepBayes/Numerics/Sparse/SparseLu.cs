using System.Numerics;

namespace HepBayes.Numerics.Sparse;

/// <summary>A place in a sparse matrix, and where its value stands in the caller's list.</summary>
internal readonly record struct MatrixEntry(int Row, int Column, int At);

/// <summary>
/// Solves with sparse matrices of one pattern, on one thread. Compartment models are chains of small blocks, closed
/// into loops by a few sums such as births and forces of infection. So the matrix is put in block triangular form, and
/// each large block is opened at a border of its best connected unknowns. Every dense block is pivoted.
/// </summary>
/// <remarks>CSparse would allocate for every draw's factors, and its licence is the LGPL.</remarks>
internal sealed class SparseLu
{
    /// <summary>Up to this size a block is as quick to factor whole.</summary>
    private const int MaxDense = 32;

    private readonly Block root;

    /// <param name="pattern">The places of the values. Values for one place are added up.</param>
    public SparseLu(int size, IEnumerable<(int Row, int Column)> pattern)
    {
        List<MatrixEntry> entries = [.. pattern.Select((place, at) => new MatrixEntry(place.Row, place.Column, at))];
        Values = new double[entries.Count];
        root = Arrange([.. Enumerable.Range(0, size)], entries, new Vector<double>[size]);
    }

    /// <summary>For the caller to fill, and to leave alone between factoring and solving.</summary>
    public double[] Values { get; }

    /// <summary>The determinant's sign, or 0 if a block is singular.</summary>
    public int Factor() => root.Factor(Values);

    public void Solve(Span<double> x) => root.Solve(Values, x);

    public void SolveTransposed(Span<double> x) => root.SolveTransposed(Values, x);

    /// <summary>The irreducible diagonal blocks, in the order of solving.</summary>
    internal static List<int[]> Blocks(int[] unknowns, List<MatrixEntry> entries)
    {
        var local = unknowns.Index().ToDictionary(unknown => unknown.Item, unknown => unknown.Index);
        return StrongComponents
            .Of(unknowns.Length, entries.Select(entry => (local[entry.Row], local[entry.Column])))
            .ConvertAll(block => Array.ConvertAll(block, i => unknowns[i]));
    }

    private static Block Arrange(int[] unknowns, List<MatrixEntry> entries, Vector<double>[] scratch)
    {
        if (unknowns.Length <= MaxDense / 4)
        {
            return new DenseBlock(unknowns, entries);
        }

        var blocks = Blocks(unknowns, entries);
        if (blocks.Count == unknowns.Length)
        {
            return new TriangularBlock([.. blocks.Select(block => block[0])], entries);
        }

        var owner = blocks.SelectMany((block, i) => block.Select(unknown => (unknown, i))).ToDictionary();
        var inside = entries.Where(e => owner[e.Row] == owner[e.Column]).ToLookup(e => owner[e.Row]);
        var before = entries.Where(e => owner[e.Row] != owner[e.Column]).ToLookup(e => owner[e.Row]);
        return new BlockChain(
            [.. blocks.Select((block, i) => Irreducible(block, [.. inside[i]], scratch))],
            [.. blocks.Select((_, i) => before[i].ToArray())]
        );
    }

    private static Block Irreducible(int[] unknowns, List<MatrixEntry> entries, Vector<double>[] scratch)
    {
        var border = unknowns.Length <= MaxDense ? [] : BorderChoice.Of(unknowns, entries, MaxDense);
        if (border.Count == 0 || 2 * border.Count > unknowns.Length)
        {
            return new DenseBlock(unknowns, entries);
        }

        var interior = Array.FindAll(unknowns, unknown => !border.Contains(unknown));
        var inside = entries.FindAll(entry => !border.Contains(entry.Row) && !border.Contains(entry.Column));
        return new BorderedBlock(Arrange(interior, inside, scratch), interior, [.. border.Order()], entries, scratch);
    }
}
