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

    /// <summary>The first slot of each packed copy of some steady slots.</summary>
    private Dictionary<int[], int>? packs;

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
    public int SlotOf(Expr constant) =>
        constants.TryGetValue(constant, out var slot) ? slot : constants[constant] = TakeSteady().First;

    /// <summary>A slot that keeps its value from one <see cref="Repack"/> to the next.</summary>
    public Slots TakeSteady()
    {
        var slot = Take();
        steady.Add(slot.First);
        return slot;
    }

    public bool IsSteady(int slot) => steady.Contains(slot);

    /// <summary>Keeps copies of some steady slots side by side, and returns the first.</summary>
    public int Pack(int[] slots)
    {
        packs ??= new(new SameSlots());
        return packs.TryGetValue(slots, out var first) ? first : packs[slots] = Take(slots.Length).First;
    }

    /// <summary>Renews the packed copies, after steady slots have been set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Repack(LaneBuffer buffer)
    {
        if (packs is null)
        {
            return;
        }

        foreach (var (slots, first) in packs)
        {
            for (var i = 0; i < slots.Length; i++)
            {
                buffer[first + i, 0] = buffer[slots[i], 0];
            }
        }
    }

    public LaneBuffer CreateBuffer(int extraSlots = 0)
    {
        var buffer = new LaneBuffer(width, Size + extraSlots);
        foreach (var (constant, slot) in constants)
        {
            buffer.Fill(slot, constant.Value);
        }

        Repack(buffer);
        return buffer;
    }
}
