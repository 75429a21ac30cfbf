using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HepBayes.Solving.Lanes;

/// <summary>One thread's memory for compiled programs: slots of one vector each, aligned to a cache line.</summary>
internal sealed unsafe class LaneBuffer
{
    private const int Line = 64;

    /// <summary>Pinned, and referenced here so that it lives as long as <see cref="Pointer"/> is used.</summary>
    private readonly double[] memory;

    public LaneBuffer(LaneWidth width, int slots)
    {
        Lanes = width.Lanes;

        // A spare line at each end keeps threads from sharing one.
        memory = GC.AllocateArray<double>(checked((slots * Lanes) + (3 * Line / sizeof(double))), pinned: true);
        Pointer = (double*)(((nint)Unsafe.AsPointer(ref memory[0]) + (2 * Line) - 1) & ~(nint)(Line - 1));
    }

    public int Lanes { get; }

    public double* Pointer { get; }

    public ref double this[int slot, int lane] => ref Pointer[(slot * Lanes) + lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* At(int slot) => Pointer + (slot * Lanes);

    /// <summary>One slot after another, each with its lanes side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Span(Slots slots) => Span(slots.First, slots.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Span(int first, int count) => new(At(first), count * Lanes);

    // A slot is written whole. A program that then reads it would wait for several narrower writes to reach the cache.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(int slot, double value)
    {
        var to = At(slot);
        if (Lanes == Vector512<double>.Count)
        {
            Vector512.Create(value).Store(to);
        }
        else if (Lanes == Vector256<double>.Count)
        {
            Vector256.Create(value).Store(to);
        }
        else
        {
            (to[0], to[Lanes - 1]) = (value, value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Copy(int fromSlot, int toSlot) => Copy(At(fromSlot), At(toSlot));

    /// <summary>Copies one slot, which may be another buffer's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Copy(double* from, double* to)
    {
        if (Lanes == Vector512<double>.Count)
        {
            Vector512.Load(from).Store(to);
        }
        else if (Lanes == Vector256<double>.Count)
        {
            Vector256.Load(from).Store(to);
        }
        else
        {
            (to[0], to[Lanes - 1]) = (from[0], from[Lanes - 1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Copy(int fromSlot, int toSlot, int slots) => Span(fromSlot, slots).CopyTo(Span(toSlot, slots));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int fromSlot, int toSlot)
    {
        double* from = At(fromSlot),
            to = At(toSlot);
        if (Lanes == Vector512<double>.Count)
        {
            (Vector512.Load(from) + Vector512.Load(to)).Store(to);
        }
        else if (Lanes == Vector256<double>.Count)
        {
            (Vector256.Load(from) + Vector256.Load(to)).Store(to);
        }
        else
        {
            (to[0], to[Lanes - 1]) = (to[0] + from[0], to[Lanes - 1] + from[Lanes - 1]);
        }
    }

    /// <summary>Puts one row of <paramref name="size"/> values in each lane. Spare lanes repeat the last row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int slot, ReadOnlySpan<double> rows, int size, int count)
    {
        for (var lane = 0; lane < Lanes; lane++)
        {
            var row = rows.Slice(Math.Min(lane, count - 1) * size, size);
            for (var i = 0; i < row.Length; i++)
            {
                this[slot + i, lane] = row[i];
            }
        }
    }

    /// <summary>
    /// Writes <paramref name="size"/> slots of each of the first lanes as rows that lie <paramref name="stride"/>
    /// apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(int slot, Span<double> rows, int size, int count, int stride)
    {
        for (var lane = 0; lane < count; lane++)
        {
            Read(slot, lane, rows.Slice(lane * stride, size));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int slot, int lane, Span<double> row)
    {
        for (var i = 0; i < row.Length; i++)
        {
            row[i] = this[slot + i, lane];
        }
    }
}
