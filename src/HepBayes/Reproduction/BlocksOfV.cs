using System.Runtime.CompilerServices;
using HepBayes.Numerics.Sparse;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>Solves with V, or with those of its entries that lie within some blocks. For one thread.</summary>
internal sealed class BlocksOfV
{
    private readonly int[] kept;

    /// <param name="owners">For each infected state, its block. Null for the whole matrix.</param>
    public BlocksOfV(Slope[] v, int size, int[]? owners)
    {
        kept = [.. Enumerable.Range(0, v.Length).Where(i => owners?[v[i].Row] == owners?[v[i].Column])];
        Lu = new(size, kept.Select(i => (v[i].Row, v[i].Column)));
    }

    public SparseLu Lu { get; }

    /// <param name="values">All of V's entries.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> values)
    {
        for (var i = 0; i < kept.Length; i++)
        {
            Lu.Values[i] = values[kept[i]];
        }
    }
}
