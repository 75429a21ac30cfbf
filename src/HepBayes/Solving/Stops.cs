using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// The times at which all lanes pause, and the layout of what is recorded at each: states, lags, the integrals since
/// the last stop, and the integrals since the start. A period's total is a sum of pieces, never a difference of large
/// running totals.
/// </summary>
internal sealed class Stops
{
    private readonly double start,
        closeness;

    /// <summary>The held inputs on the way to each stop.</summary>
    private readonly double[][] held;

    public Stops(Equations equations, IEnumerable<double> times)
    {
        (start, closeness) = (equations.Start, equations.Closeness);
        List<double> distinct = [0];
        foreach (
            var time in times
                .Concat(equations.FixedSwitches)
                .Select(time => time - start)
                .Order()
                .Where(time => time > distinct[^1] + closeness)
        )
        {
            distinct.Add(time);
        }

        Times = [.. distinct];
        held = [.. Times.Select((time, i) => equations.Held.At(start + ((Times[Math.Max(0, i - 1)] + time) / 2)))];
        Lags = equations.States.Length;
        Pieces = Lags + equations.Lags.Length;
        Running = Pieces + equations.Integrands.Length;
        Stride = Running + equations.Integrands.Length;
    }

    /// <summary>Times since the start. The first is 0.</summary>
    public double[] Times { get; }

    public int Lags { get; }

    public int Pieces { get; }

    public int Running { get; }

    public int Stride { get; }

    /// <summary>The nodes of a readout that come from the solution.</summary>
    public static bool IsRecorded(Expr e) => e.Op is Op.State or Op.Lag or Op.Total or Op.Cumulative;

    /// <summary>The model times that a readout needs.</summary>
    public static IEnumerable<double> NeededBy(Readout readout)
    {
        var used = readout.Values.Nodes(IsRecorded).Select(e => e.Op).ToHashSet();
        return readout
            .Rows.Where(_ => used.Contains(Op.State) || used.Contains(Op.Lag))
            .Select(row => row.At)
            .Concat(readout.Rows.Where(_ => used.Contains(Op.Total)).Select(row => row.Begin))
            .Concat(
                readout.Rows.Where(_ => used.Contains(Op.Total) || used.Contains(Op.Cumulative)).Select(row => row.End)
            );
    }

    /// <summary>Gives all lanes the held inputs for the way to a stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Hold(LaneBuffer buffer, Slots slots, int stop)
    {
        for (var i = 0; i < slots.Count; i++)
        {
            buffer.Fill(slots.First + i, held[stop][i]);
        }
    }

    public int IndexOf(double modelTime) =>
        Array.BinarySearch(Times, modelTime - start) is var found && found >= 0 ? found : Math.Max(0, ~found - 1);
}
