using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>The rate at which one infected state causes new infections of another, by one route.</summary>
/// <param name="Entered">The position among the infected states of the one that new infections enter.</param>
/// <param name="Infecting">The position of the one that causes them.</param>
internal sealed record Transmission(string Route, int Entered, int Infecting, Expr Rate);

/// <summary>
/// The matrices F and V of van den Driessche and Watmough (2002), as expressions of parameters, states and time. Factors that do not
/// vanish with the infection, such as S / N, are held still when differentiating. At the disease-free state that changes nothing,
/// and elsewhere it gives the matrices of the effective reproduction number.
/// </summary>
internal sealed class Linearisation
{
    public Linearisation(Model model)
    {
        Infected = [.. model.Infected.Select(Expr.State)];
        Rates = model.States.Select(s => s.Symbol).Zip(model.States.Select(s => s.Rate).Undelayed()).ToDictionary();
        Expr[] marked = [.. Infected.Select(state => Rates[state])];
        Routes =
        [
            .. model
                .Flows.Where(flow => flow.IsInfection)
                .Select(flow => flow.Name!)
                .Concat(marked.Find(Op.New).Select(mark => mark.Name))
                .Distinct(),
        ];
        var transitions = marked.Rewrite(e => e.Op == Op.New ? Expr.Zero : null);
        V = [.. Linearised(transitions).Select(slope => -slope)];

        var (weight, transmissions) = (Expr.Parameter("the weight of a route"), new List<Transmission>());
        NewInfections = marked.Rewrite(e => e.Op == Op.New ? weight * e.A : null).Unmarked().Jacobian([weight]);
        foreach (var route in Routes)
        {
            var inflows = marked
                .Rewrite(e =>
                    e.Op != Op.New ? null
                    : e.Name == route ? weight * e.A
                    : Expr.Zero
                )
                .Unmarked()
                .Jacobian([weight]);
            var slopes = Linearised(inflows);
            var present = WithoutInfection(slopes);
            transmissions.AddRange(
                slopes.Select((slope, i) => new Transmission(route, i / Size, i % Size, slope)).Where((_, i) => present[i] != Expr.Zero)
            );
        }

        if (NewInfections.All(inflow => inflow == Expr.Zero))
        {
            throw new InputException(
                ErrorCode.NoInfection,
                model.Place,
                model.HasR0
                    ? "Nothing counts as a new infection, so there is no R0."
                    : "The model does not name its infected states, so there is no R0.",
                "R0 needs a line such as 'infected E, I', and an infection flow or a term in new(...)."
            );
        }

        Transmissions = transmissions;
        Entries = [.. transmissions.Select(t => t.Entered).Distinct().Order()];
        Rates = Rates.Keys.Zip(Rates.Values.Unmarked()).ToDictionary();
    }

    public Expr[] Infected { get; }

    public int Size => Infected.Length;

    /// <summary>Every state's rate with no lags and no marks, as it is at an equilibrium.</summary>
    public IReadOnlyDictionary<Expr, Expr> Rates { get; }

    /// <summary>The rate of new infections into each infected state.</summary>
    public Expr[] NewInfections { get; }

    public IReadOnlyList<string> Routes { get; }

    /// <summary>The entries of F that are not zero, route by route.</summary>
    public IReadOnlyList<Transmission> Transmissions { get; }

    /// <summary>Positions of the infected states that new infections enter.</summary>
    public int[] Entries { get; }

    /// <summary>Row by row. The flow from state j to state i is minus the entry at i * size + j.</summary>
    public Expr[] V { get; }

    public Expr[] WithoutInfection(IEnumerable<Expr> expressions) =>
        expressions.Substitute(Infected.ToDictionary(state => state, _ => Expr.Zero));

    private Expr[] Linearised(Expr[] rates)
    {
        var nodes = rates.Nodes();
        var vanishes = nodes.Zip(WithoutInfection(nodes)).Where(pair => pair.Second == Expr.Zero).Select(pair => pair.First).ToHashSet();
        return rates.Jacobian(
            Infected,
            (node, operand) => node.Op is Op.Multiply or Op.Divide && vanishes.Contains(node) && !vanishes.Contains(operand)
        );
    }
}
