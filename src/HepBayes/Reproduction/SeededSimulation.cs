using HepBayes.Language;
using HepBayes.Reproduction.Equilibria;
using HepBayes.Reproduction.Seasons;
using HepBayes.Reproduction.Structure;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>What a seeded simulation makes of a value of R0.</summary>
internal enum R0Agreement
{
    Agrees,
    TooLow,
    TooHigh,
    Unsolved,
}

/// <summary>
/// The second road to R0. The full equations start from the disease-free state and get a brief trickle of new
/// infections. With new infections divided by a little less than R0 the infection must then grow, and with a little
/// more it must shrink. It uses the solver that fits, and neither F nor V.
/// </summary>
internal sealed class SeededSimulation
{
    /// <summary>An error in R0 of more than this share is found.</summary>
    public const double Margin = 0.01;

    /// <summary>
    /// Each window is as long as the longest course of infection, or the whole periods that cover it.
    /// </summary>
    private const int Windows = 12;

    private const int Quarter = Windows / 4;

    /// <summary>A first run is this many times shorter, and settles the matter if it agrees in every entry.</summary>
    private const int Shortening = 4;

    /// <summary>The share by which the growth in that run may still be changing.</summary>
    private const double MaxUnsteadiness = 0.2;

    /// <summary>
    /// Seeds as shares of the population: one that no season can raise to matter, and one that 1 - exp(-force) can see.
    /// </summary>
    private const double TinySeed = 1e-40;
    private const double SmallSeed = 1e-11;

    /// <summary>Incidence that has risen this much has grown, whatever it does once it runs out of people.</summary>
    private const double SureRise = 1e8;

    /// <summary>Stands in for an R0 of zero, by which nothing can be divided.</summary>
    private const double MinR0 = 1e-6;

    private readonly NextGeneration plan;
    private readonly Parameter[] extras;
    private readonly Simulator simulator;
    private readonly int[] entries;

    /// <summary>The positions of the plan's inputs that the simulator takes.</summary>
    private readonly int[] read;

    /// <summary>Fills in the other parameters while the rates are scaled, which saves the simulator a pass.</summary>
    private readonly Func<Expr, Expr?> defaultOf;

    /// <param name="keepsImports">
    /// For a model with no infections from outside, so that setting them aside is checked too.
    /// </param>
    /// <param name="varying">Those of the plan's inputs that do not follow from their defaults. Null for all.</param>
    public SeededSimulation(NextGeneration plan, bool keepsImports, IReadOnlyList<Parameter>? varying = null)
    {
        this.plan = plan;
        var symbols = (varying ?? plan.Inputs).Select(p => p.Symbol).ToHashSet();
        read = [.. Enumerable.Range(0, plan.Inputs.Count).Where(i => symbols.Contains(plan.Inputs[i].Symbol))];
        defaultOf = plan.Model.Defaults.Values(symbols.ToDictionary(symbol => symbol));
        entries = plan.Linear.Entries;
        var structure = plan.Structure;
        var healthy = plan.DiseaseFree.States;
        extras =
        [
            .. new[] { Divisor, Seed, Window, Moving, Symbols.Growth }.Select(symbol => Input(symbol.Name)),
            .. (plan.Pulses?.Clocks ?? []).Select((_, i) => Input(PulsedSystem.Wait(i).Name)),
            .. healthy.Select(state => Input(StateVariable.InitialName(Copy(state).Name))),
        ];

        var source = keepsImports ? plan.Kinks.Smoothed(structure.Rates.Values) : [.. plan.Linear.DelayedRates.Values];
        var frozen = Frozen(RepeatingPulses.Unspread(source));
        var given = structure.Rates.Keys.Zip(frozen).ToDictionary();
        var trickle = Expr.If(
            (Symbols.Season >= plan.Model.Start) & (Symbols.Season < plan.Model.Start + Window),
            Seed / Window,
            0
        );
        var rates = FixedStays.Find(given, structure).WithCopies(mark => (mark.A / Divisor) + trickle);

        // The trickle stands in for infections that the uninfected do not lose, which matters nothing at its size.
        var scaled = rates.Keys.Zip(Scaled(rates.Values)).ToDictionary();
        StateVariable StateOf(Expr state)
        {
            var change = scaled[state] / (structure.IsInfected(state) ? Seed : 1);
            var pace =
                structure.Hosts.Closed.Contains(state) && plan.DiseaseFree.Positions.ContainsKey(state)
                    ? Moving * Window
                    : Window;
            return new(
                Copy(state).Name,
                pace * (change - (plan.Linear.GrowthOf(state) * Copy(state))),
                "",
                plan.Model.Place
            );
        }

        List<Flow> Copied(IReadOnlyList<Flow> pulses) =>
            RepeatingPulses.Copied(plan, pulses, InWindows, (state, rate) => plan.Model.DiseaseFree.ContainsKey(state)
                    ? null
                : structure.IsInfected(state) ? (Copy(state).Name, Scaled(Frozen([rate]))[0] / Seed)
                : (
                    Copy(state).Name,
                    (structure.Hosts.Closed.Contains(state) ? Moving : 1) * Scaled(Frozen([rate]))[0]
                ));

        StateVariable[] states = [.. rates.Keys.Except(plan.Model.DiseaseFree.Keys).Select(StateOf)];
        var empty = states.Select(state => Input(state.Initial.Name)).ExceptBy(extras.Select(p => p.Name), p => p.Name);
        var model = plan.Model with
        {
            Parameters = [.. plan.Model.Parameters, .. extras, .. empty],
            States = states,
            Flows = [],
            Pulses = Copied(plan.Model.Pulses),
            Shifts = Copied(plan.Model.Shifts),
            Start = 0,
            StartsAtEquilibrium = false,
            Infected = [.. plan.Linear.Infected.Select(state => Copy(state).Name)],
        };
        var incidence = entries.Select(i => Expr.Sum(Marks(given[plan.Linear.Infected[i]])));
        Expr[] totals = [.. Scaled(incidence).Select(rate => Expr.Apply(Op.Total, rate / Seed))];
        Period[] windows = [.. Enumerable.Range(0, Windows).Select(k => new Period(k, k, k + 1, []))];
        simulator = new(model, [.. read.Select(i => plan.Inputs[i]), .. extras], [new(totals, windows)]);
    }

