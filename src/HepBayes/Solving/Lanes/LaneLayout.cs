using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

/// <summary>A run of neighbouring slots.</summary>
internal sealed record Slots(int First, int Count)
{
    public Expr this[int i] => Expr.Slot(First + i);

    public static implicit operator Expr(Slots single) => single[0];

    public Expr[] All() => [.. Enumerable.Range(First, Count).Select(Expr.Slot)];

    public IEnumerable<Assignment> Set(IEnumerable<Expr> values) =>
        values.Select((value, i) => new Assignment(First + i, value));

    public Assignment Set(Expr value) => new(First, value);
}

internal sealed record Assignment(int Slot, Expr Value);

/// <summary>Hands out the slots that a set of programs share. Buffers are made once all of them are compiled.</summary>
internal sealed class LaneLayout(LaneWidth width)
{
    private readonly Dictionary<Expr, int> constants = [];

    public LaneWidth Width => width;

    public int Size { get; private set; }

    public Slots Take(int count = 1)
    {
        Size += count;
        return new(Size - count, count);
    }

    /// <summary>
    /// A slot that holds a constant. An instruction can read it in place, where a literal would tie up a register.
    /// </summary>
    public int SlotOf(Expr constant) =>
        constants.TryGetValue(constant, out var slot) ? slot : constants[constant] = Take().First;

    public LaneBuffer CreateBuffer(int extraSlots = 0)
    {
        var buffer = new LaneBuffer(width, Size + extraSlots);
        foreach (var (constant, slot) in constants)
        {
            buffer.Fill(slot, constant.Value);
        }

        return buffer;
    }
}
