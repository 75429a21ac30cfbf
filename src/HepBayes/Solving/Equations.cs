using HepBayes.Language;
using HepBayes.Solving.Events;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving;

/// <summary>
/// The initial value problem behind some readouts: the states they depend on, then one integral for each distinct
/// integrand. Solvers count time from the start, which keeps short steps exact when the start is a year such as 2002.
/// </summary>
internal sealed class Equations
{
    /// <summary>An initial value smaller than this counts as zero.</summary>
    public const double NoOne = 1e-200;

    /// <summary>
    /// The jump in slope at the start reappears one derivative higher after each delay. Past this, a fifth-order step
    /// misses it.
    /// </summary>
    public const int DelayEchoes = 4;

    /// <summary>A solve in which a pulse would repeat more often than this fails.</summary>
    private const double MaxRepeats = 1e6;

    private readonly Dictionary<Expr, int> statePositions,
        lagPositions,
        integrandPositions;

    /// <param name="wanted">The readouts' expressions, expanded.</param>
    public Equations(
        Model model,
        IReadOnlyList<Parameter> inputs,
        IReadOnlyList<Expr> wanted,
        double end,
        SolverOptions options
    )
    {
        (Start, Span, Tolerance) = (model.Start, Math.Max(0, end - model.Start), options.Tolerance);
        var rateOf = model
            .States.Select(s => s.Symbol)
            .Zip(model.Expand(model.States.Select(s => s.Rate).Unmarked(), inputs, options.Scenario))
            .ToDictionary();
        var jumps = new Jumps(model, rates => model.Expand(rates, inputs, options.Scenario));
        Integrands = IntegrandsOf(wanted);
        var gains = jumps.Gains(Integrands);
        var needed = Dependencies.Closure(wanted.Concat(gains), e =>
            e.Op == Op.State ? [rateOf[e], jumps.After(e)] : e.Operands
        );
        var kept = StateOrder.Of([.. model.States.Where(s => needed.Contains(s.Symbol))]);
        States = [.. kept.Select(s => s.Symbol)];
        Expr[] jumped = [.. States.Select(jumps.After), .. gains];
        Clocks = jumps.ReadBy(jumped);

        Expr[] rates = [.. States.Select(state => rateOf[state]), .. Impulses.Between(Integrands)];
        Lags = rates.Concat(wanted).Concat(jumped).Find(Op.Lag);
        (statePositions, lagPositions, integrandPositions) = (
            Positions(States),
            Positions(Lags),
            Positions(Integrands)
        );
        Delays = [.. Lags.Select(lag => lag.B).Distinct()];
        LaggedStates = [.. Lags.Select(lag => PositionOf(lag.A)).Distinct()];

        var possible = Delays.Aggregate(One, (all, delay) => all & (delay >= 0));
        possible = Clocks.Aggregate(possible, (all, clock) =>
            all & (clock.Impulse.B > ShortestInterval) & Equal(clock.Impulse.A, clock.Impulse.A)
        );
        Equilibrium = model.StartsAtEquilibrium && kept.Count > 0 ? new(model, inputs, kept, options) : null;
        var steady = (Equilibrium?.States ?? []).ToDictionary(state => state, EquilibriumEquations.SteadyValue);
        Inputs = [.. inputs.Select(p => p.Symbol), .. steady.Values];
        var written = model.Expand(kept.Select(s => s.Initial), inputs);
        Initial =
        [
            .. States.Zip(written, (state, value) => If(possible, steady.GetValueOrDefault(state, value), double.NaN)),
        ];

        // Populations in proportions may start with one case in a billion, which a fixed absolute tolerance would
        // drown.
        var smallest = Initial.Aggregate(One, (least, value) =>
            Min(least, If(Abs(value) > NoOne, 1000 * Abs(value), 1))
        );
        AbsoluteTolerance = 1e-4 * Tolerance * smallest;
        RisenFloors = ErrorFloor.AfterRising(model, kept, IsExacting);

        var switches = new SwitchTimes(Start, Start + Span);
        var pinned = LikeTerms.Collect(Held.Extract(switches.Pin(rates)));
        Rates = pinned.Transform(GuardRoots);
        HasWrittenStateSwitch = pinned.Nodes().Exists(e => e.Op is Op.Less or Op.LessOrEqual && e.Has(Uses.State));
        Jumps = jumped.Transform(GuardRoots);
        LongestStep = switches.CouldHidePeak(Rates) ? Span / 100 : double.PositiveInfinity;
        StateSwitches = new(Rates);
        Poles = Pole.FindIn(rates, PositionOf);
        var echoes = Delays.SelectMany(delay =>
            Enumerable
                .Range(1, DelayEchoes)
                .Select(k => k * delay)
                .Concat(switches.Solved.Select(time => time - Start + delay))
        );
        Switches =
        [
            .. switches
                .Solved.Where(time => !time.IsConstant)
                .Select(time => time - Start)
                .Concat(echoes)
                .Distinct()
                .Where(time => !time.IsConstant || (time.Value > 0 && time.Value < Span)),
        ];
        var known = switches.Solved.Where(time => time.IsConstant).Select(time => time.Value);
        FixedSwitches = [.. switches.Scanned, .. known.Where(time => time > Start && time < end)];
    }

