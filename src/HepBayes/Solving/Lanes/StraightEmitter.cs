using System.Reflection.Emit;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

internal unsafe delegate uint LaneMethod(double* slots);

/// <summary>Writes one straight-line method of a <see cref="LaneProgram"/>.</summary>
internal sealed class StraightEmitter(LaneLayout layout, LaneSchedule schedule)
    : LaneEmitter(layout.Width, typeof(uint), typeof(double*))
{
    /// <summary>
    /// A slot that is read again within this many statements stays in a register. The JIT would load it again after
    /// every store, and loads limit a solver's step. Measured on china-hbv: a tenth faster, and flat from 3 to 6.
    /// </summary>
    private const int StatementsBetweenReads = 5;

    private readonly Dictionary<Expr, LocalBuilder> locals = [];
    private readonly Dictionary<int, (LocalBuilder Local, int LastRead)> loaded = [];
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
        var now = current!.Position;
        if (!loaded.TryGetValue(slot, out var known) || now - known.LastRead > StatementsBetweenReads)
        {
            Address(slot);
            Load();
            known.Local = Keep();
        }

        loaded[slot] = (known.Local, now);
        IL.Emit(OpCodes.Ldloc, known.Local);
    }

    private void Address(int slot)
    {
        IL.Emit(OpCodes.Ldarg_1);
        Add(slot * Width.Bytes);
    }
}
