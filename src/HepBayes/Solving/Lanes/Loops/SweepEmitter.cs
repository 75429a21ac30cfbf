using System.Reflection.Emit;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

internal unsafe delegate void SweepKernel(double* slots, double* outside);

/// <summary>Writes the loops of a <see cref="Sweep"/>.</summary>
/// <param name="ofSlots">The layout's width.</param>
/// <param name="width">The vectors' width.</param>
/// <param name="strip">The elements done in each turn of a loop.</param>
/// <param name="arrays">The first slot of each array that is read.</param>
internal sealed class SweepEmitter(LaneWidth ofSlots, LaneWidth width, int strip, HashSet<int> arrays)
    : LaneEmitter(width, typeof(void), typeof(double*), typeof(double*))
{
    private readonly Dictionary<Expr, LocalBuilder> locals = [];

    /// <summary>The bytes from an array's beginning to the present strip, and from there to the vector.</summary>
    private LocalBuilder? position;
    private int withinStrip;

    /// <param name="sum">A slot for each element of a strip.</param>
    public SweepKernel Emit(SweepPart[] parts, Slots? sum)
    {
        var sums = new LocalBuilder[strip * ofSlots.Bytes / Width.Bytes];
        for (var i = 0; sum is not null && i < sums.Length; i++)
        {
            PushLiteral(0);
            sums[i] = Keep();
        }

        foreach (var part in parts)
        {
            EmitLoop(part, sums);
        }

        for (var i = 0; sum is not null && i < sums.Length; i++)
        {
            IL.Emit(OpCodes.Ldarg_1);
            Add((sum.First * ofSlots.Bytes) + (i * Width.Bytes));
            IL.Emit(OpCodes.Ldloc, sums[i]);
            Store();
        }

        return Finish<SweepKernel>();
    }

    protected override bool IsNamed(Expr e) => locals.ContainsKey(e);

    protected override void Push(Expr e)
    {
        if (locals.TryGetValue(e, out var local))
        {
            IL.Emit(OpCodes.Ldloc, local);
        }
        else
        {
            Compute(e);
        }
    }

    protected override void PushLeaf(Expr leaf)
    {
        if (leaf.IsConstant)
        {
            PushLiteral(leaf.Value);
        }
        else if (IsElement(leaf))
        {
            PushElementAddress((int)leaf.Value);
            Load();
        }
        else
        {
            IL.Emit(OpCodes.Ldarg_1);
            Add((int)leaf.Value * ofSlots.Bytes);
            Load(isOneNumber: ofSlots.Lanes == 1);
        }
    }

    private bool IsElement(Expr e) => e.Op == Op.Slot && arrays.Contains((int)e.Value);

    private void EmitLoop(SweepPart part, LocalBuilder[] sums)
    {
        var roots = LaneProgram.Lowered(part.Assignments.Select(a => a.Value).Append(part.Term ?? Expr.Zero));
        var (nodes, uses, changing) = (roots.Nodes(), roots.UseCounts(), roots.Containing(IsElement));
        var named = nodes.FindAll(e => changing.Contains(e) && (uses[e] > 1 || roots.Contains(e)));
        locals.Clear();
        Define(nodes.Where(e => e.Operands.Length == 0 && !changing.Contains(e)));

        var (first, last) = (part.First, part.First + part.Count - strip);
        IL.Emit(OpCodes.Ldc_I4, (part.IsBackward ? last : first) * ofSlots.Bytes);
        IL.Emit(OpCodes.Conv_I);
        position = Keep(typeof(nint));
        var nextStrip = IL.DefineLabel();
        IL.MarkLabel(nextStrip);
        for (var vector = 0; vector < sums.Length; vector++)
        {
            withinStrip = vector * Width.Bytes;
            named.ForEach(e => locals.Remove(e));
            Define(named);
            foreach (var (assignment, value) in part.Assignments.Zip(roots))
            {
                PushElementAddress(assignment.Slot);
                PushNumber(value);
                Store();
            }

            if (part.Term is not null)
            {
                IL.Emit(OpCodes.Ldloc, sums[vector]);
                PushNumber(roots[^1]);
                Call("op_Addition", 2);
                IL.Emit(OpCodes.Stloc, sums[vector]);
            }
        }

        IL.Emit(OpCodes.Ldloc, position);
        Add((part.IsBackward ? -strip : strip) * ofSlots.Bytes);
        IL.Emit(OpCodes.Stloc, position);
        IL.Emit(OpCodes.Ldloc, position);
        IL.Emit(OpCodes.Ldc_I4, (part.IsBackward ? first : last) * ofSlots.Bytes);
        IL.Emit(OpCodes.Conv_I);
        IL.Emit(part.IsBackward ? OpCodes.Bge : OpCodes.Ble, nextStrip);
    }

    private void Define(IEnumerable<Expr> values)
    {
        foreach (var value in values)
        {
            Compute(value);
            locals[value] = Keep();
        }
    }

    private void PushElementAddress(int array)
    {
        IL.Emit(array < 0 ? OpCodes.Ldarg_2 : OpCodes.Ldarg_1);
        IL.Emit(OpCodes.Ldloc, position!);
        IL.Emit(OpCodes.Add);
        Add(((array < 0 ? ~array : array) * ofSlots.Bytes) + withinStrip);
    }
}
