using System.Buffers;
using System.Runtime.CompilerServices;

namespace HepBayes.Statistics;

/// <summary>Values in ascending order, each with the index it came from. A NaN goes to one of the ends.</summary>
internal sealed class SortedDraws : IDisposable
{
    private const int DigitBits = 11;
    private const int Digits = 3;
    private const int IndexBits = 64 - (Digits * DigitBits);
    private const ulong IndexMask = (1UL << IndexBits) - 1;

    private readonly double[] values;
    private readonly int[] origins;
    private readonly int count;

    public SortedDraws(ReadOnlySpan<double> draws)
        : this(draws.Length) => Sort(draws);

    private SortedDraws(int count)
    {
        this.count = count;
        values = ArrayPool<double>.Shared.Rent(count);
        origins = ArrayPool<int>.Shared.Rent(count);
    }

    public ReadOnlySpan<double> Values => values.AsSpan(0, count);

    public ReadOnlySpan<int> Origins => origins.AsSpan(0, count);

    public double Median =>
        count % 2 == 1 ? values[count / 2] : (values[(count / 2) - 1] / 2) + (values[count / 2] / 2);

    public double Quantile(double probability) => Quantiles.OfSorted(Values, probability);

    /// <summary>The place after the last value that equals the one at <paramref name="first"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int EndOfTies(int first)
    {
        var end = first + 1;
        while (end < count && values[end] == values[first])
        {
            end++;
        }

        return end;
    }

    /// <summary>The distances from the median, which a merge outwards from the middle leaves in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SortedDraws Fold()
    {
        var folded = new SortedDraws(count);
        var median = Median;
        var (left, right) = ((count / 2) - 1, count / 2);
        for (var i = 0; i < count; i++)
        {
            var next =
                right == count || (left >= 0 && median - values[left] <= values[right] - median) ? left-- : right++;
            folded.values[i] = Math.Abs(values[next] - median);
            folded.origins[i] = origins[next];
        }

        return folded;
    }

    public void Dispose()
    {
        ArrayPool<double>.Shared.Return(values);
        ArrayPool<int>.Shared.Return(origins);
    }

    /// <summary>
    /// A radix sort on the leading 33 bits, which share a word with the index; comparison settles what they leave tied.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(ReadOnlySpan<double> draws)
    {
        var (keys, spare) = (ArrayPool<ulong>.Shared.Rent(count), ArrayPool<ulong>.Shared.Rent(count));
        for (var i = 0; i < draws.Length; i++)
        {
            var bits = BitConverter.DoubleToInt64Bits(draws[i]);
            keys[i] = ((ulong)(bits ^ ((bits >> 63) | long.MinValue)) & ~IndexMask) | (uint)i;
        }

        for (var digit = 0; digit < Digits; digit++)
        {
            Distribute(keys.AsSpan(0, count), spare, IndexBits + (digit * DigitBits));
            (keys, spare) = (spare, keys);
        }

        var (runStart, inOrder) = (0, true);
        for (var i = 0; i < count; i++)
        {
            origins[i] = (int)(keys[i] & IndexMask);
            values[i] = draws[origins[i]];
            inOrder &= i == runStart || values[i - 1] <= values[i];
            if (i + 1 == count || (keys[i] ^ keys[i + 1]) > IndexMask)
            {
                if (!inOrder)
                {
                    Array.Sort(values, origins, runStart, i + 1 - runStart);
                }

                (runStart, inOrder) = (i + 1, true);
            }
        }

        ArrayPool<ulong>.Shared.Return(keys);
        ArrayPool<ulong>.Shared.Return(spare);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Distribute(ReadOnlySpan<ulong> keys, Span<ulong> ordered, int shift)
    {
        const int mask = (1 << DigitBits) - 1;
        Span<int> starts = stackalloc int[mask + 1];
        foreach (var key in keys)
        {
            starts[(int)(key >> shift) & mask]++;
        }

        var total = 0;
        foreach (ref var start in starts)
        {
            (start, total) = (total, total + start);
        }

        foreach (var key in keys)
        {
            ordered[starts[(int)(key >> shift) & mask]++] = key;
        }
    }
}
