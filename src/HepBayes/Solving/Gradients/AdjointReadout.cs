using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Gradients;

/// <summary>Sums each of a readout's values over its rows, and finds the slopes of all those sums together.</summary>
internal sealed class AdjointReadout
{
    private readonly ReadoutRows rows;
    private readonly Slots slopes;
    private readonly LaneProgram program;

    /// <param name="sums">One slot for each value.</param>
    public AdjointReadout(ReadoutRows rows, IEnumerable<Expr> sums, LaneLayout layout, SlopeSums perSolve)
    {
        (this.rows, slopes) = (rows, layout.Take(rows.Recorded.Count));
        var held = perSolve.UsedBy(rows.Values);
        var gradient = Expr.Sum(rows.Values).Gradient([.. rows.Recorded.All(), .. held]);
        program = new(
            layout,
            [
                .. sums.Zip(rows.Values, (sum, value) => new Assignment((int)sum.Value, sum + value)),
                .. slopes.Set(gradient[..slopes.Count]),
                .. perSolve.Add(held, gradient[slopes.Count..]),
            ]
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(LaneBuffer buffer, int record, int recordSlopes)
    {
        for (var row = 0; row < rows.Count; row++)
        {
            rows.Load(buffer, record, row);
            program.Run(buffer);
            rows.AddSlopes(buffer, slopes, recordSlopes, row);
        }
    }
}
