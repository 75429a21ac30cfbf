using System.Runtime.CompilerServices;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>Statements that differ only in their slots, as one kernel and a table of those slots.</summary>
internal sealed unsafe class Loop
{
    /// <summary>In a shorter loop, keeping shared operands in registers is not worth a kernel of its own.</summary>
    private const int LongLoop = 8;

    private readonly LoopKernel kernel;
    private readonly CellVectors? cells;
    private readonly uint[] direct,
        scattered;

    /// <param name="body">In it, slot j stands for operand j.</param>
    /// <param name="operands">For each operand, its slot in each statement.</param>
    /// <param name="targets">
    /// Each statement's result. No other statement may read it. With a single lane a statement may run twice.
    /// </param>
    public Loop(LaneLayout layout, Expr body, int[][] operands, int[] targets)
    {
        cells = layout.Width.Lanes == 1 ? new(layout, operands, targets) : null;
        var directRows = cells?.Direct
            ?? [.. targets.Select((target, i) => (int[])[.. operands.Select(slots => slots[i]), target])];
        var scatteredRows = cells?.Scattered ?? [];

        List<int[]> rows = [.. directRows, .. scatteredRows];
        int[] columns = [.. Enumerable.Range(0, operands.Length)];
        var shared = Array.FindAll(columns, j =>
            rows.Count >= LongLoop && rows.TrueForAll(row => row[j] == rows[0][j])
        );
        int[] varying = [.. columns.Except(shared), operands.Length];
        int[] order = [.. shared, .. varying];
        kernel = LoopEmitter.KernelOf(
            body.Rewrite(e => e.Op == Op.Slot ? Expr.Slot(Array.IndexOf(order, (int)e.Value)) : null),
            operands.Length,
            shared.Length,
            cells is null ? layout.Width : LaneWidth.Default
        );
        (direct, scattered) = (Table(directRows), Table(scatteredRows));

        uint[] Table(List<int[]> some)
        {
            var table = new List<uint>();
            foreach (var row in some)
            {
                foreach (var column in table.Count == 0 ? order : varying)
                {
                    table.Add(checked((uint)row[column] * (uint)layout.Width.Lanes * sizeof(double)));
                }
            }

            return [.. table];
        }
    }

    /// <summary>A loop that sets each target to the same expression of the matching element of some lists.</summary>
    /// <param name="value">It gets one element of each list, and may also use constants and other slots.</param>
    public static Loop ForEach(LaneLayout layout, Slots targets, int[][] lists, Func<Expr[], Expr> value)
    {
        Expr[] elements = [.. lists.Select((_, i) => Expr.Slot(-1 - i))];
        var operands = new List<int[]>();
        var body = LaneProgram
            .Lowered([value(elements)])[0]
            .Rewrite(e =>
            {
                if (e.Operands.Length > 0)
                {
                    return null;
                }

                var slot = e.IsConstant ? layout.SlotOf(e) : (int)e.Value;
                operands.Add(slot < 0 ? lists[-1 - slot] : [.. Enumerable.Repeat(slot, targets.Count)]);
                return Expr.Slot(operands.Count - 1);
            });
        return new(layout, body, [.. operands], targets.Positions());
    }

    /// <param name="shift">How many slots after their targets the results go.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(LaneBuffer buffer, int shift = 0)
    {
        var slots = buffer.Pointer;
        var results = slots + (shift * buffer.Lanes);
        cells?.Gather(slots);
        Run(direct, slots, results);
        Run(scattered, slots, slots);
        cells?.Scatter(slots, results);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run(uint[] table, double* slots, double* results)
    {
        if (table.Length > 0)
        {
            fixed (uint* first = table)
            {
                kernel(slots, first, first + table.Length, results);
            }
        }
    }
}
