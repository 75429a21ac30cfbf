using HepBayes.Reproduction.Equilibria;
using HepBayes.Solving.Lanes;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// The periodic R0 of Bacaër and Guernaoui (2006) and Wang and Zhao (2008), on one thread: the number by which new
/// infections must be divided for the largest Floquet multiplier to be 1.
/// </summary>
internal sealed class PeriodicCalculator : IPeriodicR0
{
    /// <summary>With these, R0 agrees with a tight solver to about one part in a million.</summary>
    private const int MinStepsPerCycle = 64;
    private const double StepsPerUnitOfRate = 1.5;

    /// <summary>Enough for virions that last an hour under a yearly season.</summary>
    private const int MaxSteps = 1 << 16;

    /// <summary>The relative change in some new infections by which their share of R0 is measured.</summary>
    private const double Nudge = 1e-5;

    private readonly NextGeneration plan;
    private readonly PeriodicSystem system;
    private readonly NextGenerationMatrix averaged;
    private readonly PathwayShares shares;
    private readonly CompiledFunction.Caller times;
    private readonly CompiledFunction.Caller switches;
    private readonly CompiledFunction.Caller coefficientsAt;
    private readonly DiseaseFreeOrbit orbit;
    private readonly int[][] strainStates;
    private readonly double[] periodAndDelays;
    private readonly int stride;
    private double[] arguments = [];
    private double[] healthy = [];
    private double[] coefficients = [];
    private List<double> breaks = [];
    private SeasonGrid grid = null!;
    private bool followsOrbit;

    /// <param name="averaged">Receives F and V averaged over the period, which give the first guess.</param>
    public PeriodicCalculator(NextGeneration plan, NextGenerationMatrix averaged, PathwayShares shares)
    {
        this.plan = plan;
        this.shares = shares;
        this.averaged = averaged;
        system = plan.Seasons!;
        times = system.Times.CreateCaller();
        switches = system.Switches.CreateCaller();
        coefficientsAt = system.Coefficients.CreateCaller();
        orbit = new(plan.DiseaseFree);
        strainStates = [.. plan.Strains.Select(system.StatesOf)];
        periodAndDelays = new double[system.Times.OutputCount];
        stride = system.Coefficients.OutputCount;
    }

    public double Period => periodAndDelays[0];

    /// <summary>False where the seasons have no amplitude, so that the ordinary R0 holds.</summary>
    public bool Varies { get; private set; }

    private double[] Delays => periodAndDelays[1..(1 + system.DelayCount)];

    private double Growth => arguments[plan.Arguments.GrowthAt];

    /// <summary>
    /// The steps for a period that is so many times the fastest rate's time, or null if they are too many.
    /// </summary>
    /// <remarks>They rise by doubling, so that the grid seldom changes between neighbouring values.</remarks>
    public static int? StepsFor(double rateTimesPeriod, int cycles)
    {
        var doublings = Math.Ceiling(Math.Log2(StepsPerUnitOfRate * rateTimesPeriod / (MinStepsPerCycle * cycles)));
        var steps = MinStepsPerCycle * cycles * Math.Pow(2, Math.Max(0, doublings));
        return steps <= MaxSteps ? (int)steps : null;
    }

    /// <summary>
    /// Reads the rates over one period. False if the disease-free population has no round that repeats.
    /// </summary>
    /// <param name="diseaseFree">The disease-free state, or with <paramref name="onOrbit"/> where to put it.</param>
    public bool Begin(ReadOnlySpan<double> inputs, double time, SteadySolver diseaseFree, bool onOrbit)
    {
        followsOrbit = onOrbit;
        arguments = new double[plan.Arguments.Count];
        plan.Arguments.Fill(arguments, inputs, time);
        times.Call(arguments, periodAndDelays);
        Varies = false;
        if (!double.IsFinite(Period))
        {
            return diseaseFree.Solve(inputs, time);
        }

        breaks = SeasonGrid.Breaks(
            switches,
            system.Switches.OutputCount,
            arguments,
            plan.Arguments.SeasonAt,
            Period,
            system.Cycles
        );
        if (onOrbit)
        {
            diseaseFree.Reset(inputs, time);
            if (!orbit.Find(diseaseFree, breaks, system.Cycles))
            {
                return false;
            }
        }

        healthy = diseaseFree.State.ToArray();
        arguments[plan.Arguments.GrowthAt] = diseaseFree.Growth;
        Sample(MinStepsPerCycle * system.Cycles);
        for (var i = stride; i < coefficients.Length && !Varies; i++)
        {
            Varies = Math.Abs(coefficients[i] - coefficients[i % stride]) > 1e-9 * Math.Abs(coefficients[i]);
        }

        return true;
    }

    /// <summary>Writes R0 and, if there is room, its components and strains.</summary>
    public R0Status Solve(Span<double> results)
    {
        var status = Average() ? averaged.Solve(out results[0]) : R0Status.NegativeInfection;
        if (status != R0Status.Defined || results[0] == 0)
        {
            return status;
        }

        double[] guesses = [.. averaged.Roots];
        if (!Refine(Array.ConvertAll(guesses, guess => guess > 0 ? 1 / guess : 0)))
        {
            return R0Status.SeasonTooLong;
        }

        var strains = guesses.Select((guess, s) => guess > 0 ? Threshold(s, guess) : null).ToList();
        var leading = strains.MaxBy(strain => strain?.R0 ?? 0)!;
        if (strains.Exists(strain => strain is { R0: double.NaN }))
        {
            return R0Status.NoPeriodicThreshold;
        }

        if (results.Length > 1)
        {
            averaged.Weigh(results[0]);
            PeriodicThreshold.Split(plan, shares, leading.R0, ends => Effects(leading, ends), results);
            for (var s = 0; strains.Count > 1 && s < strains.Count; s++)
            {
                results[plan.StrainsAt + s] = strains[s]?.R0 ?? 0;
            }
        }

        results[0] = leading.R0;
        return R0Status.Defined;
    }

