using System.Reflection.Emit;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

internal unsafe delegate uint LaneMethod(double* slots);

/// <summary>Writes one straight-line method of a <see cref="LaneProgram"/>.</summary>
internal sealed class StraightEmitter(LaneLayout layout, LaneSchedule schedule)
    : LaneEmitter(layout.Width, typeof(uint), typeof(double*))
{
    private readonly Dictionary<Expr, LocalBuilder> locals = [];
    private LaneStatement? current;

    public LaneMethod Emit(IEnumerable<LaneStatement> statements)
    {
        foreach (var statement in statements)
        {
            current = statement;
            if (statement.Kind == StatementKind.Define)
            {
                Define(statement.Value);
            }
            else if (statement.Kind == StatementKind.Store)
            {
                Address(statement.Slot);
                PushNumber(statement.Value);
                Store();
            }
        }

        PushMask(current!.Kind == StatementKind.Return ? current.Value : Expr.Zero);
        Call("ExtractMostSignificantBits", 1);
        IL.Emit(OpCodes.Conv_U4);
        if (Width.Lanes == 1)
        {
            IL.Emit(OpCodes.Ldc_I4_1);
            IL.Emit(OpCodes.And);
        }

        return Finish<LaneMethod>();
    }

    protected override void PushLeaf(Expr leaf) => Load(leaf.IsConstant ? layout.SlotOf(leaf) : (int)leaf.Value);

    protected override bool IsNamed(Expr e) => schedule.IsNamed(e);

    protected override void Push(Expr e)
    {
        if (!schedule.IsNamed(e))
        {
            Compute(e);
        }
        else if (schedule.IsAtHand(e, current!))
        {
            IL.Emit(OpCodes.Ldloc, locals[e]);
        }
        else
        {
            Load(schedule.Parked[e]);
        }
    }

    private void Define(Expr value)
    {
        Compute(value);
        locals[value] = Keep();
        if (schedule.Parked.TryGetValue(value, out var slot))
        {
            Address(slot);
            IL.Emit(OpCodes.Ldloc, locals[value]);
            Store();
        }
    }

    private void Load(int slot)
    {
        Address(slot);
        Load();
    }

    private void Address(int slot)
    {
        IL.Emit(OpCodes.Ldarg_1);
        Add(slot * Width.Bytes);
    }
}
