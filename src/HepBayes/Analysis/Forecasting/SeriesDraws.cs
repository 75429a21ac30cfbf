using System.Runtime.CompilerServices;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>An observed series as the model gives it: for each row, a value for every draw.</summary>
/// <param name="Fitted">The model's value, which varies only with the unknowns.</param>
/// <param name="Simulated">
/// An observation drawn around it. NaN where the distribution's arguments are impossible.
/// </param>
internal sealed record SeriesDraws(double[][] Fitted, double[][] Simulated)
{
    /// <summary>Keeps these streams apart from the chains', which have the same seed.</summary>
    private const long FirstStream = 7L << 40;

    public static Readout ReadoutOf(Series series, IReadOnlyList<Period> rows) =>
        new(
            [Expr.If(series.Family.Valid(series.Arguments), series.Fitted, double.NaN), .. series.Arguments],
            rows,
            series.Table.Columns
        );

    /// <summary>
    /// Each row has a random stream of its own, so a later end or another scenario meets the same noise.
    /// </summary>
    /// <param name="readout">The position of <see cref="ReadoutOf"/> among the ensemble's readouts.</param>
    public static SeriesDraws Of(Series series, Ensemble ensemble, int readout, long seed, WorkerPool workers)
    {
        var fitted = ensemble.Of(readout, 0);
        double[][][] arguments = [.. series.Arguments.Select((_, i) => ensemble.Of(readout, i + 1))];
        var simulated = new double[fitted.Length][];
        workers.For(fitted.Length, row =>
            simulated[row] = Observe(
                series.Family,
                fitted[row],
                Array.ConvertAll(arguments, argument => argument[row]),
                new(seed, FirstStream + ((long)readout << 24) + row)
            )
        );
        return new(fitted, simulated);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Observe(Distribution family, double[] fitted, double[][] arguments, RandomStream random)
    {
        var (values, given) = (new double[fitted.Length], new double[arguments.Length]);
        for (var draw = 0; draw < values.Length; draw++)
        {
            // A lognormal's meanlog is minus infinity where nothing is expected, and its draws are then 0.
            var usable = double.IsFinite(fitted[draw]);
            for (var i = 0; i < given.Length; i++)
            {
                given[i] = arguments[i][draw];
                usable &= given[i] < double.PositiveInfinity;
            }

            values[draw] = usable ? family.Draw(random, given) : double.NaN;
        }

        return values;
    }
}
