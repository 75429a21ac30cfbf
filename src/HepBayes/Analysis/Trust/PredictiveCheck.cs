using System.Runtime.CompilerServices;
using HepBayes.Analysis.Forecasting;
using HepBayes.Language;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Trust;

/// <param name="Below">The chance that a simulated observation is below the real one, with ties counted half.</param>
internal sealed record CheckedRow(Row Row, double Observed, Percentiles Fitted, Percentiles Predicted, double Below)
{
    /// <summary>
    /// Set if the row is only a bound, which is missed when neither end of the interval agrees with it.
    /// </summary>
    public CensoredColumn? Censored { get; init; }

    public bool IsMissed =>
        !double.IsNaN(Predicted.Median)
        && (
            Censored is null
                ? !Predicted.Covers(Observed)
                : !Censored.Allows(Row, Predicted.Lower) && !Censored.Allows(Row, Predicted.Upper)
        );
}

/// <summary>A series beside data simulated from the model.</summary>
/// <param name="RunsChance">
/// The chance that simulated data cross the model's curve as seldom as the real data do.
/// </param>
internal sealed record PredictiveCheck(Series Series, IReadOnlyList<CheckedRow> Rows, double RunsChance)
{
    private const double Unlikely = 0.025;

    /// <summary>The rows outside their 95% predictive intervals, the worst first.</summary>
    public List<CheckedRow> Misses =>
        [.. Rows.Where(row => row.IsMissed).OrderByDescending(row => Math.Abs(row.Below - 0.5))];

    /// <summary>Whether there are more misses than one row in twenty explains.</summary>
    public bool MissesTooMany =>
        Misses.Count is > 0 and var misses
        && MathNet.Numerics.SpecialFunctions.BetaRegularized(misses, Rows.Count - misses + 1, 0.05) < Unlikely;

    /// <summary>
    /// Whether the data stay on one side of the curve for too long, as they do when the model has the wrong shape.
    /// </summary>
    public bool HasRuns => RunsChance < Unlikely;

    /// <summary>
    /// The cells of one observe line as one check. Among many cells a few have runs by chance, so the chance is that of
    /// at least as many as do.
    /// </summary>
    public static PredictiveCheck Pooled(IReadOnlyList<PredictiveCheck> cells)
    {
        var withRuns = cells.Count(cell => cell.HasRuns);
        var chance =
            withRuns == 0
                ? 1
                : MathNet.Numerics.SpecialFunctions.BetaRegularized(withRuns, cells.Count - withRuns + 1, Unlikely);
        return cells is [var only] ? only : new(cells[0].Series, [.. cells.SelectMany(cell => cell.Rows)], chance);
    }

    public static PredictiveCheck Of(Series series, SeriesDraws draws)
    {
        var observed = series.Values;
        CheckedRow[] rows =
        [
            .. series.Rows.Select(
                (row, i) =>
                    new CheckedRow(
                        row,
                        observed[i],
                        Percentiles.Of(draws.Fitted[i]),
                        Percentiles.Of(draws.Simulated[i]),
                        ShareBelow(draws.Simulated[i], observed[i])
                    )
                    {
                        Censored = series.BoundIn(row) is null ? null : series.Censored,
                    }
            ),
        ];
        return new(series, rows, series.Censored is null ? AsFewCrossings(observed, draws) : double.NaN);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ShareBelow(double[] simulated, double observed)
    {
        var (defined, below) = (Percentiles.Defined(simulated), 0.0);
        foreach (var value in defined)
        {
            below +=
                value < observed ? 1
                : value == observed ? 0.5
                : 0;
        }

        return below / defined.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double AsFewCrossings(double[] observed, SeriesDraws draws)
    {
        var (fitted, simulated) = draws;
        var extra = new double[fitted[0].Length];
        for (var row = 1; row < observed.Length; row++)
        {
            for (var draw = 0; draw < extra.Length; draw++)
            {
                var (before, now) = (fitted[row - 1][draw], fitted[row][draw]);
                extra[draw] +=
                    double.IsNaN(now) ? double.NaN
                    : simulated[row - 1][draw] > before != simulated[row][draw] > now ? 1
                    : 0;
                extra[draw] -= observed[row - 1] > before != observed[row] > now ? 1 : 0;
            }
        }

        return Chance.Of(Percentiles.Defined(extra), crossings => crossings <= 0);
    }
}
