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

        // A spare line at each end keeps threads from sharing one, and lets a loop's last vector read past the end.
        memory = GC.AllocateArray<double>(checked((slots * Lanes) + (3 * Line / sizeof(double))), pinned: true);
        Pointer = (double*)(((nint)Unsafe.AsPointer(ref memory[0]) + (2 * Line) - 1) & ~(nint)(Line - 1));
    }

    public int Lanes { get; }

    public double* Pointer { get; }

    public ref double this[int slot, int lane] => ref Pointer[(slot * Lanes) + lane];

    /// <summary>One slot after another, each with its lanes side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Span(Slots slots) => new(Pointer + (slots.First * Lanes), slots.Count * Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(int slot, double value)
    {
        var to = Pointer + (slot * Lanes);
        if (Lanes == 1)
        {
            *to = value;
            return;
        }

        for (var i = 0; i < Lanes; i += 2)
        {
            Vector128.Create(value).Store(to + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Copy(int fromSlot, int toSlot, int slots = 1)
    {
        double* from = Pointer + (fromSlot * Lanes),
            to = Pointer + (toSlot * Lanes);
        if (Lanes == 1)
        {
            new Span<double>(from, slots).CopyTo(new(to, slots));
            return;
        }

        for (var i = 0; i < slots * Lanes; i += 2)
        {
            Vector128.Load(from + i).Store(to + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int fromSlot, int toSlot)
    {
        double* from = Pointer + (fromSlot * Lanes),
            to = Pointer + (toSlot * Lanes);
        if (Lanes == 1)
        {
            *to += *from;
            return;
        }

        for (var i = 0; i < Lanes; i += 2)
        {
            (Vector128.Load(from + i) + Vector128.Load(to + i)).Store(to + i);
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
