using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes.Loops;

/// <summary>
/// Sorts statements of one shape into loops. A run is a stretch of statements whose results lie side by side, and whose
/// operands each do so too, or stay the same, or are steady and can be copied side by side. It takes one row of a
/// table, and with a single lane its statements fill vectors. Any other statement takes a row of its own.
/// </summary>
internal static class LoopTables
{
    /// <summary>From this length on, it costs little to end a run and begin another.</summary>
    private const int LongRun = 64;

    /// <summary>With several lanes, a run saves only reading offsets, so a short one is not worth a kernel.</summary>
    private const int ShortestRunInLanes = 6;

    /// <param name="body">In it, slot j stands for operand j.</param>
    /// <param name="operands">For each operand, its slot in each statement.</param>
    /// <param name="targets">
    /// Each statement's result. No other statement may read it. With a single lane a statement may run twice.
    /// </param>
    public static IEnumerable<Loop> Of(LaneLayout layout, Expr body, int[][] operands, int[] targets)
    {
        var width = layout.Width;
        var shortest = width.Lanes == 1 ? width.OfLoops.Lanes : ShortestRunInLanes;
        var tables = new OrderedDictionary<LoopShape, List<uint>>();
        var lone = new LoopShape(body, width, Strides: null, operands.Length);
        var first = 0;
        while (first < targets.Length)
        {
            var count = RunLength(layout, operands, targets, first);
            var (shape, row) =
                count >= shortest
                    ? Run(
                        layout,
                        lone,
                        Array.ConvertAll(operands, slots => slots[first..(first + count)]),
                        targets[first]
                    )
                    : (lone, [.. operands.Select(slots => slots[first]), targets[first]]);
            tables.TryAdd(shape, []);
            tables[shape].AddRange(row.Select(slot => checked((uint)slot * (uint)width.Bytes)));
            first += count >= shortest ? count : 1;
        }

        return tables.Select(pair => new Loop(LoopEmitter.KernelOf(pair.Key), [.. pair.Value]));
    }

    private static int RunLength(LaneLayout layout, int[][] operands, int[] targets, int first)
    {
        var end = first + 1;
        while (end < targets.Length && targets[end] == targets[end - 1] + 1)
        {
            end++;

            foreach (var slots in operands)
            {
                if (!GoesOn(slots, end - 1))
                {
                    return end - 1 - first;
                }
            }
        }

        return end - first;

        bool GoesOn(int[] slots, int i) =>
            layout.IsSteady(slots[first])
                ? layout.IsSteady(slots[i]) && !EndsLongSameness(slots, i)
                : slots[i] - slots[i - 1] is var stride and (0 or 1) && stride == slots[first + 1] - slots[first];

        // An operand that stays the same needs no copies.
        bool EndsLongSameness(int[] slots, int i) =>
            i - first >= LongRun && slots[i] != slots[i - 1] && !slots.AsSpan(first..i).ContainsAnyExcept(slots[first]);
    }

    /// <summary>A run's row of the table, as <see cref="LoopEmitter"/> reads it, in slots.</summary>
    private static (LoopShape Shape, int[] Row) Run(LaneLayout layout, LoopShape lone, int[][] operands, int target)
    {
        var strides = Array.ConvertAll(operands, slots => !slots.AsSpan().ContainsAnyExcept(slots[0]) ? LoopShape.Fixed
            : !layout.IsSteady(slots[0]) ? LoopShape.InPlace
            : layout.AreConstants(slots) ? LoopShape.PackedConstant
            : LoopShape.PackedValue);
        var atOnce = layout.Width.OfLoops.Lanes / layout.Width.Lanes;
        var last = operands[0].Length - atOnce;
        var second = last == 0 ? atOnce : atOnce - (target % atOnce);
        List<int> vectors = [0];
        for (var at = second; vectors[^1] < last; at += atOnce)
        {
            vectors.Add(Math.Min(at, last));
        }

        int[] packs = [Pack(LoopShape.PackedValue), Pack(LoopShape.PackedConstant)];
        return (
            lone with
            {
                Strides = new(strides),
            },
            [.. operands.Select(slots => slots[0]), target, second, last, .. packs]
        );

        // The copies lie in the order in which they are read, so that the processor fetches them ahead.
        int Pack(char kind)
        {
            int[][] packed = [.. operands.Where((_, j) => strides[j] == kind)];
            return layout.Pack([.. vectors.SelectMany(at => packed.SelectMany(slots => slots[at..(at + atOnce)]))]);
        }
    }
}
