using System.Reflection.Emit;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

/// <summary>
/// Writes expressions as the IL of one method. A condition is held as a mask until a number is needed.
/// </summary>
internal abstract class LaneEmitter(LaneWidth width, Type result, params Type[] parameters)
{
    // The unused first argument lets the delegate be a closed one, which is called without shuffling arguments.
    private readonly DynamicMethod method = new(
        "lanes",
        result,
        [typeof(object), .. parameters],
        typeof(LaneEmitter).Module,
        skipVisibility: true
    )
    {
        InitLocals = false,
    };

    protected LaneWidth Width => width;

    protected ILGenerator IL => method.GetILGenerator();

    protected T Finish<T>()
        where T : Delegate
    {
        IL.Emit(OpCodes.Ret);
        return method.CreateDelegate<T>(width);
    }

    /// <summary>Pushes a constant or a slot.</summary>
    protected abstract void PushLeaf(Expr leaf);

    /// <summary>Whether a value has been computed already, so that it cannot be fused with its user.</summary>
    protected virtual bool IsNamed(Expr e) => false;

    protected virtual void Push(Expr e) => Compute(e);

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
            >= Op.Tanh and <= Op.BetaBelow => op.ToString(),
            _ => throw new InvalidOperationException($"{op} must be given a slot before it is compiled."),
        };

    protected void Compute(Expr e)
    {
        if (e.IsConstant || e.Op == Op.Slot)
        {
            PushLeaf(e);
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

    private bool IsLoneProduct(Expr e) => e.Op == Op.Multiply && !IsNamed(e);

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

    protected void PushNumber(Expr e)
    {
        Push(e);
        if (e.IsCondition)
        {
            Compute(Expr.One);
            Call(MethodName(Op.And), 2);
        }
    }

    protected void PushMask(Expr e)
    {
        Push(e);
        if (!e.IsCondition)
        {
            Compute(Expr.Zero);
            Call(MethodName(Op.Equal), 2);
            Call(MethodName(Op.Not), 1);
        }
    }

    /// <summary>
    /// Replaces an address by the vector there. A single lane is computed in a vector too, so that it is rounded as in
    /// any other width.
    /// </summary>
    /// <param name="isOneNumber">Whether one number is to fill the vector.</param>
    protected void Load(bool isOneNumber = false)
    {
        if (isOneNumber || width.Lanes == 1)
        {
            IL.Emit(OpCodes.Ldind_R8);
            IL.Emit(OpCodes.Call, width.Broadcast);
        }
        else
        {
            IL.Emit(OpCodes.Ldobj, width.Vector);
        }
    }

    /// <summary>Pops a vector, and the address that it goes to.</summary>
    protected void Store()
    {
        if (width.Lanes == 1)
        {
            Call("ToScalar", 1);
            IL.Emit(OpCodes.Stind_R8);
        }
        else
        {
            IL.Emit(OpCodes.Stobj, width.Vector);
        }
    }

    protected void PushLiteral(double value)
    {
        IL.Emit(OpCodes.Ldc_R8, value);
        IL.Emit(OpCodes.Call, width.Broadcast);
    }

    /// <summary>Adds to the address or count on the stack.</summary>
    protected void Add(int bytes)
    {
        IL.Emit(OpCodes.Ldc_I4, bytes);
        IL.Emit(OpCodes.Add);
    }

    /// <summary>Pops a value into a new local: a vector, unless another type is named.</summary>
    protected LocalBuilder Keep(Type? type = null)
    {
        var local = IL.DeclareLocal(type ?? width.Vector);
        IL.Emit(OpCodes.Stloc, local);
        return local;
    }

    protected void Call(string name, int operands) => IL.Emit(OpCodes.Call, width.Method(name, operands));
}
