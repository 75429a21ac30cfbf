using System.Runtime.CompilerServices;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Reproduction;
using HepBayes.Solving;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Forecasting;

/// <summary>The reproduction numbers under one scenario.</summary>
/// <param name="R0">For the rates that hold in the end.</param>
/// <param name="Undefined">The draws that have no such R0, and are left out.</param>
/// <param name="Effective">The effective reproduction number at each time; NaN at those not followed.</param>
/// <param name="Draws">How many draws all this rests on.</param>
/// <param name="Followed">The positions of the times at which the effective number was found.</param>
internal sealed record ReproductionForecast(
    Percentiles R0,
    double ChanceBelowOne,
    int Undefined,
    Percentiles[] Effective,
    int Draws,
    int[] Followed
)
{
    /// <param name="states">For each state and followed time, the value in every draw.</param>
    public static ReproductionForecast Of(
        NextGeneration plan,
        Scenario? scenario,
        ParameterSets draws,
        double[] allTimes,
        int[] followed,
        double[][][] states,
        WorkerPool workers
    )
    {
        var (count, times) = (draws.Count, Array.ConvertAll(followed, i => allTimes[i]));
        var (r0, effective) = (new double[count], Ensemble.NewColumns(times.Length, count));
        workers.ForBatches(count, plan.CreateCalculator, (calculator, first, size) =>
        {
            var state = new double[states.Length];
            for (var draw = first; draw < first + size; draw++)
            {
                var values = draws[draw];
                Follow(
                    calculator,
                    values,
                    draw,
                    scenario?.From ?? double.PositiveInfinity,
                    times,
                    states,
                    state,
                    effective
                );
                calculator.Evaluate(values, r0.AsSpan(draw, 1), Math.Max(times[^1], scenario?.From ?? times[^1]));
            }
        });
        var undefined = count - Percentiles.Defined(r0).Length;
        var spreads = followed.Zip(Percentiles.OfEach(effective, workers)).ToDictionary();
        return new(
            Percentiles.Of(r0),
            Chance.Of(Percentiles.Defined(r0), value => value < 1),
            undefined,
            [.. allTimes.Select((_, i) => spreads.GetValueOrDefault(i, Percentiles.None))],
            count,
            followed
        );
    }

    /// <summary>
    /// The population's growth rate comes from the disease-free state, which is found again when the scenario begins.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Follow(
        R0Calculator calculator,
        ReadOnlySpan<double> inputs,
        int draw,
        double change,
        double[] times,
        double[][][] states,
        double[] state,
        double[][] into
    )
    {
        Span<double> unused = [0];
        var settled = false;
        for (var i = 0; i < times.Length; i++)
        {
            if (i == 0 || (times[i] >= change && times[i - 1] < change))
            {
                settled = calculator.Evaluate(inputs, unused, times[i]) != R0Status.NoDiseaseFreeState;
            }

            for (var s = 0; s < state.Length; s++)
            {
                state[s] = states[s][i][draw];
            }

            into[i][draw] =
                settled && !double.IsNaN(state[0]) ? calculator.Effective(inputs, times[i], state) : double.NaN;
        }
    }
}
