using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>The times at which all lanes pause: those of the rows, and the switches that all lanes share.</summary>
internal sealed class Stops
{
    private readonly double start;

    /// <param name="times">Model times.</param>
    public Stops(double start, double span, IEnumerable<double> times)
    {
        this.start = start;
        List<double> distinct = [0];
        foreach (var time in times.Select(time => time - start).Order())
        {
            if (time > distinct[^1] + Closeness(start, span))
            {
                distinct.Add(time);
            }
        }

        Times = [.. distinct];
    }

    /// <summary>Times since the start. The first is 0.</summary>
    public double[] Times { get; }

    /// <summary>Times that differ by no more than this differ by round-off.</summary>
    public static double Closeness(double start, double span) => 4e-15 * (span + Math.Abs(start));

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

    /// <summary>The model time half way to a stop from the one before.</summary>
    public double HalfWayTo(int stop) => start + ((Times[Math.Max(0, stop - 1)] + Times[stop]) / 2);

    public int IndexOf(double modelTime) =>
        Array.BinarySearch(Times, modelTime - start) is var found && found >= 0 ? found : Math.Max(0, ~found - 1);
}
