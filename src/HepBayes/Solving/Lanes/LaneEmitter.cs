using System.Reflection.Emit;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

internal unsafe delegate uint LaneMethod(double* slots);

/// <summary>
/// Writes the IL of one method of a <see cref="LaneProgram"/>. A condition is held as a mask until a number is needed.
/// </summary>
internal sealed class LaneEmitter(LaneLayout layout, LaneSchedule schedule)
{
    // The unused first argument lets the delegate be a closed one, which is called without shuffling arguments.
    private readonly DynamicMethod method = new(
        "lanes",
        typeof(uint),
        [typeof(object), typeof(double*)],
        typeof(LaneEmitter).Module,
        skipVisibility: true
    )
    {
        InitLocals = false,
    };

    private readonly Dictionary<Expr, LocalBuilder> locals = [];
    private readonly LaneWidth width = layout.Width;
    private LaneStatement? current;

    private ILGenerator IL => method.GetILGenerator();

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
                IL.Emit(OpCodes.Stobj, width.Vector);
            }
        }

        PushMask(current!.Kind == StatementKind.Return ? current.Value : Expr.Zero);
        Call("ExtractMostSignificantBits", 1);
        IL.Emit(OpCodes.Conv_U4);
        IL.Emit(OpCodes.Ret);
        return method.CreateDelegate<LaneMethod>(width);
    }

    private static string MethodName(Op op) =>
        op switch
        {
            Op.Add => "op_Addition",
            Op.Subtract => "op_Subtraction",
            Op.Multiply => "op_Multiply",
            Op.Divide => "op_Division",
            Op.Negate => "op_UnaryNegation",
            Op.Less => "LessThan",
            Op.LessOrEqual => "LessThanOrEqual",
            Op.Equal => "Equals",
            Op.And => "op_BitwiseAnd",
            Op.Or => "op_BitwiseOr",
            Op.Not => "op_OnesComplement",
            Op.If => "ConditionalSelect",
            Op.Power => "Power",
            Op.Exp => "Exp",
            Op.Log => "Log",
            Op.Sqrt => "Sqrt",
            Op.Abs => "Abs",
            Op.Min => "Min",
            Op.Max => "Max",
            Op.Sin => "Sin",
            Op.Cos => "Cos",
            _ => throw new InvalidOperationException($"{op} must be given a slot before it is compiled."),
        };

    private void Define(Expr value)
    {
        Compute(value);
        IL.Emit(OpCodes.Stloc, locals[value] = IL.DeclareLocal(width.Vector));
        if (schedule.Parked.TryGetValue(value, out var slot))
        {
            Address(slot);
            IL.Emit(OpCodes.Ldloc, locals[value]);
            IL.Emit(OpCodes.Stobj, width.Vector);
        }
    }

    private void Compute(Expr e)
    {
        if (e.IsConstant || e.Op == Op.Slot)
        {
            Load(e.IsConstant ? layout.SlotOf(e) : (int)e.Value);
        }
        else if (e.Op == Op.RoughRoot)
        {
            PushNumber(e.A);
            Call(MethodName(Op.Not), 1);
            IL.Emit(OpCodes.Ldc_I4_3);
            Call("op_UnsignedRightShift", 2);
        }
        else if (e.Op is Op.Add or Op.Subtract && (IsLoneProduct(e.B) || IsLoneProduct(e.A)))
        {
            Fuse(e);
        }
        else
        {
            for (var i = 0; i < e.Operands.Length; i++)
            {
                if (e.Op is Op.And or Op.Or or Op.Not || (e.Op == Op.If && i == 0))
                {
                    PushMask(e.Operands[i]);
                }
                else
                {
                    PushNumber(e.Operands[i]);
                }
            }

            Call(MethodName(e.Op), e.Operands.Length);
        }
    }

    private bool IsLoneProduct(Expr e) => e.Op == Op.Multiply && !schedule.IsNamed(e);

    private void Fuse(Expr sum)
    {
        var productIsSecond = IsLoneProduct(sum.B);
        var (product, rest) = productIsSecond ? (sum.B, sum.A) : (sum.A, sum.B);

        // The running sum comes first, so that the factors are loaded next to the instruction and can be read in place.
        var soFar = IL.DeclareLocal(width.Vector);
        PushSigned(rest, sum.Op == Op.Subtract && !productIsSecond);
        IL.Emit(OpCodes.Stloc, soFar);
        PushSigned(product.A, sum.Op == Op.Subtract && productIsSecond);
        PushNumber(product.B);
        IL.Emit(OpCodes.Ldloc, soFar);
        Call("MultiplyAddEstimate", 3);
    }

    private void PushSigned(Expr e, bool negative)
    {
        PushNumber(e);
        if (negative)
        {
            Call(MethodName(Op.Negate), 1);
        }
    }

    private void Push(Expr e)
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

    private void PushNumber(Expr e)
    {
        Push(e);
        if (e.IsCondition)
        {
            Compute(Expr.One);
            Call(MethodName(Op.And), 2);
        }
    }

    private void PushMask(Expr e)
    {
        Push(e);
        if (!e.IsCondition)
        {
            Compute(Expr.Zero);
            Call(MethodName(Op.Equal), 2);
            Call(MethodName(Op.Not), 1);
        }
    }

    private void Load(int slot)
    {
        Address(slot);
        IL.Emit(OpCodes.Ldobj, width.Vector);
    }

    private void Address(int slot)
    {
        IL.Emit(OpCodes.Ldarg_1);
        IL.Emit(OpCodes.Ldc_I4, slot * width.Lanes * sizeof(double));
        IL.Emit(OpCodes.Add);
    }

    private void Call(string name, int operands) => IL.Emit(OpCodes.Call, width.Method(name, operands));
}