    public double Start { get; }

    public double Span { get; }

    /// <summary>Times that differ by no more than this differ by round-off.</summary>
    public double Closeness => 4e-15 * (Span + Math.Abs(Start));

    /// <summary>A pulse that repeats must have a longer interval than this.</summary>
    public double ShortestInterval => (Span / MaxRepeats) + (4 * Closeness);

    public double Tolerance { get; }

    /// <summary>
    /// Whether the tolerance is far tighter than that of fits, so that accuracy matters more than speed.
    /// </summary>
    public bool IsExacting => Tolerance <= 1e-8;

    /// <summary>How many times more steps the tolerance needs than the default one.</summary>
    public double Effort => Math.Max(1, Math.Pow(1e-6 / Tolerance, 0.25));

    /// <summary>For integrals, and for states that have yet to rise from zero: see <see cref="ErrorFloor"/>.</summary>
    public Expr AbsoluteTolerance { get; }

    /// <summary>Each state's absolute tolerance once it has risen.</summary>
    public double[] RisenFloors { get; }

    /// <summary>The parameters that are given, and then any steady values that the solve starts from.</summary>
    public Expr[] Inputs { get; }

    /// <summary>Null unless the model starts at equilibrium.</summary>
    public EquilibriumEquations? Equilibrium { get; }

    public Expr[] States { get; }

    public Expr[] Initial { get; }

    public Expr[] Integrands { get; }

    /// <summary>
    /// The states' rates, then the integrands, in terms of inputs, held inputs, states, lags, time and
    /// <see cref="SwitchTimes.Middle"/>.
    /// </summary>
    public Expr[] Rates { get; }

    public HeldInputs Held { get; } = new();

    /// <summary>
    /// The impulses that matter, each with the symbol that says in <see cref="Jumps"/> that it is due.
    /// </summary>
    public (Expr Impulse, Expr IsDue)[] Clocks { get; }

    /// <summary>The states after an instant with pulses, then what the integrals gain in it.</summary>
    public Expr[] Jumps { get; }

    public StateSwitches StateSwitches { get; }

    /// <summary>Whether any of those is the model's own, and not a guard against the root of a round-off.</summary>
    public bool HasWrittenStateSwitch { get; }

    public Pole[] Poles { get; }

    public Expr[] Lags { get; }

    public Expr[] Delays { get; }

    /// <summary>Positions in <see cref="States"/> of those whose past is kept.</summary>
    public int[] LaggedStates { get; }

    /// <summary>Times since the start that a step must not cross.</summary>
    public Expr[] Switches { get; }

    /// <summary>Model times that no step may cross in any lane.</summary>
    public IReadOnlyList<double> FixedSwitches { get; }

    /// <summary>
    /// A rate that varies with time could hide a peak inside one long step, so steps are then kept short.
    /// </summary>
    public double LongestStep { get; }

    public static Expr[] IntegrandsOf(IEnumerable<Expr> values) =>
        [
            .. values
                .Nodes(e => !e.Has(Uses.Integral))
                .Where(e => e.Op is Op.Total or Op.Cumulative)
                .Select(e => e.A)
                .Distinct(),
        ];

    /// <summary>
    /// Zero in place of a value that is below zero, or above it, by no more than the solver's own error.
    /// </summary>
    public Expr WithoutRoundOff(Expr value) =>
        If((value < 1000 * ErrorFloor.Lowest) & (value > -1000 * AbsoluteTolerance), 0, value);

    /// <summary>
    /// Where a state is in <see cref="States"/>, a lag in <see cref="Lags"/>, or an integral's integrand.
    /// </summary>
    public int PositionOf(Expr e) =>
        e.Op switch
        {
            Op.State => statePositions[e],
            Op.Lag => lagPositions[e],
            _ => integrandPositions[e.A],
        };

    private static Dictionary<Expr, int> Positions(Expr[] list) =>
        Enumerable.Range(0, list.Length).ToDictionary(i => list[i]);

    private Expr GuardRoots(Expr e) =>
        (e.Op == Op.Sqrt || (e.Op == Op.Power && !(e.B.IsConstant && double.IsInteger(e.B.Value))))
        && e.A.Has(Uses.State)
            ? e.With([WithoutRoundOff(e.A), .. e.Operands[1..]])
            : e;
}
