using HepBayes.Numerics;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Forecasting;

/// <summary>A scenario's value less the baseline's. Each draw is compared with itself.</summary>
/// <param name="Values">At every time.</param>
/// <param name="Share">At the last time, as a share of the baseline's size.</param>
/// <param name="ChanceLower">That the scenario's is lower at the last time.</param>
internal sealed record Difference(Percentiles[] Values, Percentiles Share, double ChanceLower)
{
    /// <summary>A difference as small as the solver's error, as a share of the value, is none.</summary>
    public const double Negligible = 1e-5;

    /// <summary>Well below the solver's tolerance. A smaller share comes only from taking other steps.</summary>
    private const double RoundOff = 1e-7;

    /// <param name="changed">At each time, the value in every draw.</param>
    public static Difference Of(double[][] changed, double[][] baseline, WorkerPool workers)
    {
        var values = new Percentiles[changed.Length];
        workers.For(values.Length, time => values[time] = Percentiles.Of(Real(changed[time], baseline[time])));
        var last = Real(changed[^1], baseline[^1]).Zip(baseline[^1].Select(Math.Abs)).ToList();
        return new(
            values,
            Percentiles.Of([.. last.Select(pair => pair.Second == 0 ? double.NaN : pair.First / pair.Second)]),
            Chance.Positive([.. last.Select(pair => -pair.First - (Negligible * pair.Second))])
        );
    }

    /// <summary>The differences, with 0 where a scenario has not touched the value, as in another region.</summary>
    public static double[] Real(double[] changed, double[] baseline)
    {
        var difference = Between(changed, baseline);
        for (var i = 0; i < difference.Length; i++)
        {
            difference[i] = Math.Abs(difference[i]) < RoundOff * Math.Abs(baseline[i]) ? 0 : difference[i];
        }

        return difference;
    }

    public static double[] Between(double[] changed, double[] baseline)
    {
        var difference = new double[changed.Length];
        for (var i = 0; i < difference.Length; i++)
        {
            difference[i] = changed[i] - baseline[i];
        }

        return difference;
    }
}

/// <summary>An expression that was asked for, under one scenario.</summary>
/// <param name="Values">Its spread at every time.</param>
/// <param name="Probability">For a condition, that it holds at each time. Otherwise null.</param>
/// <param name="Difference">Null for the baseline and for a condition.</param>
internal sealed record ExpressionForecast(
    Output Output,
    Percentiles[] Values,
    double[]? Probability,
    Difference? Difference
)
{
    /// <param name="path">At each time, the value in every draw.</param>
    /// <param name="baseline">The same with no scenario, or null if this is the baseline.</param>
    public static ExpressionForecast Of(
        Output output,
        Percentiles[] values,
        double[][] path,
        double[][]? baseline,
        WorkerPool workers
    ) =>
        output.Value.IsCondition
            ? new(output, values, Array.ConvertAll(path, Chance.Positive), null)
            : new(output, values, null, baseline is null ? null : Difference.Of(path, baseline, workers));
}
