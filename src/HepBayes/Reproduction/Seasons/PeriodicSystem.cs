using HepBayes.Language;
using HepBayes.Reproduction.Structure;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Seasons;

/// <summary>A term of the linearised equations: a coefficient times one infected state, now or in the past.</summary>
/// <param name="Route">The route, if the term is new infections or a lagged copy of them.</param>
/// <param name="Delay">A position among the system's delays, or -1 for the present.</param>
internal sealed record LinearTerm(int Row, int Column, int Delay, string? Route, Expr Coefficient);

/// <summary>
/// The linearised equations of the infected, with their lags, for a model whose rates repeat. Threads may share it.
/// </summary>
internal sealed class PeriodicSystem
{
    /// <summary>
    /// Waves have a common period if it is at most this many of the slowest, as a week and a year do.
    /// </summary>
    public const int MaxMultiple = 12;

    private PeriodicSystem(NextGeneration plan, Expr period, int cycles)
    {
        var linear = plan.Linear;
        var arguments = plan.Arguments;
        var healthy = plan.DiseaseFree.States;
        Cycles = cycles;
        HasOrbit = plan.DiseaseFree.Rates.Mentions(Symbols.Season);

        var withCopies = linear.Stays.WithCopies(mark => mark);
        var rates = Array.ConvertAll(linear.Infected, state => withCopies[state]);
        var lags = Array.FindAll(rates.Find(Op.Lag), lag => plan.Structure.IsInfected(lag.A));
        var delays = lags.Select(lag => lag.B).Distinct().ToList();
        Terms =
        [
            .. TermsOf(linear, Linearisation.Transitions(rates), null, lags, delays),
            .. linear.Routes.SelectMany(r => TermsOf(linear, Linearisation.NewInfections(rates, r), r, lags, delays)),
        ];
        DelayCount = delays.Count;
        FixedStays = [.. linear.Stays.All.Select(stay => Array.IndexOf(linear.Infected, stay.State))];

        MatrixEntries =
        [
            .. Enumerable.Range(0, plan.HealthyMatrices.Length).Where(i => plan.HealthyMatrices[i] != Expr.Zero),
        ];
        var outputs = arguments.Expand([
            .. Terms.Select(t => t.Coefficient),
            .. MatrixEntries.Select(i => plan.HealthyMatrices[i]),
        ]);
        var pasts = outputs.Find(Op.Lag);
        LaggedHealthy = Array.ConvertAll(pasts, lag => Array.IndexOf(healthy, lag.A));
        Coefficients = new(arguments.And([.. healthy, .. pasts]), outputs);
        Times = CompiledFunction.Narrow(
            arguments.And(),
            [.. arguments.Expand([period, .. delays]), .. pasts.Select(lag => lag.B)]
        );
        Switches = new(arguments.And(), SwitchesIn([.. outputs, .. arguments.Expand(plan.DiseaseFree.Rates)]));
    }

    /// <summary>How often the fastest wave repeats in the common period.</summary>
    public int Cycles { get; }

    /// <summary>
    /// Whether the disease-free state follows the seasons too, as with seasonal births or mosquitoes.
    /// </summary>
    public bool HasOrbit { get; }

    public IReadOnlyList<LinearTerm> Terms { get; }

    public int DelayCount { get; }

    /// <summary>The positions of the infected states that everyone leaves after a fixed time.</summary>
    public int[] FixedStays { get; }

    /// <summary>The positions among V and the transmissions of those that are not zero.</summary>
    public int[] MatrixEntries { get; }

    /// <summary>For each past value of a disease-free state that the coefficients use, that state's position.</summary>
    public int[] LaggedHealthy { get; }

    /// <summary>
    /// The terms' coefficients and those entries, from the arguments, the disease-free state and its past values.
    /// </summary>
    public CompiledFunction Coefficients { get; }

    /// <summary>The period, the delays, and how long ago each of those past values is, from the arguments.</summary>
    public CompiledFunction Times { get; }

