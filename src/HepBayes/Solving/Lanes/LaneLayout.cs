using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

/// <summary>A run of neighbouring slots.</summary>
internal sealed record Slots(int First, int Count)
{
    public Expr this[int i] => Expr.Slot(First + i);

    public static implicit operator Expr(Slots single) => single[0];

    public Expr[] All() => [.. Enumerable.Range(First, Count).Select(Expr.Slot)];

    public IEnumerable<Assignment> Set(IEnumerable<Expr> values) => values.Select((value, i) => new Assignment(First + i, value));

    public Assignment Set(Expr value) => new(First, value);
}

internal sealed record Assignment(int Slot, Expr Value);

/// <summary>Hands out the slots that a set of programs share. Buffers are made once all of them are compiled.</summary>
internal sealed class LaneLayout(LaneWidth width)
{
    public LaneWidth Width => width;

    public int Size { get; private set; }

    public Slots Take(int count = 1)
    {
        Size += count;
        return new(Size - count, count);
    }

    public LaneBuffer CreateBuffer(int extraSlots = 0) => new(width, Size + extraSlots);
}
