using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Forecasting;

/// <summary>The median of some draws, with their central 50% and 95%.</summary>
internal sealed record Percentiles(
    double Lower,
    double LowerQuartile,
    double Median,
    double UpperQuartile,
    double Upper
)
{
    public static Percentiles None { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);

    /// <summary>The names of <see cref="Values"/> in CSV and JSON.</summary>
    public static IReadOnlyList<string> Names { get; } = ["q2.5", "q25", "median", "q75", "q97.5"];

    public double[] Values => [Lower, LowerQuartile, Median, UpperQuartile, Upper];

    /// <summary>Draws that are NaN are left out. If all are, so is every figure.</summary>
    public static Percentiles Of(double[] draws)
    {
        var q = Quantiles.Of(Defined(draws), 0.025, 0.25, 0.5, 0.75, 0.975);
        return new(q[0], q[1], q[2], q[3], q[4]);
    }

    /// <summary>
    /// For draws that are infinite where they are known only to lie beyond some limit. A figure that rests on such a
    /// draw is infinite too.
    /// </summary>
    public static Percentiles OfCensored(double[] draws)
    {
        const double Far = 1e300;
        var q = Array.ConvertAll(Of(Array.ConvertAll(draws, draw => Math.Clamp(draw, -Far, Far))).Values, value =>
            Math.Abs(value) > 1e-20 * Far ? value * double.PositiveInfinity : value
        );
        return new(q[0], q[1], q[2], q[3], q[4]);
    }

    public static Percentiles[] OfEach(IReadOnlyList<double[]> columns, WorkerPool workers)
    {
        var spreads = new Percentiles[columns.Count];
        workers.For(columns.Count, i => spreads[i] = Of(columns[i]));
        return spreads;
    }

    /// <summary>The draws that are not NaN: the same array if that is all of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Defined(double[] draws)
    {
        foreach (var draw in draws)
        {
            if (double.IsNaN(draw))
            {
                return Array.FindAll(draws, value => !double.IsNaN(value));
            }
        }

        return draws;
    }

    public bool Covers(double value) => value >= Lower && value <= Upper;
}
