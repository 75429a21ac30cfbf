using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>New infections by one route into one infected state, which is given by its position among them.</summary>
internal sealed record Inflow(string Route, int Entered);

/// <summary>
/// The matrices F and V of van den Driessche and Watmough (2002), as expressions of parameters, states and time.
/// Infections from outside are set aside, a fixed stay counts by its mean, and V includes the population's growth.
/// </summary>
internal sealed class Linearisation
{
    private static readonly Expr Weight = Expr.Parameter("the weight of a route");

    /// <param name="adjust">Applied to every rate first, to choose the branches of its kinks.</param>
    /// <param name="smooth">
    /// Its F is taken if a guard at zero, as in if(I > 0, ...), hides some infections here.
    /// </param>
    public Linearisation(
        InfectionStructure structure,
        Func<IEnumerable<Expr>, Expr[]> adjust,
        Linearisation? smooth = null
    )
    {
        Structure = structure;
        DelayedRates = Importation.SetAside(structure, adjust);
        Stays = FixedStays.Find(DelayedRates, structure);
        var exponential = Stays.AsExponential(Stays.All, GrowthOf, keepsLag: (from, to, term) =>
            structure.IsInfected(to) && (term.Route is not null || !structure.IsInfected(from))
        );
        var steady = exponential.Keys.Zip(Symbols.Steady(exponential.Values, GrowthOf)).ToDictionary();
        Rates = steady.Keys.Zip(steady.Values.Unmarked()).ToDictionary();

        Expr[] marked = [.. Infected.Select(state => steady[state])];
        var declared = structure.Model.Flows.Where(flow => flow.IsInfection).Select(flow => flow.Name!);
        Routes = [.. declared.Concat(marked.Find(Op.New).Select(mark => mark.Name)).Distinct()];
        var inflows = Routes
            .SelectMany(route => NewInfections(marked, route).Select((rate, i) => (Inflow: new Inflow(route, i), rate)))
            .Where(inflow => inflow.rate != Expr.Zero)
            .ToList();
        Inflows = inflows.ConvertAll(inflow => inflow.Inflow);
        F = Present(Slopes([.. inflows.Select(inflow => inflow.rate)], Infected));
        if (F.Slopes.Length < smooth?.F.Slopes.Length)
        {
            Inflows = smooth.Inflows;
            F = smooth.F;
        }

        Entries =
        [
            .. F
                .Slopes.Where(slope => slope.Row < F.Roots)
                .Select(slope => Inflows[slope.Row].Entered)
                .Distinct()
                .Order(),
        ];
        V = Outflows(Slopes(Transitions(marked), Infected, usesHubs: false).Slopes);
        RequireInfection();
        KnownHealthy = FindKnownHealthy();
    }

    public InfectionStructure Structure { get; }

    public Expr[] Infected => Structure.Infected;

    public int Size => Infected.Length;

    /// <summary>Every state's rate with its lags and marks, but with no infections from outside.</summary>
    public IReadOnlyDictionary<Expr, Expr> DelayedRates { get; }

    public FixedStays Stays { get; }

    /// <summary>The same with no lags and no marks, as they are at an equilibrium or in steady growth.</summary>
    public IReadOnlyDictionary<Expr, Expr> Rates { get; }

    /// <summary>
    /// The disease-free values that the model states, and zero for the states that only infection fills.
    /// </summary>
    public IReadOnlyDictionary<Expr, Expr> KnownHealthy { get; }

    public IReadOnlyList<string> Routes { get; }

    public IReadOnlyList<Inflow> Inflows { get; }

    /// <summary>
    /// The slopes of the inflows by the infected states, but for those that vanish with the infection.
    /// </summary>
    public SparseJacobian F { get; }

    /// <summary>Positions of the infected states that new infections enter.</summary>
    public int[] Entries { get; }

    /// <summary>
    /// The diagonal, and then the rest. The flow from state j to state i is minus the entry in row i and column j.
    /// </summary>
    public Slope[] V { get; }

    /// <summary>The entries of V, and then of F.</summary>
    public Expr[] Matrices => [.. V.Select(entry => entry.Value), .. F.Expressions];

    /// <summary>The moves between infected states that go on when few are infected.</summary>
    public IEnumerable<(int From, int To)> Moves =>
        field ??= [
            .. V[Size..]
                .Zip(Structure.WithoutInfection(V[Size..].Select(entry => entry.Value)))
                .Where(move => move.Second != Expr.Zero)
                .Select(move => (move.First.Column, move.First.Row)),
        ];

