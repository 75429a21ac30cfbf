using System.Collections.Concurrent;
using System.Reflection.Emit;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>All that a kernel depends on. It knows no slot, so programs and models share kernels.</summary>
/// <param name="Body">In it, slot j stands for operand j.</param>
/// <param name="OfSlots">The layout's width.</param>
/// <param name="Strides">How each operand moves along a run. Null if each row is one statement.</param>
internal sealed record LoopShape(Expr Body, LaneWidth OfSlots, string? Strides, int Operands)
{
    public const char Fixed = '0';
    public const char InPlace = 'i';

    /// <summary>Through copies of steady slots. Those of constants are kept once for all lanes.</summary>
    public const char PackedValue = 'v',
        PackedConstant = 'c';
}

/// <summary>
/// Writes a <see cref="LoopKernel"/>. A row of its table holds the offsets of the operands and of the result. A run's
/// row goes on with how far along it its second vector lies, and its last, and then the offsets of its packed values
/// and constants. All its results but the ends lie within cache lines, and the ends may overlap their neighbours.
/// </summary>
internal sealed class LoopEmitter(LoopShape shape)
    : LaneEmitter(
        shape.Strides is null ? shape.OfSlots : shape.OfSlots.OfLoops,
        typeof(void),
        typeof(double*),
        typeof(uint*),
        typeof(uint*)
    )
{
    private static readonly ConcurrentDictionary<LoopShape, LoopKernel> Known = [];

    /// <summary>In a run, each fixed operand's value, and the first address of what is used in place.</summary>
    private readonly Dictionary<int, LocalBuilder> columns = [];

    /// <summary>For each kind of packed operand, the address of the present vector's copies.</summary>
    private readonly Dictionary<char, LocalBuilder> packs = [];

    /// <summary>The bytes from a run's beginning to the present vector.</summary>
    private LocalBuilder? position;

    public static LoopKernel KernelOf(LoopShape shape) => Known.GetOrAdd(shape, key => new LoopEmitter(key).Emit());

    protected override void PushLeaf(Expr leaf)
    {
        var column = (int)leaf.Value;
        if (leaf.IsConstant)
        {
            PushLiteral(leaf.Value);
        }
        else if (shape.Strides?[column] == LoopShape.Fixed)
        {
            IL.Emit(OpCodes.Ldloc, columns[column]);
        }
        else if (shape.Strides?[column] is { } kind && packs.TryGetValue(kind, out var pack))
        {
            IL.Emit(OpCodes.Ldloc, pack);
            Add(PackedBytes(kind, column));
            Load(IsOneNumber(kind));
        }
        else
        {
            PushAddress(column);
            Load();
        }
    }

    private bool IsOneNumber(char kind) => kind == LoopShape.PackedConstant && shape.OfSlots.Lanes > 1;

    /// <summary>The size of one vector's copies of the operands of a kind, up to some column.</summary>
    private int PackedBytes(char kind, int column) =>
        shape.Strides.AsSpan(0, column).Count(kind) * (IsOneNumber(kind) ? sizeof(double) : Width.Bytes);

    private LoopKernel Emit()
    {
        var nextRow = IL.DefineLabel();
        IL.MarkLabel(nextRow);
        if (shape.Strides is null)
        {
            EmitStatement();
        }
        else
        {
            EmitRun(shape.Strides);
        }

        IL.Emit(OpCodes.Ldarg_2);
        Add((shape.Operands + (shape.Strides is null ? 1 : 5)) * sizeof(uint));
        IL.Emit(OpCodes.Starg_S, (byte)2);
        IL.Emit(OpCodes.Ldarg_2);
        IL.Emit(OpCodes.Ldarg_3);
        IL.Emit(OpCodes.Blt_Un, nextRow);
        return Finish<LoopKernel>();
    }

    private void EmitRun(string strides)
    {
        foreach (var (column, kind) in strides.Append(LoopShape.InPlace).Index())
        {
            if (kind == LoopShape.Fixed)
            {
                PushFirstAddress(column);
                Load(isOneNumber: shape.OfSlots.Lanes == 1);
                columns[column] = Keep();
            }
            else if (kind == LoopShape.InPlace)
            {
                PushFirstAddress(column);
                columns[column] = Keep(typeof(nint));
            }
            else if (!packs.ContainsKey(kind))
            {
                PushFirstAddress(strides.Length + (kind == LoopShape.PackedValue ? 3 : 4));
                packs[kind] = Keep(typeof(nint));
            }
        }

        IL.Emit(OpCodes.Ldc_I4_0);
        IL.Emit(OpCodes.Conv_I);
        position = Keep(typeof(nint));
        PushEntry(strides.Length + 1);
        var next = Keep(typeof(nint));
        PushEntry(strides.Length + 2);
        var last = Keep(typeof(nint));

        var (nextVector, done) = (IL.DefineLabel(), IL.DefineLabel());
        IL.MarkLabel(nextVector);
        EmitStatement();
        foreach (var (kind, pack) in packs)
        {
            IL.Emit(OpCodes.Ldloc, pack);
            Add(PackedBytes(kind, strides.Length));
            IL.Emit(OpCodes.Stloc, pack);
        }

        MoveTo(next, next);
        IL.Emit(OpCodes.Ldloc, position);
        IL.Emit(OpCodes.Ldloc, last);
        IL.Emit(OpCodes.Ble, nextVector);

        // The last vector is still to be done, unless it was the one before this position.
        IL.Emit(OpCodes.Ldloc, position);
        Add(-Width.Bytes);
        IL.Emit(OpCodes.Ldloc, last);
        IL.Emit(OpCodes.Bge, done);
        MoveTo(last, next);
        IL.Emit(OpCodes.Br, nextVector);
        IL.MarkLabel(done);
    }

    /// <summary>Sets the position, and the one that follows it.</summary>
    private void MoveTo(LocalBuilder target, LocalBuilder next)
    {
        IL.Emit(OpCodes.Ldloc, target);
        IL.Emit(OpCodes.Stloc, position!);
        IL.Emit(OpCodes.Ldloc, position!);
        Add(Width.Bytes);
        IL.Emit(OpCodes.Stloc, next);
    }

    private void EmitStatement()
    {
        PushNumber(shape.Body);
        var value = Keep();
        PushAddress(shape.Operands);
        IL.Emit(OpCodes.Ldloc, value);
        Store();
    }

    private void PushAddress(int column)
    {
        if (position is null)
        {
            PushFirstAddress(column);
            return;
        }

        IL.Emit(OpCodes.Ldloc, columns[column]);
        IL.Emit(OpCodes.Ldloc, position);
        IL.Emit(OpCodes.Add);
    }

    private void PushFirstAddress(int column)
    {
        IL.Emit(OpCodes.Ldarg_1);
        PushEntry(column);
        IL.Emit(OpCodes.Add);
    }

    private void PushEntry(int column)
    {
        IL.Emit(OpCodes.Ldarg_2);
        Add(column * sizeof(uint));
        IL.Emit(OpCodes.Ldind_U4);
        IL.Emit(OpCodes.Conv_U);
    }
}
