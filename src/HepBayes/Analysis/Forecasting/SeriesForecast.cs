using System.Runtime.CompilerServices;
using HepBayes.Language;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Forecasting;

/// <summary>
/// What a scenario saves against the baseline, from its start to the end. Each draw is compared with itself.
/// </summary>
/// <param name="Share">Of the baseline's cases in the same periods.</param>
/// <param name="Chance">That the scenario has fewer cases.</param>
internal sealed record Averted(Percentiles Cases, Percentiles Share, double Chance);

/// <summary>
/// One series under one scenario, period by period. Totals are summed within each draw before quantiles are taken.
/// </summary>
/// <param name="Count">The model's value.</param>
/// <param name="Predicted">An observation.</param>
/// <param name="Total">The running total of the model's values.</param>
/// <param name="PredictedTotal">
/// The running total of what was observed in the fitted rows and what is predicted for the rest.
/// </param>
internal sealed record SeriesForecast(
    ForecastRows Rows,
    Percentiles[] Count,
    Percentiles[] Predicted,
    Percentiles[] Total,
    Percentiles[] PredictedTotal
)
{
    /// <summary>Null for the baseline, for a level, and for a scenario that begins after the last period.</summary>
    public Averted? Averted { get; init; }

    /// <param name="baseline">The baseline's <see cref="SeriesDraws.Fitted"/>.</param>
    public static SeriesForecast Of(
        ForecastRows rows,
        SeriesDraws draws,
        Scenario? scenario,
        double[][] baseline,
        ForecastSettings settings
    )
    {
        // What was observed after a scenario began did not happen under it.
        var unchanged = rows.Rows.Count(row =>
            scenario is null || row.End <= scenario.From + (1e-6 * (row.End - row.Begin))
        );
        var reported = draws.Simulated.Select(
            (simulated, i) =>
                i < Math.Min(rows.Fitted, unchanged) && !double.IsNaN(rows.Observed[i])
                    ? Filled(simulated.Length, rows.Observed[i])
                    : simulated
        );
        Percentiles[] Summarise(IEnumerable<double[]> columns) => Percentiles.OfEach([.. columns], settings.Workers);
        if (rows.IsLevel)
        {
            Percentiles[] none = [.. rows.Rows.Select(_ => Percentiles.None)];
            return new(rows, Summarise(draws.Fitted), Summarise(draws.Simulated), none, none);
        }

        return new(
            rows,
            Summarise(draws.Fitted),
            Summarise(draws.Simulated),
            Summarise(Running(draws.Fitted, settings.Before, rows.IsCumulative)),
            Summarise(Running(reported, settings.Before, rows.IsCumulative))
        )
        {
            Averted =
                unchanged == rows.Rows.Count
                    ? null
                    : Compare(Since(unchanged, baseline, rows), Since(unchanged, draws.Fitted, rows)),
        };
    }

    private static Averted Compare(double[] baseline, double[] changed)
    {
        var saved = Difference.Real(baseline, changed);
        double[] shares = [.. saved.Zip(baseline, (part, whole) => whole == 0 ? double.NaN : part / whole)];

        double[] clear = [.. saved.Zip(baseline, (part, whole) => part - (Difference.Negligible * Math.Abs(whole)))];
        return new(
            Percentiles.Of(saved),
            Percentiles.Of(shares),
            Chance.Of(Percentiles.Defined(clear), margin => margin > 0)
        );
    }

    /// <summary>Each draw's cases from a row to the last.</summary>
    private static double[] Since(int first, double[][] counts, ForecastRows rows) =>
        !rows.IsCumulative ? counts.Skip(first).Aggregate(Add)
        : first == 0 ? counts[^1]
        : [.. counts[^1].Zip(counts[first - 1], (end, start) => end - start)];

    private static IEnumerable<double[]> Running(IEnumerable<double[]> counts, double before, bool alreadyRunning)
    {
        double[]? total = null;
        foreach (var count in counts)
        {
            yield return total = Add(total is null || alreadyRunning ? Filled(count.Length, before) : total, count);
        }
    }

    private static double[] Filled(int length, double value)
    {
        var values = new double[length];
        Array.Fill(values, value);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Add(double[] a, double[] b)
    {
        var sum = new double[a.Length];
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = a[i] + b[i];
        }

        return sum;
    }
}