    /// <summary>The terms of marked rates that are not new infections.</summary>
    public static Expr[] Transitions(IEnumerable<Expr> marked) =>
        marked.Transform(e => e.Op == Op.New ? Expr.Zero : e, within: Uses.New);

    /// <summary>The terms of marked rates that are new infections by one route.</summary>
    public static Expr[] NewInfections(IEnumerable<Expr> marked, string route)
    {
        var weighted = marked.Rewrite(e =>
            !e.Has(Uses.New) ? e
            : e.Op != Op.New ? null
            : e.Name == route ? Weight * e.A
            : Expr.Zero
        );
        return weighted.Unmarked().Jacobian([Weight]);
    }

    /// <summary>The growth rate of a state when the infection is exactly at its threshold.</summary>
    public Expr GrowthOf(Expr state) => Structure.IsInfected(state) ? Symbols.GrowthToBeat : Symbols.Growth;

    /// <summary>
    /// Expressions with no one infected, and with the disease-free values that are known without solving.
    /// </summary>
    public Expr[] AtHealth(IEnumerable<Expr> expressions) =>
        Structure
            .WithoutInfection(expressions)
            .Rewrite(node => node.Has(Uses.State) ? KnownHealthy.GetValueOrDefault(node) : node);

    /// <summary>
    /// A Jacobian in which factors that do not vanish with the infection, such as S / N, are held still. At the
    /// disease-free state that changes nothing, and elsewhere it gives the effective reproduction number.
    /// </summary>
    public SparseJacobian Slopes(Expr[] rates, Expr[] variables, bool usesHubs = true)
    {
        var vanishing = Structure.Vanishing(rates);
        bool HoldsStill(Expr node, Expr operand) =>
            node.Op is Op.Multiply or Op.Divide && vanishing.Contains(node) && !vanishing.Contains(operand);
        return SparseJacobian.Of(rates, variables, HoldsStill, usesHubs);
    }

    /// <summary>For each route, the infected states that cause infections by it.</summary>
    public IEnumerable<(string Route, int Infecting)> Sources()
    {
        var columns = F.Slopes.ToLookup(slope => slope.Row, slope => slope.Column);
        IEnumerable<int> Behind(int column) => column < Size ? [] : columns[F.Roots + column - Size];
        var sources =
            from inflow in Inflows.Index()
            group inflow.Index by inflow.Item.Route into rows
            from column in Dependencies.Closure(rows.SelectMany(row => columns[row]), Behind)
            where column < Size
            select (rows.Key, column);
        return sources;
    }

    private SparseJacobian Present(SparseJacobian slopes)
    {
        var atHealth = Structure.WithoutInfection(slopes.Expressions);
        return slopes with { Slopes = [.. slopes.Slopes.Where((_, i) => atHealth[i] != Expr.Zero)] };
    }

    private Slope[] Outflows(Slope[] transitions)
    {
        var own = transitions
            .Where(slope => slope.Row == slope.Column)
            .ToDictionary(slope => slope.Row, slope => slope.Value);
        return
        [
            .. Enumerable
                .Range(0, Size)
                .Select(i => new Slope(i, i, Symbols.GrowthToBeat - own.GetValueOrDefault(i, Expr.Zero))),
            .. transitions
                .Where(slope => slope.Row != slope.Column)
                .Select(slope => slope with { Value = -slope.Value }),
        ];
    }

    private Dictionary<Expr, Expr> FindKnownHealthy()
    {
        var stated = Structure.Model.DiseaseFree;
        var empty = Structure
            .HealthyStart.Where(start => start.Value == Expr.Zero)
            .Select(start => start.Key)
            .Except(stated.Keys)
            .ToList();
        while (true)
        {
            var known = stated.Concat(empty.Select(state => KeyValuePair.Create(state, Expr.Zero))).ToDictionary();
            var rates = Structure.WithoutInfection(empty.Select(state => Rates[state])).Substitute(known);
            if (Array.TrueForAll(rates, rate => rate == Expr.Zero))
            {
                return known;
            }

            empty = [.. empty.Where((_, i) => rates[i] == Expr.Zero)];
        }
    }

    private void RequireInfection()
    {
        if (!Infected.Any(state => Structure.Rates[state].Has(Uses.New)))
        {
            throw new InputException(
                ErrorCode.NoInfection,
                Structure.Model.Place,
                Structure.Model.HasR0
                    ? "Nothing counts as a new infection, so there is no R0."
                    : "The model does not name its infected states, so there is no R0.",
                "R0 needs a line such as 'infected E, I', and an infection flow or a term in new(...)."
            );
        }
    }
}
