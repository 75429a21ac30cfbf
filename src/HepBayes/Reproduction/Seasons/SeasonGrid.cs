using HepBayes.Solving.Lanes;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// Four neighbouring points of a grid, from <paramref name="First"/> on, and their weights in a cubic.
/// </summary>
internal readonly record struct Stencil(int First, double W0, double W1, double W2, double W3);

/// <summary>
/// Steps across one period, which end wherever a rate jumps or bends. The grid repeats in every period.
/// </summary>
internal sealed class SeasonGrid
{
    /// <summary>A switch that undoes itself within this share of a cycle may be missed.</summary>
    private const int ScansPerCycle = 1024;

    private const int Halvings = 40;

    /// <summary>Rates are read this share of a step inside it, so that they are on the step's side of a jump.</summary>
    private const double Inset = 1e-7;

    private readonly double[] times;

    /// <param name="breaks">Times at which steps must end, rising from 0 to the period.</param>
    /// <param name="steps">No step is longer than the period over this.</param>
    public SeasonGrid(IReadOnlyList<double> breaks, int steps)
    {
        Period = breaks[^1];
        List<double> all = [0];
        foreach (var (from, to) in breaks.Zip(breaks.Skip(1)))
        {
            var count = Math.Max(1, (int)Math.Ceiling((steps * (to - from) / Period) - 1e-9));
            all.AddRange(Enumerable.Range(1, count).Select(i => double.Lerp(from, to, (double)i / count)));
        }

        times = [.. all];
    }

    public double Period { get; }

    public int Steps => times.Length - 1;

    /// <summary>A delay under this, a millionth of a step, is taken as none.</summary>
    public double NegligibleDelay => 1e-6 * Period / Steps;

    /// <summary>The times since the period began at which some condition changes, with 0 and the period.</summary>
    /// <param name="arguments">The conditions' arguments when the period begins.</param>
    public static List<double> Breaks(
        CompiledFunction.Caller conditions,
        int count,
        double[] arguments,
        int timeAt,
        double period,
        int cycles
    )
    {
        List<double> breaks = [0];
        var origin = arguments[timeAt];
        double[] Signs(double time)
        {
            var signs = new double[count];
            double[] then = [.. arguments];
            then[timeAt] = origin + time;
            conditions.Call(then, signs);
            return signs;
        }

        var scans = count == 0 ? 0 : ScansPerCycle * cycles;
        var before = scans == 0 ? [] : Signs(0);
        for (var scan = 1; scan <= scans; scan++)
        {
            var (low, high) = (period * (scan - 1) / scans, period * scan / scans);
            var after = Signs(high);
            if (!after.AsSpan().SequenceEqual(before))
            {
                for (var halving = 0; halving < Halvings; halving++)
                {
                    var middle = (low + high) / 2;
                    (low, high) = Signs(middle).AsSpan().SequenceEqual(before) ? (middle, high) : (low, middle);
                }

                breaks.Add(high);
            }

            before = after;
        }

        breaks.RemoveAll(time => time > 0 && Math.Min(time, period - time) < 1e-9 * period);
        return [.. breaks, period];
    }

    /// <summary>The time of a point. Points before 0 and after the last are those of other periods.</summary>
    public double Time(int point)
    {
        var periods = (int)Math.Floor((double)point / Steps);
        return times[point - (periods * Steps)] + (periods * Period);
    }

    public double Length(int step) => times[step + 1] - times[step];

    /// <summary>When to read the rates for a step's beginning (0), middle (1) and end (2).</summary>
    public double StageTime(int step, int stage) =>
        times[step] + (Length(step) * Math.Clamp(stage / 2.0, Inset, 1 - Inset));

    /// <summary>
    /// Lagrange's cubic through the points around a time, none of them after <paramref name="latest"/>.
    /// </summary>
    public Stencil Around(double time, int latest)
    {
        var periods = (int)Math.Floor(time / Period);
        var found = Array.BinarySearch(times, time - (periods * Period));
        var first = Math.Min((found >= 0 ? found : ~found - 1) + (periods * Steps) - 1, latest - 3);
        double Weight(int i)
        {
            double weight = 1;
            for (var j = 0; j < 4; j++)
            {
                weight *= j == i ? 1 : (time - Time(first + j)) / (Time(first + i) - Time(first + j));
            }

            return weight;
        }

        return new(first, Weight(0), Weight(1), Weight(2), Weight(3));
    }
}