    private static Expr Divisor { get; } = Expr.Parameter("the divisor of new infections");

    private static Expr Seed { get; } = Expr.Parameter("the size of the seed");

    private static Expr Window { get; } = Expr.Parameter("the length of a window");

    /// <summary>0 where R0 is for the start, and closed populations are held there.</summary>
    private static Expr Moving { get; } = Expr.Parameter("whether closed populations move");

    /// <param name="evaluated">A calculator that has just found this R0 at these inputs.</param>
    public R0Agreement Check(double[] inputs, R0Calculator evaluated, double r0)
    {
        var window = evaluated.Matrix.LongestCourse() + LongestDelay(inputs);
        if (AgreesEverywhere(Run(inputs, evaluated, r0, TinySeed, window / Shortening)))
        {
            return R0Agreement.Agrees;
        }

        R0Agreement Try(double seed, double length) => Judge(Run(inputs, evaluated, r0, seed, length), r0);
        var verdict = Try(TinySeed, window);
        if (verdict == R0Agreement.Unsolved)
        {
            verdict = Try(SmallSeed, window / 10);
        }

        // A slow transient or rounding can look like a disagreement, so one must show again in two other runs.
        var isDoubted = verdict is R0Agreement.TooLow or R0Agreement.TooHigh;
        return
            isDoubted
            && (Try(TinySeed, 8 * window) == R0Agreement.Agrees || Try(SmallSeed, window) == R0Agreement.Agrees)
            ? R0Agreement.Agrees
            : verdict;
    }

    private static IEnumerable<Expr> Marks(Expr rate) =>
        new[] { rate }.Nodes(node => !node.Has(Uses.New)).Where(node => node.Op == Op.New);

    private static Expr Copy(Expr state) => Expr.State(state.Name + " seeded");

    /// <summary>With time standing still, but for seasons that repeat.</summary>
    private Expr[] Frozen(IEnumerable<Expr> rates) =>
        rates.Rewrite(e => e == Expr.Time || (e == Symbols.Season && !plan.Repeats) ? plan.Model.Start : (Expr?)null);

    private Expr InWindows(Expr impulse)
    {
        var wait = PulsedSystem.Wait(Array.IndexOf(plan.Pulses!.Clocks, impulse));
        return Expr.Apply(Op.Impulse, wait / Window, impulse.B / Window, double.PositiveInfinity);
    }

    private Parameter Input(string name) => new(name, 0, "", plan.Model.Place);

    /// <summary>
    /// In time counted in windows, in a frame that grows with the population, and with the infected counted in seeds.
    /// </summary>
    private Expr[] Scaled(IEnumerable<Expr> rates)
    {
        Expr Value(Expr state, Expr copy) =>
            plan.Model.DiseaseFree.GetValueOrDefault(state) ?? (plan.Structure.IsInfected(state) ? Seed * copy : copy);
        return rates.Rewrite(e =>
            e.Op switch
            {
                Op.State => Value(e, Copy(e)),
                Op.Lag => Value(e.A, Expr.Lag(Copy(e.A), e.B / Window)) * Expr.Exp(-plan.Linear.GrowthOf(e.A) * e.B),
                _ => e == Symbols.Season ? plan.Model.Start + (Window * Expr.Time) : defaultOf(e),
            }
        );
    }

