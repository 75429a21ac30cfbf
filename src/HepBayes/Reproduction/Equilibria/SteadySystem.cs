using HepBayes.Language;
using HepBayes.Reproduction.Structure;
using HepBayes.Solving.Blocks;
using HepBayes.Solving.Steady;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>
/// Equations whose steady state is wanted, and where to start looking. Expressions keep the model's parameters as
/// symbols. Threads may share it.
/// </summary>
internal sealed class SteadySystem
{
    /// <summary>A population with less than this share of all has been left behind.</summary>
    private const double VanishedShare = 1e-10;

    private readonly Lazy<SteadySystem?> held;

    /// <param name="addsUpTerms">
    /// False where a rate's own size will do as its turnover, which halves the function.
    /// </param>
    private SteadySystem(
        ModelArguments arguments,
        Hosts hosts,
        Expr[] states,
        Expr[] rates,
        Expr[] starts,
        Expr[] extra,
        bool addsUpTerms
    )
    {
        Arguments = arguments;
        States = states;
        Rates = rates;
        Starts = starts;
        Positions = states.Index().ToDictionary(state => state.Item, state => state.Index);
        Jacobian = SparseJacobian.Of(Rates, States);
        var slopes = Jacobian.Expressions;
        IsLinear = !Array.Exists(slopes, slope => slope.Has(Uses.State));
        var hasPeople = Array.Exists(states, hosts.People.Contains);
        Weights = Array.ConvertAll(states, state => !hasPeople || hosts.People.Contains(state) ? 1.0 : 0);
        Populations = [.. hasPeople ? PositionsOf(hosts.Populations) : IndependentParts()];

        Start = arguments.Function([], Starts);
        RatesAndSlopes = arguments.Function(
            [.. States, .. extra],
            [
                .. Rates,
                .. Rates.Jacobian([Symbols.Growth]),
                .. addsUpTerms ? Turnovers(Rates) : Rates.Select(Expr.Abs),
                .. slopes,
            ]
        );
        ArgumentsRead = [.. Start.InputsRead.Union(RatesAndSlopes.InputsRead).Where(at => at < arguments.Count)];
        ArgumentCount = arguments.Count + states.Length + extra.Length;
        held = new(() =>
        {
            Expr[] still = [.. states.Select((state, i) => hosts.Closed.Contains(state) ? Expr.Zero : rates[i])];
            return still.SequenceEqual(rates) ? null : new(arguments, hosts, states, still, starts, extra, addsUpTerms);
        });
    }

    /// <summary>A factor on every exposure, which leads from the disease-free state to the endemic ones.</summary>
    public static Expr Exposure { get; } = Expr.Parameter("the factor on exposures");

    public ModelArguments Arguments { get; }

    public Expr[] States { get; }

    public IReadOnlyDictionary<Expr, int> Positions { get; }

    public Expr[] Rates { get; }

    public StateKinds Kinds => field ??= StateKinds.Of(Arguments.Model, States);

    public SparseJacobian Jacobian { get; }

    public Expr[] Starts { get; }

    /// <summary>1 for the states that make up the population's size, and 0 for the others.</summary>
    public double[] Weights { get; }

    /// <summary>
    /// The positions of each population's states. Where no one is exposed, as with vertical transmission alone, a
    /// population is a set of states that reads no others.
    /// </summary>
    public int[][] Populations { get; }

    public bool IsLinear { get; }

    /// <summary>The same with the closed populations held as they start. Null if none would move.</summary>
    public SteadySystem? Held => held.Value;

    public SteadyFunction Start { get; }

    /// <summary>
    /// From the arguments and the states: the rates, their slopes by the growth rate, their turnovers, and their
    /// Jacobian.
    /// </summary>
    public SteadyFunction RatesAndSlopes { get; }

    public int ArgumentCount { get; }

    /// <summary>The positions of the model's arguments on which the steady state depends.</summary>
    public int[] ArgumentsRead { get; }

    /// <summary>The uninfected states when no one is infected, cut down to those that some expressions need.</summary>
    public static SteadySystem DiseaseFree(ModelArguments arguments, Linearisation linear, IEnumerable<Expr> needs)
    {
        var structure = linear.Structure;
        var rateOf = linear.Rates.Keys.Zip(linear.AtHealth(linear.Rates.Values)).ToDictionary();
        var needed = Dependencies.StatesBehind(linear.AtHealth(needs), rateOf);
        Expr[] states = [.. linear.Rates.Keys.Where(needed.Contains)];
        var starts = Array.ConvertAll(states, state => structure.HealthyStart[state]);
        return new(
            arguments,
            structure.Hosts,
            states,
            Array.ConvertAll(states, state => rateOf[state]),
            starts,
            [],
            addsUpTerms: true
        );
    }