    /// <summary>The conditions at which a rate jumps or bends during the period, from the arguments.</summary>
    public CompiledFunction Switches { get; }

    /// <summary>
    /// Null if R0's rates have no common period, or if a disease-free state has both seasons and lags.
    /// </summary>
    public static PeriodicSystem? Of(NextGeneration plan)
    {
        var waves = plan
            .HealthyMatrices.Concat(plan.DiseaseFree.Rates)
            .Nodes()
            .FindAll(node => node.Op is Op.Sin or Op.Cos or Op.Floor && node.Mentions(Symbols.Season));
        if (waves.Count == 0 || HasDelayedOrbit(plan))
        {
            return null;
        }

        var frequencies = waves.ConvertAll(wave =>
            Expr.Abs(wave.A.Derivative(Symbols.Season)) * (wave.Op == Op.Floor ? 2 * Math.PI : 1)
        );
        var values = frequencies.Evaluate(plan.Structure.Values.InGeneral);
        var slowest = values.Min();
        bool Fits(int multiple) =>
            Array.TrueForAll(values, value => Math.Abs(Math.IEEERemainder(multiple * value / slowest, 1)) < 1e-9);
        return Enumerable.Range(1, MaxMultiple).FirstOrDefault(Fits) is > 0 and var common
            ? new(
                plan,
                2 * Math.PI * common / frequencies[Array.IndexOf(values, slowest)],
                (int)Math.Round(common * values.Max() / slowest)
            )
            : null;
    }

    /// <summary>Those of a strain's states on which its new infections depend.</summary>
    public int[] StatesOf(Strain strain)
    {
        var inside = Terms
            .Where(term => strain.States.Contains(term.Row) && strain.States.Contains(term.Column))
            .ToList();
        var sources = inside.ToLookup(term => term.Row, term => term.Column);
        var infecting = inside.Where(term => term.Route is not null).Select(term => term.Column);
        return [.. Dependencies.Closure(infecting, state => sources[state]).Order()];
    }

    private static bool HasDelayedOrbit(NextGeneration plan) =>
        plan.DiseaseFree.Rates.Mentions(Symbols.Season)
        && plan.Linear.AtHealth(plan.DiseaseFree.States.Select(s => plan.Linear.DelayedRates[s]))
            .Any(rate => rate.Has(Uses.Lag));

    private static IEnumerable<LinearTerm> TermsOf(
        Linearisation linear,
        Expr[] rates,
        string? route,
        Expr[] lags,
        List<Expr> delays
    )
    {
        Expr[] variables = [.. linear.Infected, .. lags];
        var found = linear.Slopes(rates, variables, usesHubs: false);
        var own = Enumerable.Range(0, route is null ? linear.Size : 0).Select(i => new Slope(i, i, Expr.Zero));
        var slopes = found.With(linear.AtHealth(found.Expressions)).Slopes.UnionBy(own, s => (s.Row, s.Column));
        foreach (var (row, column, slope) in slopes)
        {
            if (column >= linear.Size && slope != Expr.Zero)
            {
                var lag = variables[column];
                var discounted = slope * Expr.Exp(-Symbols.GrowthToBeat * lag.B);
                yield return new(row, Array.IndexOf(linear.Infected, lag.A), delays.IndexOf(lag.B), route, discounted);
            }
            else if (row == column && route is null)
            {
                yield return new(row, column, -1, null, slope - Symbols.GrowthToBeat);
            }
            else if (slope != Expr.Zero)
            {
                yield return new(row, column, -1, route, slope);
            }
        }
    }

    private static Expr[] SwitchesIn(Expr[] rates) =>
        [
            .. from node in rates.Nodes()
            where (node.IsCondition || node.Op is Op.Min or Op.Max or Op.Abs or Op.Floor) && !node.Has(Uses.State)
            where node.Mentions(Symbols.Season)
            select node.IsCondition ? node
            : node.Op == Op.Floor ? node.A - node < 0.5
            : node.A < (node.Op == Op.Abs ? 0 : node.B),
        ];
}