    private double LongestDelay(double[] inputs)
    {
        var delays = plan.Arguments.Expand(plan.Structure.Rates.Values.Find(Op.Lag).Select(lag => lag.B));
        var symbols = plan.Arguments.And();
        return delays.Evaluate(symbol => inputs[Array.IndexOf(symbols, symbol)]).Append(0).Max();
    }

    /// <summary>Each entry's incidence in each window, with more infection and with less. Null if unsolved.</summary>
    private (double[] Eased, double[] Pressed)? Run(
        double[] inputs,
        R0Calculator evaluated,
        double r0,
        double seed,
        double window
    )
    {
        var free = evaluated.DiseaseFree;
        var size = free.System.SizeOf(free.State) is > 0 and var people ? people : 1;
        var length = evaluated.Periodic is { Period: var period } ? period * Math.Ceiling(window / period) : window;
        double[] Row(double divisor) =>
            [
                .. read.Select(i => inputs[i]),
                Math.Max(divisor, MinR0),
                seed * size,
                length,
                evaluated.IsForStart ? 0 : 1,
                free.Growth,
                .. (evaluated.Periodic as PulsedCalculator)?.Waits ?? [],
                .. free.State,
            ];
        var totals = new double[2 * simulator.OutputCount];
        var failures = simulator
            .CreateSolver()
            .Solve([.. Row(r0 * (1 - Margin)), .. Row(r0 * (1 + Margin))], totals, 2);
        return failures > 0 ? null : (totals[..simulator.OutputCount], totals[simulator.OutputCount..]);
    }

    /// <summary>For each strain, the positions of its entries among all.</summary>
    private IEnumerable<int[]> Strains() =>
        plan
            .Strains.Select(strain => Array.ConvertAll(strain.Entries, entry => Array.BinarySearch(entries, entry)))
            .DefaultIfEmpty([.. Enumerable.Range(0, entries.Length)]);

    private bool AnyRises(double[] totals) => Enumerable.Range(0, entries.Length).Any(entry => Rises(totals, [entry]));

    /// <summary>Whether a whole strain rises steadily with more infection, and nothing rises with less.</summary>
    private bool AgreesEverywhere((double[] Eased, double[] Pressed)? run) =>
        run is var (eased, pressed)
        && Strains().Any(own => Rises(eased, own) && IsSteady(eased, own))
        && !AnyRises(pressed);

    /// <summary>Whether the last quarter's rise is so like the one before that no transient can have made it.</summary>
    private bool IsSteady(double[] totals, int[] own)
    {
        double LogOf(int quarter) => Math.Log(own.Sum(entry => Over(totals, entry, quarter * Quarter, Quarter)));
        var (earlier, later) = (LogOf(2) - LogOf(1), LogOf(3) - LogOf(2));
        return Math.Abs(later - earlier) < MaxUnsteadiness * later;
    }

    private double Over(double[] totals, int entry, int first, int count)
    {
        double sum = 0;
        for (var k = first; k < first + count; k++)
        {
            sum += totals[(k * entries.Length) + entry];
        }

        return sum;
    }

    private R0Agreement Judge((double[] Eased, double[] Pressed)? run, double r0)
    {
        if (run is not var (eased, pressed))
        {
            return R0Agreement.Unsolved;
        }

        // While some entries rise and others fall nothing is proved, so all of a strain's must move the same way.
        if (Strains().Any(own => Rises(pressed, own)))
        {
            return R0Agreement.TooLow;
        }

        return r0 > MinR0 && !AnyRises(eased) ? R0Agreement.TooHigh : R0Agreement.Agrees;
    }

    /// <summary>
    /// Whether incidence rises, from the third quarter of the run to the last, in all these entries that have any.
    /// </summary>
    private bool Rises(double[] totals, int[] own)
    {
        var active = Array.FindAll(own, entry => Over(totals, entry, 0, Windows) > 0);
        return active.Length > 0
            && Array.TrueForAll(active, entry =>
                Over(totals, entry, 3 * Quarter, Quarter)
                    > Math.Max(Over(totals, entry, 2 * Quarter, Quarter), Over(totals, entry, 0, 2) / SureRise)
                || Over(totals, entry, 2, Windows - 2) > SureRise * Over(totals, entry, 0, 2)
            );
    }
}
