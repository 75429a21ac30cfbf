using System.Runtime.CompilerServices;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Statistics;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>How a target fares under one scenario.</summary>
/// <param name="Probability">That it holds when it is due.</param>
/// <param name="Time">When it is first met. A figure is infinite if that is after the last time followed.</param>
/// <param name="EverMet">The share of draws that meet it at some time followed.</param>
/// <param name="Lost">The share that meet it and later do not.</param>
/// <param name="Holds">The probability that it holds at each time followed.</param>
/// <param name="Undefined">The draws in which it cannot be judged when it is due, and which are left out.</param>
internal sealed record TargetForecast(
    Target Target,
    double Probability,
    Percentiles Time,
    double EverMet,
    double Lost,
    double[] Holds,
    int Undefined
)
{
    /// <summary>At each time followed, the quantity that the target bounds. Null if it has no single bound.</summary>
    public Lazy<Percentiles[]>? Levels { get; private init; }

    /// <summary>
    /// The times at which targets are read: round steps to the end or the last target, and wherever one is due or a
    /// scenario begins. Each costs the solver a step, so a large model gets fewer.
    /// </summary>
    public static double[] Times(StudyDefinition study, double end)
    {
        if (study.Targets.Count == 0)
        {
            return [];
        }

        var last = Math.Max(end, study.Targets.Max(target => target.By));
        return
        [
            .. TimeGrid
                .Of(study, last, null, Forecaster.IsLarge(study.Model) ? 100 : 500)
                .Select(row => row.At)
                .Union(study.Targets.Select(target => target.By))
                .Union(study.Scenarios.Select(s => s.From).Where(time => time > study.Model.Start && time < last))
                .Order(),
        ];
    }

    public static Readout ReadoutOf(IEnumerable<Target> targets, double[] times) =>
        Readout.At([.. targets.Select(Expr (target) => Conditions.Margin(target.Condition))], times);

    /// <param name="margins">At each time, every draw's <see cref="Conditions.Margin"/>.</param>
    public static TargetForecast Of(Target target, double[] times, double[][] margins)
    {
        var due = Array.IndexOf(times, target.By);
        var (first, lost) = Follow(times, margins);
        int[] judged = [.. Enumerable.Range(0, first.Length).Where(draw => !double.IsNaN(margins[due][draw]))];
        var (met, holds) = (Array.ConvertAll(judged, draw => first[draw]), Array.ConvertAll(margins, Chance.Positive));
        return new(
            target,
            holds[due],
            Percentiles.OfCensored(met),
            Chance.Of(met, double.IsFinite),
            Chance.Of(judged.Select(draw => lost[draw]), flag => flag > 0),
            holds,
            first.Length - judged.Length
        )
        {
            Levels = target.Bound is { } bound ? new(() => Array.ConvertAll(margins, all => Level(all, bound))) : null,
        };

        Percentiles Level(double[] all, double bound) =>
            Percentiles.Of(
                Array.ConvertAll(all, margin => target.Condition.A.IsConstant ? bound + margin : bound - margin)
            );
    }

    /// <summary>For each draw, when its margin first rises through 0, and 1 if it falls back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] First, double[] Lost) Follow(double[] times, double[][] margins)
    {
        var (first, lost) = (new double[margins[0].Length], new double[margins[0].Length]);
        Array.Fill(first, double.PositiveInfinity);
        for (var i = 0; i < times.Length; i++)
        {
            for (var draw = 0; draw < first.Length; draw++)
            {
                var now = margins[i][draw];
                if (now < 0 && double.IsFinite(first[draw]))
                {
                    lost[draw] = 1;
                }
                else if (now > 0 && !double.IsFinite(first[draw]))
                {
                    var back = i == 0 ? double.NaN : (times[i] - times[i - 1]) * now / (now - margins[i - 1][draw]);
                    first[draw] = times[i] - (double.IsFinite(back) ? back : 0);
                }
            }
        }

        return (first, lost);
    }
}
