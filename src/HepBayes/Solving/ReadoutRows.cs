using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Puts what one row of a readout needs into slots: what the solve recorded for it, and what depends only on the row,
/// which is computed beforehand.
/// </summary>
internal sealed class ReadoutRows
{
    private readonly Source[] sources;
    private readonly (int At, int Begin, int End)[] rows;
    private readonly double[] rowValues;
    private readonly Slots rowSlots;
    private readonly int stride;

    /// <param name="readout">With its values expanded.</param>
    /// <param name="stride">How many slots are recorded at each stop.</param>
    /// <param name="positionOf">Where a state, lag or integral is among those.</param>
    public ReadoutRows(
        Readout readout,
        Expr absoluteTolerance,
        ParameterSlots slots,
        Stops stops,
        int stride,
        Func<Expr, int> positionOf
    )
    {
        var (recorded, ofRow) = (new List<Expr>(), new List<Expr>());
        foreach (var e in readout.Values.Nodes(e => Stops.IsRecorded(e) || IsOfRow(e)))
        {
            if (Stops.IsRecorded(e) || IsOfRow(e))
            {
                (Stops.IsRecorded(e) ? recorded : ofRow).Add(e);
            }
        }

        (Recorded, rowSlots, this.stride) = (slots.Layout.Take(recorded.Count), slots.Layout.Take(ofRow.Count), stride);
        var inSlots = recorded
            .Zip(Recorded.All().Select(value => ErrorFloor.WithoutRoundOff(value, absoluteTolerance)))
            .Concat(ofRow.Zip(rowSlots.All()))
            .ToDictionary();
        Values = slots.Hoist(readout.Values.Substitute(inSlots));
        sources = [.. recorded.Select(e => new Source(e.Op, positionOf(e)))];
        rows =
        [
            .. readout.Rows.Select(row => (stops.IndexOf(row.At), stops.IndexOf(row.Begin), stops.IndexOf(row.End))),
        ];

        var columns = (readout.Columns ?? []).Select((name, i) => (name, i)).ToDictionary();
        rowValues =
            ofRow.Count == 0
                ? []
                :
                [
                    .. readout.Rows.SelectMany(row =>
                        ofRow.Evaluate(e => e == Expr.Time ? row.At : row.Columns[columns[e.Name]])
                    ),
                ];
    }

    public int Count => rows.Length;

    /// <summary>The readout's values, in terms of slots.</summary>
    public Expr[] Values { get; }

    /// <summary>The slots of the states, lags and integrals that the values use.</summary>
    public Slots Recorded { get; }

    /// <param name="record">The first slot of what was recorded at the stops.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(LaneBuffer buffer, int record, int row)
    {
        var (at, begin, end) = rows[row];
        for (var i = 0; i < sources.Length; i++)
        {
            var (op, position) = sources[i];
            if (op != Op.Total)
            {
                buffer.Copy(record + ((op == Op.Cumulative ? end : at) * stride) + position, Recorded.First + i);
                continue;
            }

            buffer.Fill(Recorded.First + i, 0);
            for (var stop = begin + 1; stop <= end; stop++)
            {
                buffer.Add(record + (stop * stride) + position, Recorded.First + i);
            }
        }

        for (var i = 0; i < rowSlots.Count; i++)
        {
            buffer.Fill(rowSlots.First + i, rowValues[(row * rowSlots.Count) + i]);
        }
    }

    /// <summary>
    /// The reverse of <see cref="Load"/>: adds the slopes by <see cref="Recorded"/> to those by the record.
    /// </summary>
    /// <param name="recordSlopes">The first slot of a second record, which holds the slopes by the first.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSlopes(LaneBuffer buffer, Slots slopes, int recordSlopes, int row)
    {
        var (at, begin, end) = rows[row];
        for (var i = 0; i < sources.Length; i++)
        {
            var (op, position) = sources[i];
            var last = op is Op.Total or Op.Cumulative ? end : at;
            for (var stop = op == Op.Total ? begin + 1 : last; stop <= last; stop++)
            {
                buffer.Add(slopes.First + i, recordSlopes + (stop * stride) + position);
            }
        }
    }

    private static bool IsOfRow(Expr e) => !e.IsConstant && e.HasOnly(Uses.Column | Uses.Time);

    private readonly record struct Source(Op Op, int Position);
}
