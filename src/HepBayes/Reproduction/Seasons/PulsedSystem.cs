using HepBayes.Language;
using HepBayes.Reproduction.Structure;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// One period of a model with repeating pulses, as a model for the ordinary solver: the uninfected, and the linearised
/// equations of the infected. Its time runs from 0 to 1. The infected are kept at a constant sum and their growth is
/// integrated apart, so no trough can underflow. Threads may share it.
/// </summary>
internal sealed class PulsedSystem
{
    /// <summary>The map over a period is written out, which past this many states would take too long.</summary>
    public const int MaxStates = 600;

    /// <summary>The relative change in some new infections by which their share of R0 is measured.</summary>
    private const double Nudge = 1e-4;

    private static readonly Expr Moment = Expr.Parameter("the moment at which the period begins");
    private static readonly Expr Length = Expr.Parameter("the length of the period");
    private static readonly Expr Moving = Expr.Parameter("whether closed populations move");
    private static readonly Expr Factor = Expr.Parameter("the factor on new infections");
    private static readonly Expr NudgedRoute = Expr.Parameter("the route that is nudged");
    private static readonly Expr NudgedState = Expr.Parameter("the infecting state that is nudged");
    private static readonly Expr Trace = Expr.Parameter("the size of the infection");

    private readonly NextGeneration plan;
    private readonly Dictionary<Expr, int> infected;
    private readonly Lazy<Simulator> ofHealthy;
    private readonly Lazy<Simulator> ofInfected;

    public PulsedSystem(NextGeneration plan)
    {
        this.plan = plan;
        Clocks = RepeatingPulses.Clocks(plan.Model);
        infected = plan.Linear.Infected.Index().ToDictionary(state => state.Item, state => state.Index);
        var healthy = plan.DiseaseFree.States;
        Expr[] states = [.. healthy, .. plan.Linear.Infected];
        var spread = Array.ConvertAll(states, state => plan.Linear.DelayedRates[state]);
        Obstacle =
            plan.Linear.AtHealth(spread[..healthy.Length]).Concat(spread[healthy.Length..]).Any(r => r.Has(Uses.Lag))
                ? R0Status.PulsesWithDelays
            : Math.Max(healthy.Length, infected.Count) > MaxStates ? R0Status.TooLargeForPulses
            : null;

        var waves = plan
            .HealthyMatrices.Concat(plan.DiseaseFree.Rates)
            .Nodes()
            .Where(node => node.Op is Op.Sin or Op.Cos or Op.Floor && node.Mentions(Symbols.Season))
            .Select(wave => (wave.Op == Op.Floor ? 1 : 2 * Math.PI) / Expr.Abs(wave.A.Derivative(Symbols.Season)));
        Times = CompiledFunction.Narrow(
            plan.Arguments.And(),
            plan.Arguments.Expand([.. Clocks.Select(c => c.A), .. Clocks.Select(c => c.B), .. waves])
        );

        var model = new Lazy<(Model Model, Parameter[] Inputs, Expr Growth)>(() => Build(states, spread));
        ofHealthy = new(() => Compile(healthy.Select(Copy), 1e-10));
        ofInfected = new(() =>
            Compile([Expr.Apply(Op.Cumulative, model.Value.Growth), .. plan.Linear.Infected.Select(Copy)], 1e-8)
        );

        Simulator Compile(IEnumerable<Expr> wanted, double tolerance) =>
            new(model.Value.Model, model.Value.Inputs, [Readout.At([.. wanted], [1])], new() { Tolerance = tolerance });
    }

    /// <summary>Why the model has no periodic R0 at any values, if that is so.</summary>
    public R0Status? Obstacle { get; }

    public Expr[] Clocks { get; }

    /// <summary>From the arguments: the clocks' first times, their intervals, and the periods of any waves.</summary>
    public CompiledFunction Times { get; }

    /// <summary>From a <see cref="Row"/>, the uninfected states one period later.</summary>
    public Simulator Healthy => ofHealthy.Value;

    /// <summary>From a <see cref="Row"/>, the logarithm of a factor, and the infected states divided by it.</summary>
    public Simulator Infected => ofInfected.Value;

    /// <summary>The symbol for the time until a clock first strikes.</summary>
    public static Expr Wait(int clock) => Expr.Parameter(FormattableString.Invariant($"the wait for clock {clock}"));

    /// <summary>The inputs of either simulator.</summary>
    /// <param name="nudged">The new infections that are a little more than the factor makes them.</param>
    public double[] Row(PulsedPeriod period, double[] healthy, double[] seed, double factor, Pathway? nudged) =>
        [
            .. period.Inputs,
            period.Start,
            period.Length,
            period.HoldsClosed ? 0 : 1,
            factor,
            nudged is null ? -1 : plan.Linear.Routes.ToList().IndexOf(nudged.Route),
            nudged?.Infecting ?? -1,
            .. period.Waits,
            .. period.Intervals,
            .. healthy,
            .. seed,
        ];

    private static Expr Interval(int clock) =>
        Expr.Parameter(FormattableString.Invariant($"the interval of clock {clock}"));

    private static Expr Copy(Expr state) => Expr.State(state.Name + " over a period");

