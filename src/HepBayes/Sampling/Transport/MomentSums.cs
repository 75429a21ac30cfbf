using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HepBayes.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// Weighted sums of points and of their products, for several groups. The points should be standardised.
/// </summary>
internal sealed class MomentSums
{
    private const int Lanes = 4;

    private readonly int dimension;
    private readonly int rowLength;
    private readonly double[] sums;
    private readonly double[] extended;

    public MomentSums(int groups, int dimension)
    {
        this.dimension = dimension;
        rowLength = (dimension + Lanes) / Lanes * Lanes;
        sums = new double[groups * (dimension + 1) * rowLength];

        // With a leading 1, a point's outer product holds the weight and the first moments too. The end is padding
        // against false sharing.
        extended = new double[rowLength + 16];
        extended[0] = 1;
    }

    public void Clear() => Array.Clear(sums);

    public double Weight(int group) => Row(group, 0)[0];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int group, ReadOnlySpan<double> point, double weight)
    {
        point.CopyTo(extended.AsSpan(1));
        ref var source = ref extended[0];
        ref var row = ref MemoryMarshal.GetReference(Row(group, 0));
        for (nuint i = 0; i <= (nuint)dimension; i++, row = ref Unsafe.Add(ref row, rowLength))
        {
            var scale = Vector256.Create(weight * Unsafe.Add(ref source, i));
            for (nuint j = 0; j <= i; j += Lanes)
            {
                (Vector256.LoadUnsafe(ref row, j) + (scale * Vector256.LoadUnsafe(ref source, j))).StoreUnsafe(
                    ref row,
                    j
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(MomentSums other)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += other.sums[i];
        }
    }

    /// <summary>Writes a group's mean, and its covariance as a packed triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int group, Span<double> mean, Span<double> covariance)
    {
        var weight = Weight(group);
        for (var i = 0; i < dimension; i++)
        {
            var row = Row(group, i + 1);
            mean[i] = row[0] / weight;
            for (var j = 0; j <= i; j++)
            {
                covariance[Triangular.At(i, j)] = (row[j + 1] / weight) - (mean[i] * mean[j]);
            }
        }
    }

    private Span<double> Row(int group, int row) =>
        sums.AsSpan(((group * (dimension + 1)) + row) * rowLength, rowLength);
}
