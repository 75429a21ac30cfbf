using HepBayes.Reproduction.Equilibria;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// The periodic R0 of a model with repeating pulses, on one thread: the number by which new infections must be divided
/// for the map over one period to have a spectral radius of 1.
/// </summary>
internal sealed class PulsedCalculator(NextGeneration plan, PathwayShares shares) : IPeriodicR0
{
    /// <summary>A period may hold this many of the most frequent pulse or wave.</summary>
    private const int MaxCycles = 10_000;

    /// <summary>Far above the solver's error, and far below the map's curvature.</summary>
    private const double RelativeNudge = 1e-4;

    private const double Precision = 1e-8;

    private readonly PulsedSystem system = plan.Pulses!;
    private readonly CompiledFunction.Caller times = plan.Pulses!.Times.CreateCaller();
    private readonly int n = plan.Linear.Size;
    private LaneSolver? ofHealthy;
    private LaneSolver? ofInfected;
    private PulsedPeriod period = null!;
    private double[] healthy = [];
    private double growthToBeat;

    public double Period => period.Length;

    /// <summary>For each clock, the time from the start until it next strikes.</summary>
    public double[] Waits => period.Waits;

    /// <summary>Finds the period, and moves a disease-free state onto the round that repeats.</summary>
    public R0Status Begin(ReadOnlySpan<double> inputs, double time, SteadySolver diseaseFree, bool isForStart)
    {
        var values = new double[system.Times.OutputCount];
        times.Call(diseaseFree.Arguments, values);
        var clocks = system.Clocks.Length;
        if (CommonPeriod(values[clocks..]) is not { } length)
        {
            return R0Status.NoCommonPeriod;
        }

        double[] waits = [.. values[..clocks].Select((first, i) => WaitFor(first - time, values[clocks + i]))];
        period = new(
            inputs[..plan.Inputs.Count].ToArray(),
            time,
            length,
            waits,
            values[clocks..(2 * clocks)],
            isForStart
        );
        healthy = diseaseFree.State.ToArray();
        growthToBeat = 0;
        return healthy.Length == 0 || FindOrbit(diseaseFree) ? R0Status.Defined : R0Status.NoDiseaseFreeState;
    }

    /// <summary>Writes R0 and, if there is room, its components and strains.</summary>
    /// <param name="guesses">Each strain's R0 with the pulses spread evenly.</param>
    public R0Status Solve(double[] guesses, Span<double> results)
    {
        var maps = plan.Strains.Select(strain => new StrainMap(strain.States)).ToList();
        var strains = maps.Zip(guesses, (map, guess) =>
                guess > 0 ? 1 / PeriodicThreshold.RootOf(factor => Growth(map, factor), 1 / guess, Precision) : 0
            )
            .ToList();
        if (strains.Exists(double.IsNaN))
        {
            return R0Status.NoPeriodicThreshold;
        }

        results.Clear();
        results[0] = strains.Append(0).Max();
        if (results.Length > 1 && results[0] > 0)
        {
            var (leading, r0) = (maps[strains.IndexOf(results[0])], results[0]);
            PeriodicThreshold.Split(plan, shares, r0, ends => Effects(leading, 1 / r0, ends), results);
            strains[..(strains.Count > 1 ? strains.Count : 0)].CopyTo(results[plan.StrainsAt..]);
        }

        return R0Status.Defined;
    }

    public double FloquetExponent() =>
        plan.Strains.Select(strain => Growth(new(strain.States), 1)).DefaultIfEmpty(double.NaN).Max() / Period;

    /// <summary>The least multiple of the longest that all fit into, or null if there is no short one.</summary>
    private static double? CommonPeriod(double[] periods)
    {
        var finite = Array.FindAll(periods, period => !double.IsPositiveInfinity(period));
        var longest = finite.Append(0).Max();
        bool Fits(double whole) =>
            Array.TrueForAll(finite, part =>
                part > 0 && whole / part <= MaxCycles && Math.Abs(Math.IEEERemainder(whole / part, 1)) < 1e-9
            );
        var common = Enumerable.Range(1, PeriodicSystem.MaxMultiple).Select(k => k * longest).FirstOrDefault(Fits);
        return common > 0 ? common : null;
    }

