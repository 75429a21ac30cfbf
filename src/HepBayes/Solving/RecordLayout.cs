using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// What is recorded of a system at each stop: its states, its lags, its integrals since the last stop, and those since
/// the start. A period's total is a sum of pieces, never a difference of large running totals.
/// </summary>
internal sealed class RecordLayout(OdeSystem system)
{
    private readonly Dictionary<Expr, int> statesAndLags = Positions(system.States.Concat(system.Lags));
    private readonly Dictionary<Expr, int> integrands = Positions(system.Integrands);

    public int Lags { get; } = system.States.Length;

    public int Pieces { get; } = system.States.Length + system.Lags.Length;

    public int Running { get; } = system.States.Length + system.Lags.Length + system.Integrands.Length;

    public int Stride => Running + (Running - Pieces);

    /// <summary>Of a state, a lag or an integral.</summary>
    public int PositionOf(Expr e) =>
        e.Op switch
        {
            Op.Total => Pieces + integrands[e.A],
            Op.Cumulative => Running + integrands[e.A],
            _ => statesAndLags[e],
        };

    /// <summary>Records the integrals of all lanes, and starts them again from zero.</summary>
    /// <param name="y">The states, then the integrals.</param>
    /// <param name="here">The first slot of the stop's record, which follows that of the stop before.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CloseIntegrals(LaneBuffer buffer, Slots y, int here, bool isFirst)
    {
        for (var i = 0; i < Running - Pieces; i++)
        {
            var piece = y.First + Lags + i;
            buffer.Copy(piece, here + Pieces + i);
            buffer.Copy(piece, here + Running + i);
            buffer.Fill(piece, 0);
            if (!isFirst)
            {
                buffer.Add(here - Stride + Running + i, here + Running + i);
            }
        }
    }

    /// <summary>The same for one lane.</summary>
    public void CloseIntegrals(LaneBuffer buffer, Slots y, int here, bool isFirst, int lane)
    {
        for (var i = 0; i < Running - Pieces; i++)
        {
            ref var piece = ref buffer[y.First + Lags + i, lane];
            buffer[here + Pieces + i, lane] = piece;
            buffer[here + Running + i, lane] = piece + (isFirst ? 0 : buffer[here - Stride + Running + i, lane]);
            piece = 0;
        }
    }

    private static Dictionary<Expr, int> Positions(IEnumerable<Expr> list) =>
        list.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
}
