using System.Collections.Concurrent;
using System.Reflection.Emit;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>
/// Computes one vector for each row of a table, which must have a row. The table holds offsets in bytes: first those of
/// the operands that all rows share, then row by row those of the other operands and of the result.
/// </summary>
/// <param name="results">What the results' offsets are counted from.</param>
internal unsafe delegate void LoopKernel(double* slots, uint* table, uint* end, double* results);

/// <summary>Writes a <see cref="LoopKernel"/>. In its body, slot j stands for operand j.</summary>
internal sealed class LoopEmitter : LaneEmitter
{
    /// <summary>A kernel knows no slot or constant, so programs and models share them.</summary>
    private static readonly ConcurrentDictionary<Key, LoopKernel> Known = [];

    private readonly List<LocalBuilder> shared = [];

    private LoopEmitter(LaneWidth width)
        : base(width, typeof(void), typeof(double*), typeof(uint*), typeof(uint*), typeof(double*)) { }

    /// <param name="sharedOperands">How many of the operands, from the first, all rows share.</param>
    public static LoopKernel KernelOf(Expr body, int operands, int sharedOperands, LaneWidth width) =>
        Known.GetOrAdd(new(body, operands, sharedOperands, width), key => new LoopEmitter(key.Width).Emit(key));

    protected override void PushLeaf(Expr leaf)
    {
        if (leaf.IsConstant)
        {
            IL.Emit(OpCodes.Ldc_R8, leaf.Value);
            IL.Emit(OpCodes.Call, Width.Broadcast);
        }
        else if (leaf.Value < shared.Count)
        {
            IL.Emit(OpCodes.Ldloc, shared[(int)leaf.Value]);
        }
        else
        {
            Load((int)leaf.Value - shared.Count);
        }
    }

    private LoopKernel Emit(Key key)
    {
        for (var column = 0; column < key.SharedOperands; column++)
        {
            Load(column);
            shared.Add(IL.DeclareLocal(Width.Vector));
            IL.Emit(OpCodes.Stloc, shared[^1]);
        }

        Skip(shared.Count);
        var (nextRow, value) = (IL.DefineLabel(), IL.DeclareLocal(Width.Vector));
        IL.MarkLabel(nextRow);
        PushNumber(key.Body);
        IL.Emit(OpCodes.Stloc, value);
        IL.Emit(OpCodes.Ldarg_S, (byte)4);
        AddOffset(key.Operands - shared.Count);
        IL.Emit(OpCodes.Ldloc, value);
        IL.Emit(OpCodes.Stobj, Width.Vector);

        Skip(key.Operands - shared.Count + 1);
        IL.Emit(OpCodes.Ldarg_2);
        IL.Emit(OpCodes.Ldarg_3);
        IL.Emit(OpCodes.Blt_Un, nextRow);
        return Finish<LoopKernel>();
    }

    private void Load(int column)
    {
        IL.Emit(OpCodes.Ldarg_1);
        AddOffset(column);
        IL.Emit(OpCodes.Ldobj, Width.Vector);
    }

    private void AddOffset(int column)
    {
        PushEntry(column);
        IL.Emit(OpCodes.Ldind_U4);
        IL.Emit(OpCodes.Conv_U);
        IL.Emit(OpCodes.Add);
    }

    private void Skip(int columns)
    {
        PushEntry(columns);
        IL.Emit(OpCodes.Starg_S, (byte)2);
    }

    private void PushEntry(int column)
    {
        IL.Emit(OpCodes.Ldarg_2);
        IL.Emit(OpCodes.Ldc_I4, column * sizeof(uint));
        IL.Emit(OpCodes.Add);
    }

    private sealed record Key(Expr Body, int Operands, int SharedOperands, LaneWidth Width);
}