    /// <summary>
    /// The growth rate of a rare infection, averaged over the period. NaN if that needs too many steps.
    /// </summary>
    public double FloquetExponent() =>
        strainStates.Length > 0 && Refine(Array.ConvertAll(strainStates, _ => 1.0))
            ? strainStates.Max(states => Multiplier(states).Log(Weights(1))) / Period
            : double.NaN;

    private StrainThreshold Threshold(int strain, double guess)
    {
        var multiplier = Multiplier(strainStates[strain]);
        return new(PeriodicThreshold.RootOf(factor => multiplier.Log(Weights(factor)), 1 / guess, 1e-10), multiplier);
    }

    private double[] Effects(StrainThreshold leading, List<Pathway> ends)
    {
        var level = leading.Multiplier.Log(Weights(leading.Factor));
        return [.. ends.Select(end => leading.Multiplier.Log(Weights(leading.Factor, end)) - level)];
    }

    private double[] Weights(double factor, Pathway? nudged = null) =>
        [
            .. system.Terms.Select(term =>
                term.Route is null ? 1
                : term.Route == nudged?.Route && term.Column == nudged.Infecting ? factor * (1 + Nudge)
                : factor
            ),
        ];

    private FloquetMultiplier Multiplier(int[] states) => new(new(system, states, Delays, grid, coefficients));

    /// <summary>
    /// Makes the steps short beside the fastest rate, with each strain's new infections scaled by its factor.
    /// </summary>
    private bool Refine(double[] factors)
    {
        var largest = new double[system.Terms.Count];
        for (var at = 0; at < coefficients.Length; at += stride)
        {
            for (var i = 0; i < largest.Length; i++)
            {
                largest[i] = Math.Max(largest[i], Math.Abs(coefficients[at + i]));
            }
        }

        var fastest = strainStates.Select((states, s) => FastestRate(states, largest, Weights(factors[s]))).Max();
        var shortestDelay = Delays.Where(delay => delay * fastest > 0.01).DefaultIfEmpty(Period).Min();
        if (
            StepsFor(Period * Math.Max(fastest, Math.Min(1 / shortestDelay, 8 * fastest)), system.Cycles)
            is not { } steps
        )
        {
            return false;
        }

        if (steps > grid.Steps)
        {
            Sample(steps);
        }

        return true;
    }

    /// <summary>
    /// The spectral radius of the terms' largest sizes, which no rate of change exceeds whatever the states' units.
    /// </summary>
    private double FastestRate(int[] states, double[] largest, double[] weights)
    {
        var bound = new double[states.Length * states.Length];
        foreach (
            var (i, term) in system
                .Terms.Index()
                .Where(t => states.Contains(t.Item.Row) && states.Contains(t.Item.Column))
        )
        {
            bound[(Array.IndexOf(states, term.Row) * states.Length) + Array.IndexOf(states, term.Column)] +=
                weights[i] * largest[i];
        }

        return new PerronRoot(states.Length).Of(bound);
    }

    /// <summary>
    /// Averages F and V by Simpson's rule. False if some rate of new infection is negative in some season.
    /// </summary>
    private bool Average()
    {
        averaged.Values.Clear();
        var isPositive = true;
        for (var stage = 0; stage < 3 * grid.Steps; stage++)
        {
            var weight = grid.Length(stage / 3) / Period * (stage % 3 == 1 ? 4 : 1) / 6;
            for (var i = 0; i < system.MatrixEntries.Length; i++)
            {
                var value = coefficients[(stage * stride) + system.Terms.Count + i];
                averaged.Values[system.MatrixEntries[i]] += weight * value;
                isPositive &= system.MatrixEntries[i] < plan.Linear.V.Length || !(value < -1e-12);
            }
        }

        return isPositive;
    }

    private void Sample(int steps)
    {
        grid = new(breaks, steps);
        var lagged = system.LaggedHealthy;
        var width = arguments.Length + healthy.Length + lagged.Length;
        var rows = new double[3 * grid.Steps * width];
        double Healthy(int state, double time) => followsOrbit ? orbit.At(state, time, Growth) : healthy[state];
        for (var stage = 0; stage < 3 * grid.Steps; stage++)
        {
            var time = grid.StageTime(stage / 3, stage % 3);
            var row = rows.AsSpan(stage * width, width);
            arguments.CopyTo(row);
            row[plan.Arguments.SeasonAt] += time;
            for (var i = 0; i < healthy.Length; i++)
            {
                row[arguments.Length + i] = Healthy(i, time);
            }

            for (var i = 0; i < lagged.Length; i++)
            {
                var ago = periodAndDelays[1 + system.DelayCount + i];
                row[arguments.Length + healthy.Length + i] = Healthy(lagged[i], time - ago) * Math.Exp(-Growth * ago);
            }
        }

        coefficients = new double[3 * grid.Steps * stride];
        coefficientsAt.Call(rows, coefficients, 3 * grid.Steps);
    }

    /// <param name="Factor">The factor on new infections at which the multiplier is 1.</param>
    private sealed record StrainThreshold(double Factor, FloquetMultiplier Multiplier)
    {
        public double R0 => 1 / Factor;
    }
}