    /// <summary>Above 0 and at most the interval.</summary>
    private static double WaitFor(double first, double interval)
    {
        var wait = first - (interval * Math.Floor(first / interval));
        return Math.Min(wait, interval - wait) < 1e-9 * interval ? interval : wait;
    }

    private static double[][] SolveAll(LaneSolver solver, int width, IReadOnlyList<double[]> rows)
    {
        var inputs = new double[rows.Count * rows[0].Length];
        foreach (var (i, row) in rows.Index())
        {
            row.CopyTo(inputs, i * row.Length);
        }

        var outputs = new double[rows.Count * width];
        solver.Solve(inputs, outputs, rows.Count);
        return [.. outputs.Chunk(width)];
    }

    private bool FindOrbit(SteadySolver diseaseFree)
    {
        var steady = diseaseFree.System;
        var (solver, empty) = (ofHealthy ??= system.Healthy.CreateSolver(), new double[n]);
        var gain = 1.0;
        double[][] Map(double[][] starts)
        {
            var ends = SolveAll(
                solver,
                healthy.Length,
                Array.ConvertAll(starts, y => system.Row(period, y, empty, 1, null))
            );
            for (var i = 0; diseaseFree.InProportions && i < ends.Length; i++)
            {
                gain = steady.SizeOf(ends[i]) / steady.SizeOf(starts[i]);
                ends[i] = Array.ConvertAll(ends[i], value => value / gain);
            }

            return ends;
        }

        if (new FixedPoint(Map, RelativeNudge).Near(healthy) is not { } found)
        {
            return false;
        }

        healthy = found;
        found.CopyTo(diseaseFree.State);
        diseaseFree.Growth = Math.Abs(Math.Log(gain)) < 1e-8 ? 0 : Math.Log(gain) / Period;
        growthToBeat = Math.Max(0, diseaseFree.Growth);
        return true;
    }

    /// <summary>The logarithm of a strain's growth over one period, beyond that of the population.</summary>
    private double Growth(StrainMap map, double factor)
    {
        var size = map.States.Length;
        var columns = Carry([.. map.States.Select(state => system.Row(period, healthy, Unit(state), factor, null))]);
        var scale = columns.Max(column => column[0] + Math.Log(Math.Max(0, map.States.Sum(i => column[1 + i]))));
        if (Array.Exists(columns, column => double.IsNaN(column[0])) || !double.IsFinite(scale))
        {
            return double.NaN;
        }

        var matrix = new double[size * size];
        for (var j = 0; j < size; j++)
        {
            var weight = Math.Exp(Math.Min(700, columns[j][0] - scale));
            for (var i = 0; i < size; i++)
            {
                matrix[(i * size) + j] = weight * Math.Max(0, columns[j][1 + map.States[i]]);
            }
        }

        return scale + Math.Log(map.Root.Of(matrix)) - (growthToBeat * Period);
    }

    /// <summary>How much a nudge to each end adds to the growth of the latest map's leading vector.</summary>
    private double[] Effects(StrainMap map, double factor, List<Pathway> ends)
    {
        var size = map.States.Length;
        var (right, left) = (new double[n], new double[n]);
        for (var i = 0; i < size * size; i++)
        {
            right[map.States[i / size]] += map.Root.Projection[i];
            left[map.States[i % size]] += map.Root.Projection[i];
        }

        var images = Carry([.. ends.Prepend(null).Select(end => system.Row(period, healthy, right, factor, end))]);
        var growths = Array.ConvertAll(images, image =>
            image[0] + Math.Log(map.States.Sum(i => left[i] * image[1 + i]))
        );
        return [.. growths.Skip(1).Select(growth => growth - growths[0])];
    }

    private double[][] Carry(double[][] rows) => SolveAll(ofInfected ??= system.Infected.CreateSolver(), 1 + n, rows);

    private double[] Unit(int state)
    {
        var unit = new double[n];
        unit[state] = 1;
        return unit;
    }

    private sealed record StrainMap(int[] States)
    {
        /// <summary>Holds the leading vectors of the latest map.</summary>
        public PerronRoot Root { get; } = new(States.Length);
    }
}
