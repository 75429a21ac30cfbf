using HepBayes.Analysis.Forecasting;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Solving;

namespace HepBayes.Analysis.Decisions;

/// <summary>Where in a lever's range one draw meets the target.</summary>
/// <param name="Value">
/// The value that just meets it. It is infinite, on the side where it would lie, if the whole range meets the target or
/// misses it, and NaN if the draw could not be solved.
/// </param>
/// <param name="MoreHelps">Whether the target is met above that value, and not below.</param>
/// <param name="IsOneOfSeveral">Whether a higher value just meets it too.</param>
internal readonly record struct Crossing(double Value, bool MoreHelps, bool IsOneOfSeveral = false)
{
    public bool IsAlwaysMet => double.IsInfinity(Value) && IsMetAt(0);

    public bool IsNeverMet => double.IsInfinity(Value) && !IsMetAt(0);

    public bool IsMetAt(double value) => MoreHelps ? value >= Value : value <= Value;
}

/// <summary>Finds each draw's <see cref="Crossing"/>: a scan of the range, then all draws' brackets in step.</summary>
internal static class EffortSearch
{
    private const int ScanIntervals = 8;

    public static Crossing[] Run(Model model, ParameterSets draws, Scenario? scenario, Lever lever, WorkerPool workers)
    {
        Parameter[] inputs = [.. draws.Parameters, Lever.Value];
        var simulator = new Simulator(
            model,
            inputs,
            [TargetForecast.ReadoutOf([lever.Target], [lever.Target.By])],
            new() { Scenario = lever.With(scenario, model, inputs) }
        );
        double[] Margins(IReadOnlyList<int> some, Func<int, double> value)
        {
            var rows = new double[some.Count * inputs.Length];
            for (var i = 0; i < some.Count; i++)
            {
                draws[some[i]].CopyTo(rows.AsSpan(i * inputs.Length));
                rows[((i + 1) * inputs.Length) - 1] = value(some[i]);
            }

            return simulator.SolveAll(rows, some.Count, workers);
        }

        List<int> open = [.. Enumerable.Range(0, draws.Count)];
        var points = Spaced(lever, ScanIntervals);
        var scan = Array.ConvertAll(points, point => Margins(open, _ => point));
        var (crossings, brackets) = (new Crossing[draws.Count], new Bracket?[draws.Count]);
        foreach (var draw in open)
        {
            (crossings[draw], brackets[draw]) = Begin(points, Array.ConvertAll(scan, margins => margins[draw]));
        }

        open.RemoveAll(draw => brackets[draw] is null);
        while (open.Count > 0)
        {
            foreach (var (draw, margin) in open.Zip(Margins(open, draw => brackets[draw]!.Next)))
            {
                brackets[draw]!.Take(margin);
                crossings[draw] = crossings[draw] with { Value = brackets[draw]!.Root };
            }

            open.RemoveAll(draw => brackets[draw]!.IsDone);
        }

        return crossings;
    }

    public static double[] Spaced(Lever lever, int intervals) =>
        [.. Enumerable.Range(0, intervals + 1).Select(i => double.Lerp(lever.Low, lever.High, (double)i / intervals))];

    private static (Crossing, Bracket?) Begin(double[] points, double[] margins)
    {
        var changes = Enumerable
            .Range(1, points.Length - 1)
            .Where(i => (margins[i - 1] < 0 && margins[i] > 0) || (margins[i - 1] > 0 && margins[i] < 0))
            .ToList();
        if (changes is [var i, ..])
        {
            var floor = Math.Max(1e-12 * (points[^1] - points[0]), 1e-300);
            return (
                new(double.NaN, margins[i] > 0, changes.Count > 1),
                new((points[i - 1], margins[i - 1]), (points[i], margins[i]), floor)
            );
        }

        // A lever that does nothing moves the margin only by the solver's error, which has no direction.
        var moreHelps = margins[^1] >= margins[0] - (Difference.Negligible * Math.Abs(margins[0]));
        var beyond = moreHelps == margins[0] > 0 ? double.NegativeInfinity : double.PositiveInfinity;
        return (new(Array.Exists(margins, double.IsNaN) ? double.NaN : beyond, moreHelps), null);
    }
}
