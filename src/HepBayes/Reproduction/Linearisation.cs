using HepBayes.Errors;
using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>The rate at which one infected state causes new infections of another, by one route.</summary>
/// <param name="Entered">The position among the infected states of the one that new infections enter.</param>
/// <param name="Infecting">The position of the one that causes them.</param>
internal sealed record Transmission(string Route, int Entered, int Infecting, Expr Rate);

/// <summary>
/// The matrices F and V of van den Driessche and Watmough (2002), as expressions of parameters, states and time.
/// Infections from outside are set aside, a fixed stay counts by its mean, and V includes the population's growth.
/// </summary>
internal sealed class Linearisation
{
    private static readonly Expr Weight = Expr.Parameter("the weight of a route");

    /// <param name="adjust">Applied to every rate first, to choose the branches of its kinks.</param>
    public Linearisation(InfectionStructure structure, Func<IEnumerable<Expr>, Expr[]> adjust)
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
        Transmissions = [.. Routes.SelectMany(route => TransmissionsBy(route, marked))];
        Entries = [.. Transmissions.Select(t => t.Entered).Distinct().Order()];
        V =
        [
            .. Slopes(Transitions(marked), Infected)
                .Select((slope, i) => i % (Size + 1) == 0 ? Symbols.GrowthToBeat - slope : -slope),
        ];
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

    /// <summary>The entries of F that are not zero, route by route.</summary>
    public IReadOnlyList<Transmission> Transmissions { get; }

    /// <summary>Positions of the infected states that new infections enter.</summary>
    public int[] Entries { get; }

    /// <summary>Row by row. The flow from state j to state i is minus the entry at i * size + j.</summary>
    public Expr[] V { get; }

    /// <summary>V, then the rates of the transmissions.</summary>
    public Expr[] Matrices => [.. V, .. Transmissions.Select(t => t.Rate)];

    /// <summary>The terms of marked rates that are not new infections.</summary>
    public static Expr[] Transitions(IEnumerable<Expr> marked) =>
        marked.Rewrite(e => e.Op == Op.New ? Expr.Zero : null);

    /// <summary>The terms of marked rates that are new infections by one route.</summary>
    public static Expr[] NewInfections(IEnumerable<Expr> marked, string route)
    {
        var weighted = marked.Rewrite(e =>
            e.Op != Op.New ? null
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
        Structure.WithoutInfection(expressions).Substitute(KnownHealthy);

    /// <summary>
    /// A Jacobian in which factors that do not vanish with the infection, such as S / N, are held still. At the
    /// disease-free state that changes nothing, and elsewhere it gives the effective reproduction number.
    /// </summary>
    public Expr[] Slopes(Expr[] rates, Expr[] variables)
    {
        var vanishing = Structure.Vanishing(rates);
        return rates.Jacobian(variables, (node, operand) =>
            node.Op is Op.Multiply or Op.Divide && vanishing.Contains(node) && !vanishing.Contains(operand)
        );
    }

    private IEnumerable<Transmission> TransmissionsBy(string route, Expr[] marked)
    {
        var slopes = Slopes(NewInfections(marked, route), Infected);
        var present = Structure.WithoutInfection(slopes);
        return Enumerable
            .Range(0, slopes.Length)
            .Where(i => present[i] != Expr.Zero)
            .Select(i => new Transmission(route, i / Size, i % Size, slopes[i]));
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
