using System.Reflection.Emit;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

internal unsafe delegate uint LaneMethod(double* slots);

/// <summary>Writes the IL of one method of a <see cref="LaneProgram"/>. A condition is held as a mask until a number is needed.</summary>
/// <param name="spilled">The slots of values that one method computes and a later one reads.</param>
internal sealed class LaneEmitter(LaneWidth width, IReadOnlyDictionary<Expr, int> spilled)
{
    // The unused first argument lets the delegate be a closed one, which is called without shuffling arguments.
    private readonly DynamicMethod method = new("lanes", typeof(uint), [typeof(object), typeof(double*)], typeof(LaneEmitter).Module, skipVisibility: true)
    {
        InitLocals = false,
    };

    private readonly Dictionary<Expr, LocalBuilder> locals = [];

    private ILGenerator IL => method.GetILGenerator();

    public LaneMethod Emit(IEnumerable<Expr> values, IEnumerable<Assignment> stores, Expr result)
    {
        foreach (var value in values)
        {
            Compute(value);
            IL.Emit(OpCodes.Stloc, locals[value] = IL.DeclareLocal(width.Vector));
            if (spilled.TryGetValue(value, out var slot))
            {
                Address(slot);
                Push(value);
                IL.Emit(OpCodes.Stobj, width.Vector);
            }
        }

        foreach (var (slot, value) in stores)
        {
            Address(slot);
            PushNumber(value);
            IL.Emit(OpCodes.Stobj, width.Vector);
        }

        PushMask(result);
        Call("ExtractMostSignificantBits", 1);
        IL.Emit(OpCodes.Conv_U4);
        IL.Emit(OpCodes.Ret);
        return method.CreateDelegate<LaneMethod>(width);
    }

    private static string MethodName(Op op) => op switch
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

    private void Compute(Expr e)
    {
        if (e.IsConstant)
        {
            IL.Emit(OpCodes.Ldc_R8, e.Value);
            Call("Create", 1);
        }
        else if (e.Op == Op.Slot)
        {
            Load((int)e.Value);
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

    private bool IsLoneProduct(Expr e) => e.Op == Op.Multiply && !locals.ContainsKey(e) && !spilled.ContainsKey(e);

    private void Fuse(Expr sum)
    {
        var productIsSecond = IsLoneProduct(sum.B);
        var (product, rest) = productIsSecond ? (sum.B, sum.A) : (sum.A, sum.B);
        PushSigned(product.A, sum.Op == Op.Subtract && productIsSecond);
        PushNumber(product.B);
        PushSigned(rest, sum.Op == Op.Subtract && !productIsSecond);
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
        if (locals.TryGetValue(e, out var local))
        {
            IL.Emit(OpCodes.Ldloc, local);
        }
        else if (spilled.TryGetValue(e, out var slot))
        {
            Load(slot);
        }
        else
        {
            Compute(e);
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
