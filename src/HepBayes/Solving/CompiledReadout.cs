using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Evaluates a readout's rows, in lanes, from what a solve recorded. What depends only on a row is computed beforehand.
/// </summary>
internal sealed class CompiledReadout
{
    private readonly Source[] sources;
    private readonly (int At, int Begin, int End)[] rows;
    private readonly double[] rowValues;
    private readonly Slots rowSlots,
        results;
    private readonly LaneProgram program;
    private readonly int stride;

    /// <param name="readout">With its values expanded.</param>
    public CompiledReadout(Readout readout, Equations equations, SolverSlots slots, Stops stops)
    {
        var layout = slots.Layout;
        var (recorded, ofRow) = (new OrderedDictionary<Expr, Expr>(), new OrderedDictionary<Expr, Expr>());
        foreach (var e in readout.Values.Nodes(e => Stops.IsRecorded(e) || IsOfRow(e)))
        {
            _ = Stops.IsRecorded(e) ? recorded.TryAdd(e, layout.Take()) : IsOfRow(e) && ofRow.TryAdd(e, Expr.Zero);
        }

        (rowSlots, results, stride) = (layout.Take(ofRow.Count), layout.Take(readout.Values.Count), stops.Stride);
        var values = readout.Values.Rewrite(e =>
            recorded.TryGetValue(e, out var slot) ? equations.WithoutRoundOff(slot)
            : ofRow.ContainsKey(e) ? rowSlots[ofRow.IndexOf(e)]
            : null
        );
        program = new(layout, results.Set(slots.Hoist(values)));
        sources =
        [
            .. recorded.Select(pair => new Source(
                pair.Key.Op,
                Position(pair.Key, equations, stops),
                (int)pair.Value.Value
            )),
        ];
        rows =
        [
            .. readout.Rows.Select(row => (stops.IndexOf(row.At), stops.IndexOf(row.Begin), stops.IndexOf(row.End))),
        ];

        var columns = (readout.Columns ?? []).Select((name, i) => (name, i)).ToDictionary();
        Expr[] perRow = [.. ofRow.Keys];
        rowValues =
            perRow.Length == 0
                ? []
                :
                [
                    .. readout.Rows.SelectMany(row =>
                        perRow.Evaluate(e => e == Expr.Time ? row.At : row.Columns[columns[e.Name]])
                    ),
                ];
    }

    public int Size => rows.Length * results.Count;

    /// <param name="record">The first slot of what was recorded at the stops.</param>
    /// <param name="outputStride">The distance between one lane's outputs and the next's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(LaneBuffer buffer, int record, Span<double> outputs, int count, int outputStride)
    {
        for (var r = 0; r < rows.Length; r++)
        {
            var (at, begin, end) = rows[r];
            foreach (var (op, position, slot) in sources)
            {
                if (op != Op.Total)
                {
                    buffer.Copy(record + ((op == Op.Cumulative ? end : at) * stride) + position, slot);
                    continue;
                }

                buffer.Fill(slot, 0);
                for (var stop = begin + 1; stop <= end; stop++)
                {
                    buffer.Add(record + (stop * stride) + position, slot);
                }
            }

            for (var i = 0; i < rowSlots.Count; i++)
            {
                buffer.Fill(rowSlots.First + i, rowValues[(r * rowSlots.Count) + i]);
            }

            program.Run(buffer);
            buffer.Store(results.First, outputs[(r * results.Count)..], results.Count, count, outputStride);
        }
    }

    private static bool IsOfRow(Expr e) => !e.IsConstant && e.HasOnly(Uses.Column | Uses.Time);

    private static int Position(Expr e, Equations equations, Stops stops) =>
        e.Op switch
        {
            Op.State => Array.IndexOf(equations.States, e),
            Op.Lag => stops.Lags + Array.IndexOf(equations.Lags, e),
            _ => (e.Op == Op.Total ? stops.Pieces : stops.Running) + Array.IndexOf(equations.Integrands, e.A),
        };

    private readonly record struct Source(Op Op, int Position, int Slot);
}