    private (Model Model, Parameter[] Inputs, Expr Growth) Build(Expr[] states, Expr[] spread)
    {
        var count = plan.DiseaseFree.States.Length;
        var between = RepeatingPulses.Unspread(spread);
        var healthy = OfHealthy(between[..count]).Select((rate, i) => Length * Pace(states[i]) * rate);
        var linear = Array.ConvertAll(OfInfected(between[count..]), rate => Length * rate);
        var growth = Expr.Sum(linear) / (Expr.Sum(states[count..].Select(Copy)) + 1e-300);
        var rates = healthy.Concat(linear.Select((rate, i) => rate - (growth * Copy(states[count + i]))));

        Expr[] symbols =
        [
            .. plan.Inputs.Select(p => p.Symbol),
            Moment,
            Length,
            Moving,
            Factor,
            NudgedRoute,
            NudgedState,
            .. Enumerable.Range(0, Clocks.Length).Select(Wait),
            .. Enumerable.Range(0, Clocks.Length).Select(Interval),
            .. states.Select(state => Expr.Parameter(StateVariable.InitialName(Copy(state).Name))),
        ];
        var inputs = Array.ConvertAll(symbols, symbol => new Parameter(symbol.Name, 0, "", plan.Model.Place));
        var model = plan.Model with
        {
            Parameters = inputs,
            States = [.. states.Zip(rates, (s, rate) => new StateVariable(Copy(s).Name, rate, "", plan.Model.Place))],
            Flows = [],
            Pulses = Copied(plan.Model.Pulses),
            Shifts = Copied(plan.Model.Shifts),
            Infected = [],
            Start = 0,
            StartsAtEquilibrium = false,
        };
        return (model, inputs, growth);
    }

    private List<Flow> Copied(IReadOnlyList<Flow> flows)
    {
        var kept = plan.DiseaseFree.States.Concat(infected.Keys).ToHashSet();
        var copies = RepeatingPulses.Copied(plan, flows, Clock, (state, rate) =>
            kept.Contains(state) ? (state.Name, rate) : null
        );
        var byKind = copies.ToLookup(flow => infected.ContainsKey(Expr.State((flow.From ?? flow.To)!)));
        var healthy = OfHealthy(byKind[false].Select(flow => flow.Rate));
        return
        [
            .. byKind[false]
                .Zip(healthy, (flow, rate) => Renamed(flow, Pace(Expr.State((flow.From ?? flow.To)!)) * rate)),
            .. byKind[true].Zip(OfInfected(byKind[true].Select(flow => flow.Rate)), Renamed),
        ];

        static Flow Renamed(Flow flow, Expr rate) =>
            flow.From is null
                ? flow with
                {
                    To = Copy(Expr.State(flow.To!)).Name,
                    Rate = rate,
                }
                : flow with
                {
                    From = Copy(Expr.State(flow.From)).Name,
                    Rate = rate,
                };
    }

    private Expr Clock(Expr impulse) =>
        Expr.Apply(
            Op.Impulse,
            Wait(Array.IndexOf(Clocks, impulse)) / Length,
            Interval(Array.IndexOf(Clocks, impulse)) / Length,
            double.PositiveInfinity
        );

    private Expr Pace(Expr state) => plan.Structure.Hosts.Closed.Contains(state) ? Moving : 1;

    private Expr[] OfHealthy(IEnumerable<Expr> rates) => InPeriod(plan.Linear.AtHealth(rates).Unmarked());

    /// <summary>The slope of rates along the infected states' copies, at a trace of infection.</summary>
    private Expr[] OfInfected(IEnumerable<Expr> rates)
    {
        var routes = plan.Linear.Routes.ToList();
        Expr[] all = [.. rates];
        var marks = new Dictionary<Expr, Expr>();
        foreach (var alike in all.Find(Op.New).GroupBy(mark => routes.IndexOf(mark.Name)))
        {
            var traces = Traces(alike.Select(mark => mark.A), i =>
                Expr.If(Expr.Equal(NudgedRoute, alike.Key) & Expr.Equal(NudgedState, i), 1 + Nudge, 1)
            );
            foreach (var (mark, trace) in alike.Zip(traces.Unmarked()))
            {
                marks[mark] = Factor * trace;
            }
        }

        var slopes = Traces(all.Substitute(marks), _ => 1).Jacobian([Trace]);
        return InPeriod(plan.Linear.AtHealth(slopes.Rewrite(e => e == Trace ? Expr.Zero : null)));
    }

    private Expr[] Traces(IEnumerable<Expr> rates, Func<int, Expr> weight) =>
        rates.Rewrite(e => infected.TryGetValue(e, out var i) ? Trace * (weight(i) * Copy(e)) : null);

    /// <summary>In terms of the inputs and the copies, with only the seasons running.</summary>
    private Expr[] InPeriod(IEnumerable<Expr> expressions) =>
        plan
            .Arguments.Expand(expressions)
            .Rewrite(e =>
                e == Expr.Time ? Moment
                : e == Symbols.Season ? Moment + (Length * Expr.Time)
                : plan.DiseaseFree.Positions.ContainsKey(e) ? Copy(e)
                : null
            );
}

/// <summary>One period at some inputs. It begins just after any pulse at its start.</summary>
/// <param name="Waits">For each clock, the time until it next strikes.</param>
/// <param name="HoldsClosed">Whether closed populations stay as they start.</param>
internal sealed record PulsedPeriod(
    double[] Inputs,
    double Start,
    double Length,
    double[] Waits,
    double[] Intervals,
    bool HoldsClosed
);
