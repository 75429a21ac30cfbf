using HepBayes.Solving.Events;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving;

/// <summary>
/// An <see cref="OdeSystem"/> made ready for stepping, with its switches found and its like terms merged. Solvers count
/// time from the start, which keeps short steps exact when the start is a year such as 2002.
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

    public Equations(OdeSystem system)
    {
        (Start, Span, Tolerance) = (system.Start, system.Span, system.Tolerance);
        (Inputs, States, Lags, Clocks) = (system.Inputs, system.States, system.Lags, system.Clocks);
        (AbsoluteTolerance, RisenFloors) = (system.AbsoluteTolerance, system.RisenFloors);
        Record = new(system);
        Delays = [.. Lags.Select(lag => lag.B).Distinct()];
        LaggedStates = [.. Lags.Select(lag => Record.PositionOf(lag.A)).Distinct()];

        var possible = Delays.Aggregate(One, (all, delay) => all & (delay >= 0));
        possible = Clocks.Aggregate(possible, (all, clock) =>
            all & (clock.Impulse.B > ShortestInterval) & Equal(clock.Impulse.A, clock.Impulse.A)
        );
        Initial = Array.ConvertAll(system.Initial, value => If(possible, value, double.NaN));

        var switches = new SwitchTimes(Start, Start + Span);
        var pinned = LikeTerms.Collect(Held.Extract(switches.Pin(system.Rates)));
        Rates = pinned.Transform(GuardRoots);
        Jumps = system.Jumps.Transform(GuardRoots);
        LongestStep = switches.CouldHidePeak(Rates) ? Span / 100 : double.PositiveInfinity;
        StateSwitches = new(Rates);
        Poles = Pole.FindIn(system.Rates, Record.PositionOf);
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
        FixedSwitches = [.. switches.Scanned, .. known.Where(time => time > Start && time < system.End)];
    }

    public double Start { get; }

    public double Span { get; }

    /// <summary>Times that differ by no more than this differ by round-off.</summary>
    public double Closeness => Stops.Closeness(Start, Span);

    /// <summary>A pulse that repeats must have a longer interval than this.</summary>
    public double ShortestInterval => (Span / MaxRepeats) + (4 * Closeness);

    public double Tolerance { get; }

    /// <summary>
    /// Whether the tolerance is far tighter than that of fits, so that accuracy matters more than speed.
    /// </summary>
    public bool IsExacting => Tolerance <= OdeSystem.ExactingTolerance;

    /// <summary>How many times more steps the tolerance needs than the default one.</summary>
    public double Effort => Math.Max(1, Math.Pow(1e-6 / Tolerance, 0.25));

    /// <summary>For integrals, and for states that have yet to rise from zero: see <see cref="ErrorFloor"/>.</summary>
    public Expr AbsoluteTolerance { get; }

    /// <summary>Each state's absolute tolerance once it has risen.</summary>
    public double[] RisenFloors { get; }

    public Expr[] Inputs { get; }

    public Expr[] States { get; }

    public Expr[] Initial { get; }

    public int Integrals => Rates.Length - States.Length;

    public RecordLayout Record { get; }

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

    private Expr GuardRoots(Expr e) =>
        (e.Op == Op.Sqrt || (e.Op == Op.Power && !(e.B.IsConstant && double.IsInteger(e.B.Value))))
        && e.A.Has(Uses.State)
            ? e.With([ErrorFloor.WithoutRoundOff(e.A, AbsoluteTolerance), .. e.Operands[1..]])
            : e;
}