    /// <summary>
    /// The whole model, less its counters. Its function takes <see cref="Exposure"/> after the states.
    /// </summary>
    public static SteadySystem Endemic(ModelArguments arguments, InfectionStructure structure, bool scalesExposures)
    {
        var stays = FixedStays.Find(structure.Rates, structure);
        var exact = stays.All.Where(stay => stay.IsConsistent(structure.Values.AtStart));
        var rates = stays.AsExponential(exact, _ => Symbols.Growth, keepsLag: (_, _, _) => false);
        var sourceless = structure.Transfers.All.Where(transfer => transfer is { From: null, IsMarked: true });
        var scaled = structure.Hosts.Exposures.Concat(sourceless).ToList();
        var exposures = scaled.Count > 0 ? scaled : structure.Transfers.All.Where(t => t.IsMarked);
        foreach (var transfer in scalesExposures ? exposures : [])
        {
            rates[transfer.To] += (Exposure - 1) * transfer.Rate;
            if (transfer.From is { } from)
            {
                rates[from] -= (Exposure - 1) * transfer.Rate;
            }
        }

        var states = Settling(structure);
        var steady = Symbols.Steady(states.Select(state => rates[state]), _ => Symbols.Growth).Unmarked();
        Expr[] starts = [.. structure.Model.States.IntersectBy(states, s => s.Symbol).Select(s => s.Initial)];
        return new(arguments, structure.Hosts, states, steady, starts, [Exposure], addsUpTerms: scalesExposures);
    }

    /// <summary>The states that can settle. A counter, such as deaths so far, affects nothing and only grows.</summary>
    public static Expr[] Settling(InfectionStructure structure)
    {
        var rates = structure.Rates;
        var emptied = structure.Transfers.All.Select(transfer => transfer.From).OfType<Expr>().ToHashSet();
        var selfLimited = rates.Keys.Where(state => emptied.Contains(state) || rates[state].Mentions(state));
        var settling = Dependencies.StatesBehind([.. structure.Infected, .. selfLimited], rates);
        return [.. rates.Keys.Where(settling.Contains)];
    }

    /// <summary>The size of the population at some values of the states.</summary>
    public double SizeOf(ReadOnlySpan<double> values)
    {
        double size = 0;
        for (var i = 0; i < Weights.Length; i++)
        {
            size += Weights[i] * values[i];
        }

        return size;
    }

    /// <summary>Whether some population that starts with people has vanished beside one that grows faster.</summary>
    public bool LeavesOneBehind(ReadOnlySpan<double> start, ReadOnlySpan<double> values)
    {
        var least = VanishedShare * SizeOf(values);
        foreach (var members in Populations)
        {
            double before = 0;
            double now = 0;
            foreach (var i in members)
            {
                before += start[i];
                now += values[i];
            }

            if (before > 0 && now < least)
            {
                return true;
            }
        }

        return false;
    }

    private IEnumerable<int[]> PositionsOf(IEnumerable<HashSet<Expr>> sets) =>
        sets.Select(members => members.Where(Positions.ContainsKey).Select(state => Positions[state]).Order().ToArray())
            .Where(members => members.Length > 0);

    private IEnumerable<int[]> IndependentParts() =>
        IndependentSets
            .Of([.. States.Zip(Rates, (state, rate) => new[] { state, rate })])
            .Index()
            .GroupBy(state => state.Item, (_, members) => members.Select(state => state.Index).ToArray());

    /// <summary>
    /// Each rate with its terms added up regardless of sign. Births less deaths are rounded on that scale.
    /// </summary>
    private static Expr[] Turnovers(Expr[] rates)
    {
        using var walk = Walk.Of(rates, node =>
            node.Op is Op.Add or Op.Subtract or Op.Negate or Op.Multiply ? null : Expr.Abs(node)
        );
        Expr Gross(Expr node) => walk.StandIns[walk[node]]!;
        for (var at = 0; at < walk.Count; at++)
        {
            var node = walk.Nodes[at];
            walk.StandIns[at] ??= node.Op switch
            {
                Op.Negate => Gross(node.A),
                Op.Multiply => Gross(node.A) * Gross(node.B),
                _ => Gross(node.A) + Gross(node.B),
            };
        }

        return Array.ConvertAll(rates, Gross);
    }
}
