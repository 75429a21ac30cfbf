using System.Runtime.CompilerServices;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

/// <summary>A run of neighbouring slots.</summary>
internal sealed record Slots(int First, int Count)
{
    public Expr this[int i] => Expr.Slot(First + i);

    public static implicit operator Expr(Slots single) => single[0];

    public Expr[] All() => [.. Enumerable.Range(First, Count).Select(Expr.Slot)];

    public int[] Positions() => [.. Enumerable.Range(First, Count)];

    public IEnumerable<Assignment> Set(IEnumerable<Expr> values) =>
        values.Select((value, i) => new Assignment(First + i, value));

    public Assignment Set(Expr value) => new(First, value);
}

internal sealed record Assignment(int Slot, Expr Value);

/// <summary>Hands out the slots that a set of programs share. Buffers are made once all of them are compiled.</summary>
internal sealed class LaneLayout(LaneWidth width)
{
    private readonly Dictionary<Expr, int> constants = [];
    private readonly HashSet<int> steady = [];
    private readonly Dictionary<int, double> constantAt = [];

    /// <summary>The first slot of each packed copy, by the slots copied.</summary>
    private readonly Dictionary<int[], int> packs = new(new SameSlots());
    private readonly List<(int[] From, int To)> packedConstants = [];
    private readonly List<(int[] From, int To)> packedValues = [];

    public LaneWidth Width => width;

    /// <summary>
    /// The nodes past which a program is rolled into loops. Straight-line code keeps more in registers, and is the
    /// faster up to about here. With a single lane, loops also do several cells at once, so they pay far sooner.
    /// </summary>
    public int LongProgram { get; init; } = width.Lanes == 1 ? 1000 : 50_000;

    public int Size { get; private set; }

    public Slots Take(int count = 1)
    {
        // Loops over a single lane read runs as vectors, which are quickest if they lie within a cache line.
        if (width.Lanes == 1 && count >= LaneWidth.Default.Lanes)
        {
            Size += -Size & (LaneWidth.Default.Lanes - 1);
        }

        Size += count;
        return new(Size - count, count);
    }

    /// <summary>
    /// A slot that holds a constant. An instruction can read it in place, where a literal would tie up a register.
    /// </summary>
    public int SlotOf(Expr constant)
    {
        if (!constants.TryGetValue(constant, out var slot))
        {
            constants[constant] = slot = TakeSteady().First;
            constantAt[slot] = constant.Value;
        }

        return slot;
    }

    /// <summary>A slot that keeps its value from one <see cref="Repack"/> to the next.</summary>
    public Slots TakeSteady()
    {
        var slot = Take();
        steady.Add(slot.First);
        return slot;
    }

    public bool IsSteady(int slot) => steady.Contains(slot);

    public bool AreConstants(int[] slots) => Array.TrueForAll(slots, constantAt.ContainsKey);

    /// <summary>
    /// Keeps copies of some steady slots side by side, and returns the first. If <see cref="AreConstants"/>, each copy
    /// is one number and not one for each lane.
    /// </summary>
    public int Pack(int[] slots)
    {
        if (!packs.TryGetValue(slots, out var first))
        {
            var areConstants = AreConstants(slots);
            var length = areConstants ? (slots.Length + width.Lanes - 1) / width.Lanes : slots.Length;
            packs[slots] = first = Take(length).First;
            (areConstants ? packedConstants : packedValues).Add((slots, first));
        }

        return first;
    }

    /// <summary>Renews the packed copies, after steady slots have been set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Repack(LaneBuffer buffer)
    {
        foreach (var (from, to) in packedValues)
        {
            for (var i = 0; i < from.Length; i++)
            {
                buffer.Copy(from[i], to + i);
            }
        }
    }

    public LaneBuffer CreateBuffer(int extraSlots = 0)
    {
        var buffer = new LaneBuffer(width, Size + extraSlots);
        foreach (var (slot, value) in constantAt)
        {
            buffer.Fill(slot, value);
        }

        foreach (var (from, to) in packedConstants)
        {
            var numbers = buffer.Span(new(to, from.Length));
            for (var i = 0; i < from.Length; i++)
            {
                numbers[i] = buffer[from[i], 0];
            }
        }

        return buffer;
    }
}
