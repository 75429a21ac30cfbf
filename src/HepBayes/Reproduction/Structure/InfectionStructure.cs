using System.Runtime.CompilerServices;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>What a model's equations say about who is infected and who moves where, however they were typed.</summary>
internal sealed class InfectionStructure
{
    /// <summary>
    /// A guess about a state that starts with less of the population than this moves R0 too little to mention.
    /// </summary>
    private const double ShareWorthADoubt = 0.02;

    private static readonly ConditionalWeakTable<
        Model,
        ConditionalWeakTable<IReadOnlyList<Parameter>, Lazy<InfectionStructure>>
    > Known = [];

    private readonly HashSet<Expr> infected;

    private readonly Lazy<Dictionary<Expr, Expr>> healthyStart;

    private InfectionStructure(Model model, ReferenceValues values, IReadOnlyList<Expr> unlisted)
    {
        Model = model;
        Values = values;
        Unlisted = unlisted;
        Infected = [.. model.Infected.Select(Expr.State)];
        infected = [.. Infected];

        Rates = model
            .States.Select(s => s.Symbol)
            .Zip(Symbols.Prepare(model.States.Select(s => s.Rate)))
            .ToDictionary();
        Transfers = Transfers.Find(model, Rates, values);
        Hosts = new(model, Transfers, values);
        healthyStart = new(() => Structure.HealthyStart.Of(this));
    }

    /// <summary>The model, with every state that carries the infection listed as infected.</summary>
    public Model Model { get; }

    public ReferenceValues Values { get; }

    public Expr[] Infected { get; }

    /// <summary>The infected states that the model's infected line leaves out.</summary>
    public IReadOnlyList<Expr> Unlisted { get; }

    /// <summary>Every state's rate, as <see cref="Symbols.Prepare"/> gives it.</summary>
    public IReadOnlyDictionary<Expr, Expr> Rates { get; }

    public Transfers Transfers { get; }

    public Hosts Hosts { get; }

    /// <summary>The starting value of every uninfected state before the disease came.</summary>
    public IReadOnlyDictionary<Expr, Expr> HealthyStart => healthyStart.Value;

    /// <summary>How many people there are at the start, or the sum of all states if none holds people.</summary>
    public Expr Size =>
        Expr.Sum(
            Model.States.Where(s => Hosts.People.Count == 0 || Hosts.People.Contains(s.Symbol)).Select(s => s.Initial)
        );

    /// <summary>The structure is kept with the model, since one command may ask for it in several places.</summary>
    /// <param name="estimated">Parameters whose defaults are only examples.</param>
    public static InfectionStructure Of(Model model, IReadOnlyList<Parameter> estimated) =>
        Known.GetOrCreateValue(model).GetValue(estimated, _ => new(() => Analyse(model, estimated))).Value;

    private static InfectionStructure Analyse(Model model, IReadOnlyList<Parameter> estimated)
    {
        var asListed = new InfectionStructure(model, new(model, estimated), []);
        var unlisted = model.HasR0 ? UnlistedCarriers.Of(asListed) : [];
        if (unlisted.Count == 0)
        {
            return asListed;
        }

        var all = model.States.Where(s => asListed.IsInfected(s.Symbol) || unlisted.Contains(s.Symbol));
        return new(model with { Infected = [.. all.Select(s => s.Name)] }, asListed.Values, unlisted);
    }

    public bool IsInfected(Expr state) => infected.Contains(state);

    public Expr[] WithoutInfection(IEnumerable<Expr> expressions) => expressions.Rewrite(Uninfected);

    /// <summary>The nodes of some expressions that are zero when no one is infected, whatever the parameters.</summary>
    public HashSet<Expr> Vanishing(IEnumerable<Expr> expressions)
    {
        using var walk = Walk.Of(expressions, Uninfected);
        var vanishing = new HashSet<Expr>();
        for (var at = 0; at < walk.Count; at++)
        {
            walk.StandIns[at] ??= walk.Rebuilt(walk.Nodes[at]);
            if (walk.StandIns[at] == Expr.Zero)
            {
                vanishing.Add(walk.Nodes[at]);
            }
        }

        return vanishing;
    }

    /// <summary>The nodes of some expressions that hold an infected state.</summary>
    public HashSet<Expr> UsingInfected(IEnumerable<Expr> expressions) =>
        expressions.Containing(node => node.Op == Op.State && IsInfected(node));

    /// <summary>What the modeller should put right or confirm, since R0 depends on it.</summary>
    public IEnumerable<string> Warnings()
    {
        var name = Model.R0Name;
        if (Unlisted.Count > 0)
        {
            yield return $"The infected line leaves out {string.Join(", ", Unlisted.Take(12))}, through which the "
                + $"infection spreads. {name} counts it all the same. Add it to that line.";
        }

        var unmarked = Hosts.Exposures.Where(exposure => !exposure.IsMarked && !Hosts.LeadsToMark(exposure)).ToList();
        if (unmarked.Count > 0)
        {
            var flows = string.Join(", ", unmarked.Take(6).Select(flow => $"{flow.From} -> {flow.To}"));
            yield return $"The flow {flows} grows with the infected but is not marked as infection, so {name} takes it "
                + "for a longer stay and not for new infections. If it infects, write infection in place of flow, "
                + "or put the term in new(...).";
        }

        var size = Size.Evaluate(Values.AtStart);
        var doubtful = Model
            .States.Where(s =>
                Transfers.Doubtful.Contains(s.Symbol) && Values.AtStart(s.Initial) > ShareWorthADoubt * size
            )
            .Select(s => $"{s.Name} as {(Hosts.People.Contains(s.Symbol) ? "people" : "a count")}")
            .ToList();
        if (doubtful.Count > 0 && Hosts.Closed.Count > 0)
        {
            yield return $"The equations do not show which states hold people, who were once susceptible. {name} takes "
                + $"{string.Join(" and ", doubtful.Take(6))}. If that is wrong, write them as flows, or add a "
                + "disease_free line.";
        }
    }

    private Expr? Uninfected(Expr node) =>
        !node.Has(Uses.State) ? node
        : node.Op == Op.State && IsInfected(node) ? Expr.Zero
        : null;
}
